#include <algorithm>
#include <functional>

#include "chladni/response.hpp"
#include "report/chart.hpp"
#include "report/report.hpp"

namespace chladni {
namespace {

// A sweep that also steps on each resonance, however narrow.
Polyline sweep(const ModalDatabase& database, const std::function<std::complex<double>(double)>& response) {
  constexpr int kSteps = 700;
  std::vector<double> frequencies = database.elastic.frequency_hz;
  const double low_hz = 0.6 * frequencies.front();
  const double high_hz = frequencies.back();
  for (int i = 0; i < kSteps; ++i)
    frequencies.push_back(low_hz * std::pow(high_hz / low_hz, 1.0 * i / kSteps));
  std::ranges::sort(frequencies);
  Polyline curve;
  for (const double frequency_hz : frequencies)
    curve.push_back({frequency_hz, std::abs(response(frequency_hz))});
  return curve;
}

// Three keys along the bridge, or else the first points.
std::vector<std::size_t> telling_ports(const ModalDatabase& database) {
  std::vector<std::size_t> ports;
  for (std::size_t port = 0; port < database.ports.size(); ++port) {
    if ((database.ports[port].key != kNoKey) == database.has_bridge()) ports.push_back(port);
  }
  if (ports.size() <= 3) return ports;
  return database.has_bridge()
             ? std::vector{ports[ports.size() / 2], ports[ports.size() / 8], ports[ports.size() * 7 / 8]}
             : std::vector{ports[0], ports[1], ports[2]};
}

// Over a window of modes that widens with their number.
Polyline density_curve(const std::vector<double>& frequencies) {
  Polyline curve;
  for (std::size_t mode = 0; mode < frequencies.size(); ++mode) {
    const std::size_t half = std::min(3 + mode / 8, (frequencies.size() - 1) / 2);
    if (mode >= half && mode + half < frequencies.size())
      curve.push_back({frequencies[mode], 2 * static_cast<double>(half) /
                                              (frequencies[mode + half] - frequencies[mode - half])});
  }
  return curve;
}

Polyline by_frequency(const ModalBody& body, const std::function<double(std::size_t)>& value) {
  Polyline points;
  for (std::size_t mode = 0; mode < body.modes(); ++mode)
    points.push_back({body.playback.elastic.frequency_hz[mode], value(mode)});
  return points;
}

}  // namespace

void add_curves(Page& page, const std::vector<const ModalBody*>& databases) {
  std::vector<Series> mobilities;
  std::vector<Series> spectra;
  std::vector<Series> densities;
  std::vector<Series> efficiencies;
  std::vector<Series> indices;
  std::vector<Series> decays;
  for (const ModalBody* body : databases) {
    const ModalDatabase& database = body->playback;
    const ModeSet& modes = database.elastic;
    const std::string name = databases.size() > 1 ? body->file : "";
    if (database.replay && !database.listeners.empty() && !body->undetermined.levels)
      spectra.push_back({name, sweep(database, [&](double hz) {
                           return kHardestStrikeNs * pressure_response(database, 0, 0, hz);
                         })});
    for (const std::size_t port : database.replay || body->undetermined.masses ? std::vector<std::size_t>{}
                                                                               : telling_ports(database)) {
      mobilities.push_back({(name.empty() ? "" : name + ": ") + database.ports[port].name,
                            sweep(database, [&](double hz) { return mobility(database, port, port, hz); })});
      if (databases.size() > 1) break;
    }
    densities.push_back({name, density_curve(modes.frequency_hz)});
    if (!body->undetermined.decays)
      decays.push_back(
          {name,
           by_frequency(*body,
                        [&](std::size_t i) { return t60_s(modes.frequency_hz[i], modes.loss_factor[i]); }),
           Series::Style::kDots});
    if (!body->record) continue;
    efficiencies.push_back(
        {name, by_frequency(*body, [&](std::size_t i) { return body->record->radiation_efficiency[i]; }),
         Series::Style::kDots});
    const std::vector<Beam> all = body->beams();
    indices.push_back(
        {name,
         by_frequency(*body, [&](std::size_t i) { return all[i].index_db > 0 ? all[i].index_db : NAN; }),
         Series::Style::kDots});
  }
  const Axis frequency{"Frequency, Hz", true};
  const auto plot = [&](const Axis& up, const std::vector<Series>& series, std::string_view caption) {
    if (!series.empty()) page.figure(draw_chart(frequency, up, series), caption);
  };
  plot({"Mobility, m/s/N", true}, mobilities,
       databases.front()->playback.has_bridge() ? "Bridge mobility" : "Driving-point mobility");
  plot({"Full scale / Hz", true}, spectra, "Spectrum of the resynthesis");
  plot({"Modes/Hz"}, densities, "Modal density");
  plot({"Efficiency", true}, efficiencies, "Radiation efficiency of each mode");
  plot({"Index, dB"}, indices, "Directivity: each mode's strongest direction over its mean");
  plot({"T60, s", true}, decays, "Decay time of each mode");
}

}  // namespace chladni
