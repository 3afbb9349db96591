#include "analysis/responses/measured_spectra.hpp"

#include <algorithm>

#include "analysis/responses/resonances.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

constexpr std::size_t kFewestFrequencies = 24;
// A hammer's and an accelerometer's own limits usually lie near these.
constexpr double kUsualLowestHz = 20;
constexpr double kUsualHighestHz = 5000;

// That of the coarsest spectrum, so that none is asked for detail that it lacks.
std::vector<double> common_grid(const std::vector<ResponseSpectrum>& spectra,
                                const Measurement& measurement) {
  double low_hz =
      std::max(1e-3, measurement.lowest_hz.value_or(measurement.takes.empty() ? 0 : kUsualLowestHz));
  double high_hz =
      measurement.highest_hz.value_or(measurement.takes.empty() ? kHighestRadiatedHz : kUsualHighestHz);
  for (const ResponseSpectrum& spectrum : spectra) {
    low_hz = std::max(low_hz, spectrum.frequency_hz.front());
    high_hz = std::min(high_hz, spectrum.frequency_hz.back());
  }
  std::vector<double> grid;
  for (const ResponseSpectrum& spectrum : spectra) {
    std::vector<double> own;
    std::ranges::copy_if(spectrum.frequency_hz, std::back_inserter(own),
                         [=](double hz) { return hz >= low_hz && hz <= high_hz; });
    if (own.size() < kFewestFrequencies)
      reject(
          "{}: has {} frequencies from {:g} to {:g} Hz, the band that all responses share; it needs at least "
          "{}",
          spectrum.origin, own.size(), low_hz, high_hz, kFewestFrequencies);
    if (grid.empty() || own.size() < grid.size()) grid = own;
  }
  return grid;
}

void resample(ResponseSpectrum& spectrum, const std::vector<double>& grid) {
  const std::vector<double> known = std::move(spectrum.frequency_hz);
  const std::vector<Complex> values = std::move(spectrum.values);
  spectrum.frequency_hz = {};
  spectrum.values = {};
  for (const double frequency_hz : grid) {
    const std::size_t after = std::clamp<std::size_t>(
        std::ranges::lower_bound(known, frequency_hz) - known.begin(), 1, known.size() - 1);
    const double share = (frequency_hz - known[after - 1]) / (known[after] - known[after - 1]);
    spectrum.values.push_back((1 - share) * values[after - 1] + share * values[after]);
  }
}

}  // namespace

MeasuredSpectra gather_spectra(const Measurement& measurement, std::vector<std::string>& warnings) {
  MeasuredSpectra spectra{{}, measurement.spectra};
  for (const Take& take : measurement.takes)
    std::ranges::move(spectra_of(take, warnings), std::back_inserter(spectra.all));
  if (spectra.all.empty()) throw InputError(measurement.file + ": lacks a response to its force");
  spectra.frequency_hz = common_grid(spectra.all, measurement);
  for (ResponseSpectrum& spectrum : spectra.all) resample(spectrum, spectra.frequency_hz);
  return spectra;
}

bool is_motion_over_force(const ResponseSpectrum& spectrum) {
  return spectrum.quantity && spectrum.quantity != Quantity::kPressure &&
         spectrum.reference == Reference::kForce;
}

std::vector<Complex> as_mobility(const ResponseSpectrum& spectrum, const std::vector<double>& frequency_hz) {
  std::vector<Complex> values = spectrum.values;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Complex rate(0, 2 * pi * frequency_hz[i]);
    if (spectrum.quantity == Quantity::kDisplacement) values[i] *= rate;
    if (spectrum.quantity == Quantity::kAcceleration) values[i] /= rate;
  }
  return values;
}

// A microphone also hears the room's resonances.
std::vector<Resonance> resonances_of(const MeasuredSpectra& spectra) {
  const bool has_motions = std::ranges::any_of(spectra.all, is_motion_over_force);
  std::vector<std::vector<double>> powers;
  bool is_windowed = false;
  for (const ResponseSpectrum& spectrum : spectra.all) {
    if (has_motions && spectrum.quantity == Quantity::kPressure) continue;
    is_windowed = is_windowed || spectrum.reference == Reference::kNone || spectrum.smoothing_octaves > 0;
    std::vector<double>& power = powers.emplace_back();
    for (const Complex value : spectrum.values) power.push_back(std::norm(value));
  }
  return find_resonances(spectra.frequency_hz, std::move(powers), is_windowed);
}

}  // namespace chladni
