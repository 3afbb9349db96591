#include "analysis/responses/fitting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "model/reject.hpp"

namespace chladni {
namespace {

constexpr std::size_t kFewestFrequencies = 24;
constexpr std::size_t kMostFrequencies = 50000;
constexpr std::size_t kMostPoints = 64;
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
    if (own.size() < kFewestFrequencies || own.size() > kMostFrequencies)
      reject(
          "{}: has {} frequencies from {:g} to {:g} Hz, the band that all responses share; it needs {} to {}",
          spectrum.origin, own.size(), low_hz, high_hz, kFewestFrequencies, kMostFrequencies);
    if (grid.empty() || own.size() < grid.size()) grid = own;
  }
  return grid;
}

Complex value_at(const ResponseSpectrum& spectrum, double frequency_hz) {
  const std::vector<double>& known = spectrum.frequency_hz;
  const std::size_t after = std::clamp<std::size_t>(
      std::ranges::lower_bound(known, frequency_hz) - known.begin(), 1, known.size() - 1);
  const double share = (frequency_hz - known[after - 1]) / (known[after] - known[after - 1]);
  const Complex value = (1 - share) * spectrum.values[after - 1] + share * spectrum.values[after];
  const Complex rate(0, 2 * pi * frequency_hz);
  return spectrum.quantity == Quantity::kDisplacement   ? value * rate
         : spectrum.quantity == Quantity::kAcceleration ? value / rate
                                                        : value;
}

template <typename Places>
std::size_t index_in(const Places& places, const std::string& name, const ResponseSpectrum& spectrum) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (places[i].name == name) return i;
  }
  reject("{}: \"{}\" serves both as a point and as a listener", spectrum.origin, name);
}

// A body takes power where it is driven. If it seems to give it, the sensor points against the force.
void check_driving_points(const Measurement& measurement, Transfers& transfers,
                          std::vector<std::string>& warnings) {
  bool any = false;
  for (const Transfer& own : transfers.mobilities) {
    if (own.from != own.to) continue;
    any = true;
    double taken = 0;
    double active = 0;
    double size = 0;
    for (const Complex value : own.values) {
      taken += value.real() * std::abs(value);
      active += std::abs(value.real() * value);
      size += std::norm(value);
    }
    const std::string& name = measurement.points[own.to].name;
    if (!(size > 0)) reject("{}: the response of \"{}\" is all zero", measurement.file, name);
    if (std::abs(taken) < 0.3 * active)
      reject(
          "{}: the response of \"{}\" to its own force is not that of a passive body; check its quantity "
          "(velocity or acceleration), and that force and response have no delay between them",
          measurement.file, name);
    if (taken > 0) continue;
    warnings.push_back(
        fmt::format("{}: the sensor at \"{}\" points against the force, so its sign is reversed",
                    measurement.file, name));
    for (Transfer& other : transfers.mobilities) {
      for (Complex& value : other.values) value *= other.to == own.to ? -1 : 1;
    }
  }
  if (!any)
    throw InputError(measurement.file +
                     ": lacks a driving-point response, the motion at the very point that is struck");
}

}  // namespace

Transfers gather_transfers(const Measurement& measurement, std::vector<std::string>& warnings) {
  if (measurement.points.size() > kMostPoints)
    reject("{}: has {} points, over the limit of {}", measurement.file, measurement.points.size(),
           kMostPoints);
  std::vector<ResponseSpectrum> spectra = measurement.spectra;
  for (const Take& take : measurement.takes)
    std::ranges::move(spectra_of(take, warnings), std::back_inserter(spectra));
  if (spectra.empty()) throw InputError(measurement.file + ": lacks a response to its force");
  Transfers transfers{measurement.points.size(), {}, {}, {}};
  const std::vector<double> grid = common_grid(spectra, measurement);
  for (const double frequency_hz : grid) transfers.omegas.push_back(2 * pi * frequency_hz);
  std::map<std::tuple<bool, std::size_t, std::size_t>, std::vector<const ResponseSpectrum*>> repeats;
  for (const ResponseSpectrum& spectrum : spectra) {
    const bool is_pressure = spectrum.quantity == Quantity::kPressure;
    repeats[{is_pressure, index_in(measurement.points, spectrum.from, spectrum),
             is_pressure ? index_in(measurement.listeners, spectrum.to, spectrum)
                         : index_in(measurement.points, spectrum.to, spectrum)}]
        .push_back(&spectrum);
  }
  for (const auto& [path, same] : repeats) {
    Transfer transfer{std::get<1>(path), std::get<2>(path), std::vector<Complex>(grid.size())};
    for (const ResponseSpectrum* spectrum : same) {
      for (std::size_t i = 0; i < grid.size(); ++i)
        transfer.values[i] += value_at(*spectrum, grid[i]) / static_cast<double>(same.size());
    }
    (std::get<0>(path) ? transfers.pressures : transfers.mobilities).push_back(std::move(transfer));
  }
  check_driving_points(measurement, transfers, warnings);
  return transfers;
}

}  // namespace chladni
