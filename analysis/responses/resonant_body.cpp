// The database of a measurement that gives resonances but no mobility. Like a recording's, it plays their
// ringing on a keyboard.
#include <fmt/format.h>

#include <algorithm>

#include "analysis/radiation_kernels.hpp"
#include "analysis/responses/measured_spectra.hpp"
#include "analysis/responses/resonances.hpp"
#include "model/notes.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

// The shapes at some points, each mode on a scale of its own.
struct RelativeShapes {
  std::vector<std::string> points;
  std::vector<std::vector<double>> values;  // [point][mode]
};

// A residue is the product of the shapes at its two ends. Where one end is common, the other ends compare.
RelativeShapes relative_shapes(const MeasuredSpectra& spectra, const Alignment& alignment) {
  const auto is_common = [&spectra](std::string ResponseSpectrum::*end) {
    return std::ranges::all_of(spectra.all, [&](const ResponseSpectrum& spectrum) {
      return !is_motion_over_force(spectrum) || spectrum.*end == spectra.all.front().*end;
    });
  };
  const bool has_one_force = is_common(&ResponseSpectrum::from);
  if (!has_one_force && !is_common(&ResponseSpectrum::to)) return {};
  RelativeShapes shapes;
  for (std::size_t k = 0; k < spectra.all.size(); ++k) {
    const std::string& point = has_one_force ? spectra.all[k].to : spectra.all[k].from;
    if (alignment.residues[k].empty() || point == "strike" || std::ranges::count(shapes.points, point) > 0)
      continue;
    shapes.points.push_back(point);
    shapes.values.push_back(alignment.residues[k]);
  }
  return shapes.points.size() > 1 ? shapes : RelativeShapes{};
}

// A peak's height times its width is the amplitude with which its mode starts to ring.
ModalDatabase ringing_body(const std::vector<Resonance>& resonances, const RelativeShapes& shapes) {
  constexpr double kLoudestPa = 0.1;
  ModalDatabase database;
  database.kind = "measured";
  database.ports = {{"strike"}};
  for (const std::string& point : shapes.points) database.ports.push_back({point});
  database.listeners = {{"pickup"}};
  database.kernel_taps = 2;
  database.direct.resize(database.ports.size() * database.kernel_taps);
  ModeSet& modes = database.elastic;
  std::vector<double> amplitudes;
  for (const Resonance& resonance : resonances) {
    double largest = 1e-300;
    for (const std::vector<double>& values : shapes.values)
      largest = std::max(largest, std::abs(values[modes.size()]));
    modes.port_shape.push_back(1);
    for (const std::vector<double>& values : shapes.values)
      modes.port_shape.push_back(static_cast<float>(values[modes.size()] / largest));
    modes.frequency_hz.push_back(resonance.frequency_hz);
    modes.loss_factor.push_back(resonance.loss_factor);
    modes.label.emplace_back("measured");
    amplitudes.push_back(
        resonance.height > 0 ? resonance.height * resonance.loss_factor * resonance.frequency_hz : 1);
  }
  modes.kernel.resize(modes.size() * database.kernel_taps);
  const std::size_t loudest = std::ranges::max_element(amplitudes) - amplitudes.begin();
  for (std::size_t mode = 0; mode < modes.size() && modes.frequency_hz[mode] < kHighestRadiatedHz; ++mode)
    set_ringing(database, modes, mode, 0,
                {0, -kLoudestPa * amplitudes[mode] / amplitudes[loudest] / kHardestStrikeNs});
  database.replay = {std::clamp(nearest_note(modes.frequency_hz[loudest]).first, 0, 127), 0};
  return database;
}

// Hum shows as lines as narrow as the window allows, at the mains' frequency and its multiples.
void drop_mains_hum(const std::string& file, const std::vector<double>& grid,
                    std::vector<Resonance>& resonances, std::vector<std::string>& warnings) {
  for (const double mains_hz : {50.0, 60.0}) {
    const auto is_hum = [&](const Resonance& line) {
      const double step_hz = spacing_near(grid, line.frequency_hz);
      const double multiple = std::max(1.0, std::round(line.frequency_hz / mains_hz));
      return step_hz < 6 && multiple <= 20 && line.loss_factor * line.frequency_hz < 2 * step_hz &&
             std::abs(line.frequency_hz - multiple * mains_hz) < 0.15 * step_hz + 0.05 * multiple;
    };
    std::vector<double> lines_hz;
    for (const Resonance& line : resonances) {
      if (is_hum(line)) lines_hz.push_back(line.frequency_hz);
    }
    if (lines_hz.empty() || lines_hz.front() > 1.5 * mains_hz) continue;
    std::erase_if(resonances, is_hum);
    warnings.push_back(fmt::format("{}: the lines at {:.0f} Hz are taken for mains hum, and left out", file,
                                   fmt::join(lines_hz, ", ")));
  }
}

// Says where the widths of the peaks are not the modes' own, and returns whether that spoils the decays.
bool check_widths(const std::string& file, const MeasuredSpectra& spectra,
                  const std::vector<Resonance>& resonances, std::vector<std::string>& warnings) {
  if (std::ranges::count(spectra.all, Reference::kNone, &ResponseSpectrum::reference) > 0) {
    const double lowest_hz = resonances.front().frequency_hz;
    const double step_hz = spacing_near(spectra.frequency_hz, lowest_hz);
    warnings.push_back(
        file +
        ": its window shapes its peaks, so they give no decay times; analyze the recording itself for those");
    if (step_hz > 0.05 * lowest_hz)
      warnings.push_back(
          fmt::format("{}: its lines are {:.3g} Hz apart, so peaks within {:.3g} Hz merge, and each may be "
                      "off by {:.2g} Hz; "
                      "export it with a larger size",
                      file, step_hz, 3 * step_hz, step_hz / 4));
    return true;
  }
  const double octaves =
      std::ranges::max(spectra.all, {}, &ResponseSpectrum::smoothing_octaves).smoothing_octaves;
  // Smoothing over a quarter of its width broadens a peak by a few percent.
  if (std::ranges::min(resonances, {}, &Resonance::loss_factor).loss_factor < 4 * (std::exp2(octaves) - 1)) {
    warnings.push_back(file +
                       ": smoothing has broadened its peaks, so they give no decay times; export it without");
    return true;
  }
  std::vector<double> narrow_hz;
  for (const Resonance& resonance : resonances) {
    if (resonance.loss_factor * resonance.frequency_hz <
        spacing_near(spectra.frequency_hz, resonance.frequency_hz))
      narrow_hz.push_back(resonance.frequency_hz);
  }
  if (!narrow_hz.empty())
    warnings.push_back(
        fmt::format("{}: the peaks at {:.1f} Hz are narrower than the step between its frequencies, so their "
                    "decays are uncertain",
                    file, fmt::join(narrow_hz, ", ")));
  return false;
}

std::string only_resonances(const std::string& file, const std::string& lack, const Undetermined& open) {
  return fmt::format("{}: {}. It gives the modes' frequencies{}, but not {}", file, lack,
                     open.decays ? "" : " and decays", open.phrase());
}

}  // namespace

void make_resonant_body(const Measurement& measurement, const MeasuredSpectra& spectra,
                        const std::vector<Resonance>& resonances, const Alignment& alignment,
                        const std::string& lack, MeasuredBody& body) {
  if (measurement.instrument.mount)
    reject("{}: cannot carry an [instrument], which needs a mobility, as it {}", measurement.file, lack);
  std::vector<Resonance> kept = resonances;
  if (std::ranges::count(spectra.all, Reference::kNone, &ResponseSpectrum::reference) > 0)
    drop_mains_hum(measurement.file, spectra.frequency_hz, kept, body.warnings);
  if (kept.empty()) reject("{}: holds no resonance that stands out of the noise", measurement.file);
  const RelativeShapes shapes =
      kept.size() == resonances.size() ? relative_shapes(spectra, alignment) : RelativeShapes{};
  body.database = ringing_body(kept, shapes);
  for (Port& port : std::span(body.database.ports).subspan(1)) {
    for (const MeasuredPoint& point : measurement.points) {
      if (point.name == port.name) port.position_m = point.position_m;
    }
  }
  body.undetermined = {check_widths(measurement.file, spectra, kept, body.warnings), shapes.points.empty(),
                       true, true};
  body.warnings.push_back(only_resonances(measurement.file, lack, body.undetermined));
  const double highest = std::ranges::max(kept, {}, &Resonance::height).height;
  for (const Resonance& resonance : kept)
    body.findings.peak_levels_db.push_back(20 * std::log10(resonance.height / highest + 1e-15));
}

MeasuredBody listed_body(const Measurement& measurement) {
  std::vector<Resonance> resonances = measurement.listed;
  std::erase_if(resonances, [&measurement](const Resonance& mode) {
    return mode.frequency_hz < measurement.lowest_hz.value_or(0) ||
           mode.frequency_hz > measurement.highest_hz.value_or(HUGE_VAL);
  });
  if (resonances.empty()) reject("{}: lists no mode in the band", measurement.file);
  MeasuredBody body{ringing_body(resonances, {}), {}, measurement.warnings};
  body.undetermined = {std::ranges::max(resonances, {}, &Resonance::loss_factor).loss_factor == 0, true, true,
                       true};
  body.warnings.push_back(only_resonances(measurement.file, "is read as a list of modes", body.undetermined));
  return body;
}

}  // namespace chladni
