
#include <cstdlib>
#include <iostream>

#include "chladni/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "design/comparison.hpp"
#include "exporter/atomic_file.hpp"
#include "exporter/database/database_file.hpp"
#include "exporter/text_output.hpp"
#include "model/text.hpp"
#include "pipeline/analyze_file.hpp"
#include "pipeline/child_solve.hpp"
#include "pipeline/render.hpp"
#include "readers/tables/read_tables.hpp"
#include "readers/toml/read_model.hpp"
#include "readers/uff/uff.hpp"

namespace chladni {
namespace {

namespace fs = std::filesystem;

class ScratchFolder {
 public:
  ScratchFolder() : path_((fs::temp_directory_path() / "chladni-XXXXXX").string()) {
    if (mkdtemp(path_.data()) == nullptr)
      throw std::system_error(errno, std::generic_category(), "cannot make " + path_);
  }
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] fs::path operator/(const char* name) const { return fs::path(path_) / name; }

 private:
  std::string path_;
};

bool is_model(const std::string& file) { return extension_of(file) == ".toml"; }

ModalBody open_side(const std::string& file, const std::string& name, const ScratchFolder& scratch,
                    int threads) {
  if (is_sound_file(file) || is_universal_file(file) || is_table_file(file) ||
      (is_model(file) && is_measured_model(file))) {
    Analysed analysed = analyze_file(file);
    warn(analysed.body.warnings);
    return std::move(analysed.body);
  }
  if (is_model(file)) {
    const int code = solve_in_child(file, scratch / "side.h5", threads, std::nullopt);
    if (code == kExitBadInput) throw InputError(name + ": could not be solved");
    if (code != 0) throw std::runtime_error("solving " + name + " failed");
  }
  ModalBody body = read_database(is_model(file) ? scratch / "side.h5" : fs::path(file));
  body.file = name;
  return body;
}

}  // namespace

void compare_files(const CompareOptions& options) {
  if (options.isotropic != options.b.empty())
    throw InputError("compare: give two databases or models, or one model and --isotropic");
  if (options.isotropic && !is_model(options.a))
    throw InputError(options.a + ": --isotropic needs the model's .toml file, not its database");
  const int key = require_note("--note", options.note);
  refuse_overwriting_model(options.output);
  for (const std::string& input : {options.a, options.b}) {
    refuse_overwriting(input, options.output);
    if (!is_model(input) || is_measured_model(input)) continue;
    for (const fs::path& named : ModelText(input).named_files()) refuse_overwriting(named, options.output);
  }
  if (!options.output.empty()) const AtomicFile trial(options.output);
  const ScratchFolder scratch;
  std::string twin;
  if (options.isotropic) {
    ModelText text(options.a);
    twin = make_isotropic(text, options.stiffness == "mean" ? TwinStiffness::kMean : TwinStiffness::kGrain);
    text.move_to(scratch / "twin.toml");
    write_text_file(text.file(), text.text());
  }
  ModalBody a = open_side(options.a, options.a, scratch, options.threads);
  ModalBody b = options.isotropic
                    ? open_side(scratch / "twin.toml", "its isotropic twin", scratch, options.threads)
                    : open_side(options.b, options.b, scratch, options.threads);
  // Folders are named only where they tell the two apart.
  if (fs::path(a.file).filename() != fs::path(b.file).filename()) {
    for (ModalBody* side : {&a, &b}) side->file = fs::path(side->file).filename();
  }
  Comparison comparison = compare(std::move(a), std::move(b), key);
  comparison.twin = twin;
  if (!options.output.empty()) write_text_file(options.output, comparison_page(comparison));
  options.json ? print_comparison_json(comparison, std::cout) : print_comparison(comparison, std::cout);
}

}  // namespace chladni
