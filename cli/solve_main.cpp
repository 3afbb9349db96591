// The process behind the commands that solve. It is started as one of
//   chladni-solve solve MODEL OUTPUT THREADS REUSE
//   chladni-solve fit MODEL TARGETS OUTPUT THREADS REMOVE_ONLY JSON KEY...
#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/mpi_team.hpp"
#include "exporter/atomic_file.hpp"
#include "exporter/database/database_file.hpp"
#include "pipeline/solve.hpp"
#include "readers/toml/read_model.hpp"

namespace chladni {
namespace {

void solve_file(const SolveOptions& options, const MpiTeam& mpi) {
  const bool leads = mpi.team().rank == 0;
  const Model model = read_model(options.model);
  if (leads) {
    warn(model.warnings);
    // The output is looked into unasked.
    if (model.kind != "plate" && !options.reuse.empty() && options.reuse != options.output)
      warn({fmt::format(
          "--reuse {}: is not used, since only a plate's modes can be reused. To change only the "
          "instrument, use render --instrument",
          options.reuse)});
    refuse_overwriting(options.model, options.output);
    const AtomicFile trial(options.output);  // Better to learn now that it cannot be written.
  }
  ProgressDisplay display;
  const int fair_share =
      std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / mpi.neighbours());
  Workers workers{
      options.threads > 0 ? options.threads : std::min(available_cores(), fair_share), {}, mpi.team()};
  if (leads) workers.progress = display.progress();
  ModalBody body = solve(model, workers, options.reuse);
  if (!leads) return;
  workers.report("writing " + options.output);
  write_database(body, options.output);
  workers.report("done");
  display.clear();
  warn(body.warnings);
  body.file = options.output;
  print_summary(body);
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
    chladni::solve_file({words[1], words[2], std::stoi(words[3]), words[4]}, mpi);
  });
  mpi.finish(exit_code);
  return exit_code;
}
