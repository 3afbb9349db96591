#include <fmt/ostream.h>

#include "exporter/formats/formats.hpp"
#include "exporter/text_output.hpp"

namespace chladni {

void write_csv(const ModalBody& body, std::ostream& out) {
  const ModalDatabase& database = body.playback;
  const ModeSet& modes = database.elastic;
  out << "mode,frequency_hz,loss_factor,t60_s,label,radiation_efficiency";
  for (const Port& port : database.ports) out << ',' << csv_text("shape at " + port.name);
  out << '\n';
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    const double t60 = t60_s(modes.frequency_hz[mode], modes.loss_factor[mode]);
    fmt::print(out, "{},{:.10g},{},{},{},{}", mode + 1, modes.frequency_hz[mode],
               body.undetermined.decays ? "" : fmt::format("{:.7g}", modes.loss_factor[mode]),
               std::isfinite(t60) && !body.undetermined.decays ? fmt::format("{:.7g}", t60) : "",
               csv_text(modes.label[mode]),
               body.record ? fmt::format("{:.7g}", body.record->radiation_efficiency[mode]) : "");
    for (std::size_t port = 0; port < database.ports.size(); ++port)
      fmt::print(out, ",{:.7g}", modes.port_shape[mode * database.ports.size() + port]);
    out << '\n';
  }
}

}  // namespace chladni
