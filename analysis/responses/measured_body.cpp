#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "analysis/bodies.hpp"
#include "analysis/median.hpp"
#include "analysis/radiation_kernels.hpp"
#include "analysis/responses/measured_spectra.hpp"
#include "chladni/response.hpp"
#include "model/mounting.hpp"
#include "model/reject.hpp"
#include "readers/uff/uff.hpp"

namespace chladni {
namespace {

constexpr double kTwoPi = 2 * pi;

void check_paths(const Measurement& measurement, const Transfers& transfers,
                 std::vector<std::string>& warnings) {
  for (std::size_t point = 0; point < transfers.points; ++point) {
    bool moves = false;
    bool joined = transfers.points == 1;
    for (const Transfer& path : transfers.mobilities) {
      moves = moves || path.from == point || path.to == point;
      joined = joined || (path.from == point) != (path.to == point);
    }
    const std::string start =
        fmt::format("{}: the point \"{}\" has no response", measurement.file, measurement.points[point].name);
    if (!moves) throw InputError(start);
    if (!joined) warnings.push_back(start + " to another, so the signs of its shapes are guesses");
  }
  for (std::size_t listener = 0; listener < measurement.listeners.size(); ++listener) {
    if (std::ranges::count(transfers.pressures, listener, &Transfer::to) == 0)
      reject("{}: the listener \"{}\" has no response", measurement.file,
             measurement.listeners[listener].name);
  }
}

// A mobility at its driving point takes power at every frequency, and turns clockwise through each resonance.
std::string find_wrong_form(const Transfers& transfers) {
  for (const Transfer& path : transfers.mobilities) {
    std::array<double, 2> power{};  // Taken, and given.
    double winding = 0;
    for (std::size_t i = 1; i < path.values.size() && path.from == path.to; ++i) {
      power.at(path.values[i].real() < 0 ? 1 : 0) +=
          std::abs(path.values[i].real()) * std::norm(path.values[i]);
      winding += (std::conj(path.values[i - 1]) * path.values[i]).imag();
    }
    if (power[1] > 3 * power[0]) return "a response at its driving point has the wrong sign";
    if (power[1] > 0.2 * power[0])
      return "a response at its driving point gives out power; check that its quantity is named rightly, and "
             "that it is not measured elsewhere";
    if (winding > 0)
      return "its phase rises through the resonances; the time factor must be exp(+j w t), so negate the "
             "imaginary parts";
  }
  return "";
}

// A bridge twists between the points, so each key takes one point's motion and none is interpolated.
void add_keys(const std::vector<MeasuredPoint>& points, ModalDatabase& database) {
  const bool listed =
      std::ranges::any_of(points, [](const MeasuredPoint& point) { return point.keys.has_value(); });
  for (int key = listed ? 0 : kLowestPianoKey; key <= (listed ? 127 : kHighestPianoKey); ++key) {
    const auto holds = [key](const MeasuredPoint& point) {
      return point.keys && key >= point.keys->first && key <= point.keys->second;
    };
    const std::size_t point =
        listed ? std::ranges::find_if(points, holds) - points.begin()
               : (key - kLowestPianoKey) * points.size() / (kHighestPianoKey - kLowestPianoKey + 1);
    if (point < points.size()) add_key_port(database, key, point);
  }
}

PathMatch match_at_peaks(const Transfers& transfers, const Transfer& path,
                         const std::function<Complex(double)>& fitted, const ModeSet& modes) {
  std::vector<double> misses;
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    const std::size_t i = std::ranges::lower_bound(transfers.omegas, kTwoPi * modes.frequency_hz[mode]) -
                          transfers.omegas.begin();
    if (modes.label[mode] == kResidualLabel || i == transfers.omegas.size()) continue;
    const double frequency_hz = transfers.omegas[i] / kTwoPi;
    const double level = std::abs(fitted(frequency_hz));
    const double reach = 1 + 1.5 * modes.loss_factor[mode];
    if (level >
        1.5 * std::max(std::abs(fitted(frequency_hz * reach)), std::abs(fitted(frequency_hz / reach))))
      misses.push_back(std::abs(20 * std::log10(level / (std::abs(path.values[i]) + 1e-300))));
  }
  return {"", "", misses.size(), median(misses), misses.empty() ? 0 : std::ranges::max(misses)};
}

void match_paths(const Transfers& transfers, MeasuredBody& body) {
  const ModalDatabase& database = body.database;
  for (const bool is_pressure : {false, true}) {
    for (const Transfer& path : is_pressure ? transfers.pressures : transfers.mobilities) {
      const auto fitted = [&](double hz) {
        return (is_pressure ? pressure_response : mobility)(database, path.from, path.to, hz);
      };
      body.findings.matches.push_back(match_at_peaks(transfers, path, fitted, database.elastic));
      body.findings.matches.back().from = database.ports[path.from].name;
      body.findings.matches.back().to =
          is_pressure ? database.listeners[path.to].name : database.ports[path.to].name;
    }
  }
}

// A magnitude gives its phase only at a driving point, and nothing in it shows that it is one.
bool can_restore_phase(const ResponseSpectrum& spectrum) {
  return !spectrum.has_phase && is_motion_over_force(spectrum) && spectrum.is_said_to_be_at_force &&
         spectrum.smoothing_octaves == 0;
}

// Why the spectra determine no passive body, in words that follow the file's name; or nothing.
std::string find_lack(const MeasuredSpectra& spectra) {
  for (const ResponseSpectrum& spectrum : spectra.all) {
    if (spectrum.reference == Reference::kNone)
      return "is the spectrum of a signal, with no phase and no force to refer it to";
    if (spectrum.reference == Reference::kMotion)
      return "has a reference that is no force but a motion or a pressure, so its peaks are those of the "
             "body with that point held still; if it stands for the force, give --force-scale or force_scale";
    if (!spectrum.has_phase && !can_restore_phase(spectrum)) return "has magnitudes without phase";
    if (!spectrum.quantity)
      return fmt::format(
          "has a response of no known quantity{}; --response-scale or response_scale can name it",
          spectrum.response_unit.name.empty() ? "" : ", in " + spectrum.response_unit.name);
  }
  const bool is_driven = std::ranges::any_of(spectra.all, [](const ResponseSpectrum& spectrum) {
    return is_motion_over_force(spectrum) && spectrum.from == spectrum.to;
  });
  return is_driven ? "" : "lacks a driving-point response, the motion at the very point that is struck";
}

void check_units(const MeasuredSpectra& spectra, MeasuredBody& body) {
  std::array<bool, 2> warned{};
  for (const ResponseSpectrum& spectrum : spectra.all) {
    for (const bool of_force : {true, false}) {
      const ChannelUnit& unit = of_force ? spectrum.force_unit : spectrum.response_unit;
      if (unit.is_known()) continue;
      body.undetermined.levels = true;
      body.undetermined.masses = body.undetermined.masses || spectrum.quantity != Quantity::kPressure;
      if (std::exchange(warned.at(of_force ? 0 : 1), true)) continue;
      const std::string fault =
          of_force ? "reference is no force in newtons" : "response is no motion or pressure";
      const std::string remedy = of_force ? R"(--force-scale "440 N", or force_scale)"
                                          : R"(--response-scale "100 g", or response_scale)";
      const std::string loss = spectrum.quantity == Quantity::kPressure
                                   ? "the sound level is"
                                   : "modal masses, mobilities and levels are";
      body.warnings.push_back(fmt::format(
          "{}: its {} (the unit is \"{}\"), so {} on an arbitrary scale. Say what one volt or unit stands "
          "for, as with {} in a model",
          spectrum.origin, fault, unit.name, loss, remedy));
    }
  }
}

void report_delays(const std::string& file, MeasuredBody& body) {
  std::vector<double> found_ms;
  for (const ChannelDelay& delay : body.findings.delays) {
    if (!delay.is_given) found_ms.push_back(1000 * delay.delay_s);
  }
  if (found_ms.empty()) return;
  const auto [least, most] = std::ranges::minmax(found_ms);
  body.warnings.push_back(
      fmt::format("{}: a delay of {:.4g}{} ms from the force's channel to the response's was found and "
                  "removed; --delay off keeps it",
                  file, least, least == most ? "" : fmt::format(" to {:.4g}", most)));
}

void fit_passive_body(const Measurement& measurement, const Transfers& transfers, MeasuredBody& body) {
  check_paths(measurement, transfers, body.warnings);
  ModalDatabase& database = body.database;
  database.kind = "measured";
  database.listeners = measurement.listeners;
  for (const MeasuredPoint& point : measurement.points)
    database.ports.push_back({point.name, point.position_m});
  const std::string wrong = find_wrong_form(transfers);
  ModeSet& modes = database.elastic;
  for (const PortMode& mode : fit_mobility(transfers)) {
    modes.frequency_hz.push_back(mode.omega / kTwoPi);
    modes.loss_factor.push_back(mode.loss_factor);
    const bool inside = mode.omega >= transfers.omegas.front() && mode.omega <= transfers.omegas.back();
    modes.label.emplace_back(inside && mode.loss_factor < 0.5 ? "measured" : kResidualLabel);
    for (const double value : mode.shape) modes.port_shape.push_back(static_cast<float>(value));
  }
  if (std::ranges::count(modes.label, "measured") == 0)
    throw InputError(measurement.file + ": " +
                     (wrong.empty() ? "holds no resonance that stands out of the noise" : wrong));
  if (!wrong.empty())
    body.warnings.push_back(measurement.file + ": the modes are not to be trusted, as " + wrong);
  database.listeners.empty() ? add_pickup(database, transfers.points) : fit_radiator(transfers, database);
  match_paths(transfers, body);
  for (const PathMatch& match : body.findings.matches) {
    if (match.median_db > 2)
      body.warnings.push_back(fmt::format(
          "{}: from \"{}\" to \"{}\" the peaks are missed by {:.1f} dB; check its units, sign and delay",
          measurement.file, match.from, match.to, match.median_db));
  }
  if (measurement.has_bridge) add_keys(measurement.points, database);
}

}  // namespace

MeasuredBody fitted_body(const Measurement& measurement) {
  MeasuredBody body{{}, {}, measurement.warnings};
  MeasuredSpectra spectra = gather_spectra(measurement, body.warnings);
  const std::vector<Resonance> resonances = resonances_of(spectra);
  // Noise spreads into a derived phase and splits peaks, so only a model, which asks for a body, gets one.
  for (ResponseSpectrum& spectrum : spectra.all)
    spectrum.is_said_to_be_at_force = spectrum.is_said_to_be_at_force && !measurement.text.empty();
  std::string lack = find_lack(spectra);
  std::vector<std::string> restored;
  for (ResponseSpectrum& spectrum : spectra.all) {
    if (!lack.empty() || spectrum.has_phase) continue;
    restore_phase(spectrum, spectra.frequency_hz);
    restored.push_back(spectrum.to);
    body.warnings.push_back(
        spectrum.origin +
        ": has magnitudes without phase. The phase is derived from them, which is right only if "
        "they were measured at the very point of the force");
  }
  const Alignment alignment = remove_delays(spectra, resonances);
  // The slope of a derived phase is no delay between channels.
  std::ranges::copy_if(alignment.delays, std::back_inserter(body.findings.delays),
                       [&](const ChannelDelay& delay) {
                         return delay.from != delay.to || std::ranges::count(restored, delay.to) == 0;
                       });
  report_delays(measurement.file, body);
  if (lack.empty()) {
    Transfers transfers = gather_transfers(spectra, measurement, body.warnings);
    lack = check_driving_points(measurement, resonances, transfers, body.warnings);
    if (lack.empty()) {
      check_units(spectra, body);
      fit_passive_body(measurement, transfers, body);
      return body;
    }
  }
  make_resonant_body(measurement, spectra, resonances, alignment, lack, body);
  return body;
}

ModalDatabase tested_body(const TestedModes& modes) {
  constexpr std::size_t kMostPorts = 200;
  const std::size_t axis = main_axis(modes.displacement);
  ModalDatabase database;
  database.kind = "measured";
  database.elastic = {modes.frequency_hz,
                      modes.loss_factor,
                      std::vector<std::string>(modes.frequency_hz.size(), "measured"),
                      {},
                      {}};
  const std::size_t nodes = modes.nodes.size();
  const std::size_t ports = std::min(nodes, kMostPorts);
  database.elastic.port_shape.resize(database.elastic.size() * ports);
  for (std::size_t port = 0; port < ports; ++port) {
    const std::size_t node = port * nodes / ports;
    database.ports.push_back({node_name(modes.nodes[node], static_cast<int>(axis) + 1)});
    database.ports.back().direction.at(axis) = 1;
    if (!modes.positions_m.empty())
      std::copy_n(&modes.positions_m[3 * node], 3, database.ports.back().position_m.begin());
    for (std::size_t mode = 0; mode < database.elastic.size(); ++mode)
      database.elastic.port_shape[mode * ports + port] = modes.displacement[3 * (mode * nodes + node) + axis];
  }
  add_pickup(database, ports);
  return database;
}

}  // namespace chladni
