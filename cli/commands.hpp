#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/render.hpp"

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

/// For the commands that take one input.
struct FileOptions {
  std::string input;
  std::string output;
  bool json = false;
};

struct ExportOptions {
  std::string database;
  std::string format;
  std::string output;
};

struct CompareOptions {
  std::string a;
  std::string b;
  std::string output;
  bool isotropic = false;
  std::string stiffness = "mean";
  std::string note = "A3";
  bool json = false;
  int threads = 0;
};

struct SweepOptions {
  std::string model;
  std::vector<std::string> vary;
  std::string output;
  int threads = 0;
};

struct FitOptions {
  std::string model;
  std::string targets;
  std::string output;
  int threads = 0;
  bool remove_only = false;
  bool json = false;
  std::vector<std::string> vary;
};

struct AnalyzeOptions {
  std::string input;
  std::string output;
  std::string source{};
  std::optional<std::string> note{};
  std::optional<double> lowest_hz{};
  std::optional<double> highest_hz{};
  bool json = false;
  std::optional<std::string> force_scale{};
  std::optional<std::string> response_scale{};
  std::string delay = "auto";
};

struct CalibrateOptions {
  std::string database;
  std::string output;
  std::string modes;
  std::string string;
  std::optional<std::string> note;
  std::string only;
  bool spread = false;
};

/// The text of each file in data/starters, by its kind.
const std::map<std::string, std::string_view>& starter_models();
/// The text of the STEP file that the starter of a solid names.
std::string_view starter_shape();

void new_model(const FileOptions& options);
void check_model(const FileOptions& options);
void write_report(const ExportOptions& options);
void export_modes(const ExportOptions& options);
void compare_files(const CompareOptions& options);
void sweep_model(const SweepOptions& options);
/// Only in chladni-solve.
void fit_model(const FitOptions& options);
void analyze(const AnalyzeOptions& options);
void calibrate(const CalibrateOptions& options);
void print_examples_folder();
void print_info(const FileOptions& options);
void print_response(const ResponseOptions& options);
void render_file(const RenderOptions& options);

}  // namespace chladni
