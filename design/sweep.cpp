#include "design/sweep.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "exporter/database/database_file.hpp"
#include "exporter/text_output.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "pipeline/child_solve.hpp"
#include "readers/text_file.hpp"
#include "readers/toml/model_text.hpp"

namespace chladni {
namespace {

namespace fs = std::filesystem;

// The system lets go of it when its process ends, however that happens.
class Lock {
 public:
  Lock(const fs::path& file, bool wait)
      : descriptor_(open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0)
      reject("{}: cannot be written: {}", file.string(), std::generic_category().message(errno));
    // A file system without locks leaves everyone to do every case.
    held_ = flock(descriptor_, LOCK_EX | (wait ? 0 : LOCK_NB)) == 0 || errno != EWOULDBLOCK;
  }
  ~Lock() { close(descriptor_); }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;

  [[nodiscard]] bool is_held() const { return held_; }

 private:
  int descriptor_;
  bool held_ = false;
};

class Case {
 public:
  Case(ModelText text, const std::vector<std::vector<KeyPath>>& paths, const std::vector<std::string>& values,
       const fs::path& stem)
      : text_(std::move(text)), stem_(stem) {
    result_.values = values;
    try {
      for (std::size_t i = 0; i < paths.size(); ++i) {
        for (const KeyPath& path : paths[i]) text_.set(path, toml_value(values[i]));
      }
      text_.move_to(file(".toml"));
      // The text then changes with the files that it names.
      std::string body;
      for (const fs::path& named : text_.named_files()) body += read_bytes(named);
      if (!body.empty())
        text_.append(fmt::format("# Digest of the named files: {:x}\n", std::hash<std::string>()(body)));
    } catch (const InputError& error) {
      result_.failure = error.what();
    }
  }

  [[nodiscard]] fs::path file(const char* ending) const { return stem_.string() + ending; }

  // Returns whether it had to solve.
  bool settle(int threads, fs::file_time_type started) {
    if (!result_.failure.empty() || read_result()) return false;
    std::error_code error;
    // Another process of this run has tried already.
    const bool tried = fs::last_write_time(file(".log"), error) >= started && !error &&
                       fs::exists(file(".toml")) && read_text(file(".toml")) == text_.text() &&
                       fs::exists(file(".failed"));
    if (!tried) {
      for (const char* stale : {".h5", ".failed"}) fs::remove(file(stale));
      write_text_file(file(".toml"), text_.text());
      const int code = solve_in_child(file(".toml"), file(".h5"), threads, file(".log"));
      if (code == 0 && read_result()) return true;
      const std::string log = read_text(file(".log"));
      write_text_file(file(".failed"), code > 128
                                           ? fmt::format("the solver was ended by signal {}", code - 128)
                                           : std::string(split(trim(log), '\n').back()));
    }
    result_.failure = read_text(file(".failed")) + " (see " + file(".log").filename().string() + ")";
    return !tried;
  }

  [[nodiscard]] const CaseResult& result() const { return result_; }

 private:
  bool read_result() {
    try {
      const ModalBody solved = read_database(file(".h5"), Detail::kWithoutShapes);
      if (solved.model_text != text_.text()) return false;
      const ModalDatabase& database = solved.playback;
      result_.mass_kg = database.mass_kg;
      result_.frequency_hz = database.elastic.frequency_hz;
      return true;
    } catch (const InputError&) {
      return false;
    }
  }

  ModelText text_;
  fs::path stem_;
  CaseResult result_;
};

}  // namespace

fs::path case_stem(const fs::path& folder, std::size_t index) {
  return folder / fmt::format("case-{:04}", index + 1);
}

std::vector<CaseResult> run_sweep(const fs::path& model, const std::vector<Variation>& variations,
                                  const fs::path& folder, int threads,
                                  const std::function<void(const std::string&)>& tell) {
  const fs::file_time_type started = fs::file_time_type::clock::now();
  ModelText text(model);
  std::vector<std::vector<KeyPath>> paths;
  std::set<KeyPath> taken;
  for (const Variation& variation : variations) {
    for (const KeyPath& path : paths.emplace_back(text.resolve(variation.key))) {
      if (!taken.insert(path).second) reject("--vary: names {} twice", fmt::join(path, "."));
    }
  }
  const std::vector<std::vector<std::string>> cases = combinations(variations);
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) reject("{}: cannot be made a folder: {}", folder.string(), error.message());
  if (fs::equivalent(fs::absolute(model).parent_path(), folder) &&
      model.filename().string().starts_with("case-"))
    throw InputError(model.string() + ": would be overwritten by a case; give -o another folder");

  std::vector<CaseResult> results(cases.size());
  for (const bool wait : {false, true}) {
    for (std::size_t i = 0; i < cases.size(); ++i) {
      if (!results[i].values.empty()) continue;
      const fs::path stem = case_stem(folder, i);
      const Lock lock(stem.string() + ".lock", wait);
      if (!lock.is_held()) continue;
      Case one(text, paths, cases[i], stem);
      if (one.settle(threads, started) && one.result().failure.empty())
        tell(fmt::format("solved case {} of {}: {}", i + 1, cases.size(), fmt::join(cases[i], ", ")));
      results[i] = one.result();
    }
  }
  return results;
}

}  // namespace chladni
