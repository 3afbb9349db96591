// info, report and export, which show a database as it is.
#include <fmt/format.h>

#include <iostream>

#include "body/mode_figures.hpp"
#include "chladni/error.hpp"
#include "chladni/load.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/summary.hpp"
#include "exporter/formats/formats.hpp"
#include "exporter/text_output.hpp"
#include "report/report.hpp"

namespace chladni {

void print_info(const std::string& file, bool json) {
  const ModalDatabase database = load_database(file);
  const std::optional<SolveRecord> record = read_solve_record(file);
  json ? write_json(database, record, false, std::cout) : print_summary(file, database, record);
}

void write_report(const std::string& file, const std::string& output) {
  refuse_overwriting(file, output);
  refuse_overwriting_model(output);
  Contents contents = read_contents(file);
  ensure_a_port(contents);
  const std::string page = report_page(contents);
  write_text_file(output, page);
  fmt::print("{}: {} modes, {:.1f} MB\n", output, contents.modes(), static_cast<double>(page.size()) / 1e6);
}

void export_modes(const ExportOptions& options) {
  refuse_overwriting(options.database, options.output);
  refuse_overwriting_model(options.output);
  Contents contents = read_contents(options.database);
  if (options.format == "faust") ensure_a_port(contents);
  write_text_file(options.output, [&](std::ostream& out) {
    if (options.format == "json") return write_json(contents.playback, contents.record, true, out);
    const std::map<std::string, void (*)(const Contents&, std::ostream&)> writers{
        {"csv", write_csv}, {"vtu", write_vtu}, {"uff", write_uff}, {"faust", write_faust}};
    writers.at(options.format)(contents, out);
  });
}

}  // namespace chladni
