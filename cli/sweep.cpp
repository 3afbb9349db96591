#include "design/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <thread>

#include "chladni/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/text_output.hpp"

namespace chladni {
namespace {

// The first of these variables that a launcher has set.
int launcher_number(std::initializer_list<const char*> names, int otherwise) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) return std::atoi(value);
  }
  return otherwise;
}

}  // namespace

void sweep_model(const SweepOptions& options) {
  std::vector<Variation> variations;
  for (const std::string& argument : options.vary) variations.push_back(parse_variation(argument));
  const int neighbours = launcher_number({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"}, 1);
  const int threads = options.threads > 0 || neighbours < 2
                          ? options.threads
                          : std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / neighbours);
  const int rank = launcher_number({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}, -1);
  const std::vector<CaseResult> results =
      run_sweep(options.model, variations, options.output, threads, [rank](const std::string& news) {
        fmt::print(stderr, "{}{}\n", rank < 0 ? "" : fmt::format("rank {}: ", rank), news);
      });
  if (rank > 0) return;
  const std::string table = sweep_table(variations, results);
  write_text_file(std::filesystem::path(options.output) / "sweep.csv", table);
  write_text_file(std::filesystem::path(options.output) / "sweep.svg", sweep_plot(variations, results));
  const std::vector<CaseResult> tracked = track_modes(variations, results, options.output);
  write_text_file(std::filesystem::path(options.output) / "tracks.csv", sweep_table(variations, tracked));
  write_text_file(std::filesystem::path(options.output) / "tracks.svg", sweep_plot(variations, tracked));
  if (std::ranges::count(results, "", &CaseResult::failure) == 0)
    throw InputError(results.front().failure + "; no case could be solved");
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (!results[i].failure.empty()) warn({fmt::format("case {} failed: {}", i + 1, results[i].failure)});
  }
  fmt::print("{}", table);
}

}  // namespace chladni
