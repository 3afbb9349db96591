#include <fmt/ostream.h>
#include <fmt/ranges.h>

#include "chladni/error.hpp"
#include "exporter/formats/formats.hpp"
#include "exporter/text_output.hpp"

namespace chladni {
namespace {

constexpr std::string_view kFunctions = R"(
// One mode, from its force to what rings as Re((re + j im) exp(j w t)). Above 0.45 of the rate it is silent.
ringing(i, re, im) = fi.tf2(re * on, 0 - r * (re * cos(w) + im * sin(w)) * on, 0, 0 - 2 * r * cos(w), r * r)
with {
  w = 2 * ma.PI * frequency(i) / ma.SR;
  r = exp(0 - decay(i) / ma.SR);
  on = (w < 0.9 * ma.PI) / ma.SR;
};

// The lowest n modes, from newtons at a port to pascals at a listener. The port may change while it plays.
heard(n, port, listener) = _ <: sum(i, n, *(shape(i, port)) : ringing(i, pressure(i, listener, 0), pressure(i, listener, 1)));

// The same, to every listener.
body(n, port) = _ <: par(listener, listeners, heard(n, port, listener));

process = body(min(modes, 100), 0);
)";

void write_table(std::ostream& out, std::string_view head, const std::vector<double>& values,
                 std::string_view index) {
  fmt::print(out, "{} = waveform{{{:.8e}}}, int({}) : rdtable;\n", head, fmt::join(values, ","), index);
}

}  // namespace

void write_faust(const ModalBody& body, std::ostream& out) {
  const ModalDatabase& database = body.playback;
  const ModeSet& modes = database.elastic;
  if (database.ports.empty() || database.listeners.empty() || modes.size() == 0)
    throw InputError(body.file + ": needs a mode, a point and a listener to be played");
  out << "// Modes from Chladni. Use it as: model = library(\"this file\"); process = "
         "model.body(model.modes, 0);\n"
         "// Compile it with -double, or the lowest modes are out of tune.\nimport(\"stdfaust.lib\");\n\n";
  for (std::size_t i = 0; i < database.ports.size(); ++i)
    fmt::print(out, "// port {}: {}\n", i, plain_text(database.ports[i].name));
  for (std::size_t i = 0; i < database.listeners.size(); ++i)
    fmt::print(out, "// listener {}: {}\n", i, plain_text(database.listeners[i].name));
  fmt::print(out, "modes = {};\nports = {};\nlisteners = {};\n\n", modes.size(), database.ports.size(),
             database.listeners.size());
  std::vector<double> decays;
  std::vector<double> pressures;
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    decays.push_back(pi * modes.frequency_hz[mode] * modes.loss_factor[mode]);
    for (std::size_t listener = 0; listener < database.listeners.size(); ++listener) {
      const std::complex<double> ringing = ringing_pa(database, mode, listener);
      pressures.insert(pressures.end(), {ringing.real(), ringing.imag()});
    }
  }
  out << "// In Hz, in nepers a second, in 1/sqrt(kg), and the two parts of the pressure after a unit modal "
         "impulse.\n";
  write_table(out, "frequency(i)", modes.frequency_hz, "i");
  write_table(out, "decay(i)", decays, "i");
  write_table(out, "shape(i, port)", {modes.port_shape.begin(), modes.port_shape.end()},
              "i * ports + max(0, min(ports - 1, int(port)))");
  write_table(out, "pressure(i, listener, part)", pressures, "2 * (i * listeners + listener) + part");
  out << kFunctions;
}

}  // namespace chladni
