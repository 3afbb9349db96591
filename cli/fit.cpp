#include "design/fit/fit.hpp"

#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/atomic_file.hpp"
#include "exporter/text_output.hpp"
#include "model/reject.hpp"
#include "readers/tables/read_tables.hpp"

namespace chladni {

void fit_model(const FitOptions& options) {
  const Unknowns unknowns(options.model, options.vary, options.remove_only);
  if (is_response_table(options.targets))
    reject(
        "{0}: is a spectrum or a signal, and no list of modes; make one with: chladni analyze {0} -o "
        "modes.csv",
        options.targets);
  const Targets targets = read_targets(options.targets);
  warn(targets.warnings);
  const ModelText start(options.model);
  warn(start.model().warnings);
  for (const std::string& input : {options.model, options.targets}) refuse_overwriting(input, options.output);
  for (const std::filesystem::path& named : start.named_files()) refuse_overwriting(named, options.output);
  { const AtomicFile trial(options.output); }
  ProgressDisplay display;
  Fit result =
      fit(unknowns, targets, {options.threads > 0 ? options.threads : available_cores(), display.progress()});
  result.text.move_to(options.output);
  write_text_file(options.output, result.text.text());
  display.clear();
  warn(result.warnings);
  options.json ? print_fit_json(result, std::cout) : print_fit(result, std::cout);
}

}  // namespace chladni
