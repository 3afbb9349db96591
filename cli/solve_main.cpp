// The process behind the commands that solve. It is started as one of
//   chladni-solve solve MODEL OUTPUT THREADS REUSE
//   chladni-solve fit MODEL TARGETS OUTPUT THREADS REMOVE_ONLY JSON KEY...
#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/mpi_team.hpp"
#include "cli/summary.hpp"
#include "exporter/atomic_file.hpp"
#include "exporter/database/read_modes.hpp"
#include "exporter/database/write_database.hpp"
#include "meshing/outline.hpp"
#include "readers/toml/read_model.hpp"
#include "solver/plate/fingerprint.hpp"
#include "solver/revolved/solve_round.hpp"
#include "solver/solve_model.hpp"

namespace chladni {
namespace {

std::optional<Modes> reusable_modes(const Model& model, const std::string& file, const Workers& workers) {
  // A database keeps neither the parts of an assembly nor the motion in the plane.
  if (model.assembly || model.modes.with_in_plane) return std::nullopt;
  std::optional<Modes> modes =
      read_matching_modes(file, fingerprint(model.plate, model.modes), model.plate.materials().size());
  // All must agree, and machines need not see the same files.
  std::vector<int> lacking{modes ? 0 : 1};
  workers.gather(lacking);
  if (lacking.front() != 0) return std::nullopt;
  workers.report("reusing the modes in " + file + ", whose body is the same");
  return modes;
}

template <typename Solved>
void finish(const Model& model, const Solved& solution, const std::string& output, const Workers& workers,
            ProgressDisplay& display) {
  workers.report("writing " + output);
  write_database(solution, output);
  workers.report("done");
  display.clear();
  const SolveRecord record = solve_record(solution);
  if (const double excess = model.modes.excess(record.error_cents); excess > 1) {
    warn({fmt::format(
        "{}: refining has reached its limit, with an error still estimated at {:.2g} times the accuracy",
        model.file, excess)});
  }
  print_summary(output, solution.playback, record);
}

void solve(const SolveOptions& options, const MpiTeam& mpi) {
  const bool leads = mpi.team().rank == 0;
  const Model model = read_model(options.model);
  if (leads) {
    warn(model.warnings);
    warn(blunt_corner_warnings(model));
    refuse_overwriting(options.model, options.output);
    const AtomicFile trial(options.output);  // Better to learn now that it cannot be written.
  }
  ProgressDisplay display;
  const int fair_share =
      std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / mpi.neighbours());
  Workers workers{
      options.threads > 0 ? options.threads : std::min(available_cores(), fair_share), {}, mpi.team()};
  if (leads)
    workers.progress = [&display](std::string_view stage, std::size_t done, std::size_t total) {
      display.show(stage, done, total);
    };

  if (model.round) {
    const RoundSolution solution = solve_round_model(model, workers);
    if (leads) finish(model, solution, options.output, workers, display);
    if (leads) warn(solution.warnings);
    return;
  }
  std::optional<Modes> modes = reusable_modes(model, options.reuse, workers);
  const Solution solution =
      modes ? complete_solution(model, std::move(*modes), workers) : solve_model(model, workers);
  if (leads) finish(model, solution, options.output, workers, display);
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) {  // NOLINT(bugprone-exception-escape)
  const std::vector<std::string> words(arguments + 1, arguments + count);
  if (words.size() > 7 && words[0] == "fit") {
    return chladni::run_command([&] {
      chladni::fit_model({words[1],
                          words[2],
                          words[3],
                          std::stoi(words[4]),
                          !words[5].empty(),
                          !words[6].empty(),
                          {words.begin() + 7, words.end()}});
    });
  }
  if (words.size() != 5 || words[0] != "solve") {
    fmt::print(stderr, "This program is started by \"chladni solve\".\n");
    return chladni::kExitBadInput;
  }
  const chladni::MpiTeam mpi;
  const int exit_code = chladni::run_command([&] {
    chladni::solve({words[1], words[2], std::stoi(words[3]), words[4]}, mpi);
  });
  mpi.finish(exit_code);
  return exit_code;
}
