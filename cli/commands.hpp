#pragma once

#include <optional>
#include <string>

namespace chladni {

struct SolveOptions {
  std::string model;
  std::string output;
  int threads = 0;  ///< 0 for every core.
  std::string reuse;
  bool fresh = false;
};

struct ResponseOptions {
  std::string database;
  std::string from;
  std::string to;
  std::optional<std::string> frequencies;
};

struct RenderOptions {
  std::string database;
  std::string output;
  std::optional<std::string> midi;
  std::optional<std::string> note;
  std::optional<std::string> strike;
  std::optional<std::string> instrument;
  std::optional<double> seconds;
  int velocity = 80;
  int rate_hz = 48000;
  bool pedal = false;
  bool pascals = false;
};

/// Replaces this process by chladni-solve, whose two hundred libraries the other commands should not wait
/// for.
[[noreturn]] void start_solver(const SolveOptions& options);

void print_info(const std::string& file, bool json);
void print_response(const ResponseOptions& options);
void render(const RenderOptions& options);

}  // namespace chladni
