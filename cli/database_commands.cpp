// info, report and export, which show a database as it is.
#include <fmt/format.h>

#include <iostream>

#include "body/modal_body.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/database/database_file.hpp"
#include "exporter/formats/formats.hpp"
#include "exporter/text_output.hpp"
#include "report/report.hpp"

namespace chladni {

void print_info(const FileOptions& options) {
  const ModalBody body = read_database(options.input, Detail::kWithoutShapes);
  options.json ? write_json(body, false, std::cout) : print_summary(body);
}

void write_report(const ExportOptions& options) {
  refuse_overwriting(options.database, options.output);
  refuse_overwriting_model(options.output);
  ModalBody body = read_database(options.database);
  body.ensure_a_port();
  const std::string page = report_page(body);
  write_text_file(options.output, page);
  fmt::print("{}: {} modes, {:.1f} MB\n", options.output, body.modes(),
             static_cast<double>(page.size()) / 1e6);
}

void export_modes(const ExportOptions& options) {
  refuse_overwriting(options.database, options.output);
  refuse_overwriting_model(options.output);
  ModalBody body = read_database(options.database);
  if (const std::string caveat = body.undetermined.caveat(); !caveat.empty())
    warn({body.file + ": " + caveat});
  if (options.format == "faust") body.ensure_a_port();
  write_text_file(options.output, [&](std::ostream& out) {
    if (options.format == "json") return write_json(body, true, out);
    if (options.format == "uff") return warn(write_uff(body, out));
    const std::map<std::string, void (*)(const ModalBody&, std::ostream&)> writers{
        {"csv", write_csv}, {"vtu", write_vtu}, {"faust", write_faust}};
    writers.at(options.format)(body, out);
  });
}

}  // namespace chladni
