// What both programs share: progress, warnings, exit codes and the summary of a body.
#pragma once

#include <chrono>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "body/modal_body.hpp"
#include "model/progress.hpp"

namespace chladni {

inline constexpr int kExitFailure = 1;
inline constexpr int kExitBadInput = 2;

/// Runs a command, prints whatever it throws, and returns the exit code.
int run_command(const std::function<void()>& command);

void warn(const std::vector<std::string>& warnings);

/// Throws InputError if writing the output would destroy an input.
void refuse_overwriting(const std::filesystem::path& input, const std::filesystem::path& output);

/// The same for any model file, where the output is no model.
void refuse_overwriting_model(const std::filesystem::path& output);

/// Shows stages and their progress on standard error: in place on a terminal, and sparingly in a log.
class ProgressDisplay {
 public:
  ProgressDisplay();
  ~ProgressDisplay();
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;

  void show(std::string_view stage, std::size_t done, std::size_t total);
  [[nodiscard]] Progress progress() { return std::bind_front(&ProgressDisplay::show, this); }
  /// Ends the line in progress, so that something else can be printed.
  void clear();
  [[nodiscard]] double elapsed_s() const;

 private:
  std::chrono::steady_clock::time_point start_;
  bool terminal_;
  std::string stage_;
  double shown_s_ = 0;
};

/// The size, the mass and the table of modes, for people to read.
void print_summary(const ModalBody& body);

}  // namespace chladni
