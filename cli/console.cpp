#include "cli/console.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <unistd.h>

#include <cstdio>
#include <new>
#include <stdexcept>

#include "model/reject.hpp"

namespace chladni {

int run_command(const std::function<void()>& command) {
  // HDF5's clean-up at exit crashes on a file that it failed to close, as on a full disk.
  H5dont_atexit();
  try {
    command();
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::runtime_error("writing to standard output failed");
    return 0;
  } catch (const InputError& error) {
    fmt::print(stderr, "{}\n", error.what());
    return kExitBadInput;
  } catch (const std::bad_alloc&) {
    fmt::print(stderr, "chladni: out of memory; ask for fewer modes, listeners or threads\n");
  } catch (const std::exception& error) {
    fmt::print(stderr, "chladni: {}\n", error.what());
  }
  return kExitFailure;
}

void warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
}

void refuse_overwriting_model(const std::filesystem::path& output) {
  if (output.extension() == ".toml" && std::filesystem::exists(output))
    throw InputError(output.string() + ": is a model, and would be lost; give -o another name");
}

void refuse_overwriting(const std::filesystem::path& input, const std::filesystem::path& output) {
  std::error_code ignored;
  if (std::filesystem::equivalent(input, output, ignored))
    reject("{}: is an input, and would be lost; give -o another name", output.string());
}

ProgressDisplay::ProgressDisplay()
    : start_(std::chrono::steady_clock::now()), terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressDisplay::~ProgressDisplay() { clear(); }

double ProgressDisplay::elapsed_s() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void ProgressDisplay::clear() {
  if (terminal_ && !stage_.empty()) std::fputc('\n', stderr);
  stage_.clear();
}

void ProgressDisplay::show(std::string_view stage, std::size_t done, std::size_t total) {
  const double now_s = elapsed_s();
  const bool is_due = terminal_ ? now_s - shown_s_ > 0.1 || done == total : now_s - shown_s_ > 10;
  if (stage == stage_ && !is_due) return;
  if (stage != stage_) clear();
  stage_ = stage;
  shown_s_ = now_s;
  const std::string steps = done == 0    ? ""
                            : total == 0 ? fmt::format(" {}", done)
                                         : fmt::format(": {} of {}", done, total);
  fmt::print(stderr, "{}[{:6.1f} s] {}{}{}", terminal_ ? "\r" : "", now_s, stage, steps,
             terminal_ ? "\x1B[K" : "\n");
}

}  // namespace chladni
