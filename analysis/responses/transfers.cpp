#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "analysis/responses/measured_spectra.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostFrequencies = 50000;
constexpr std::size_t kMostPoints = 64;

template <typename Places>
std::size_t index_in(const Places& places, const std::string& name, const ResponseSpectrum& spectrum) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (places[i].name == name) return i;
  }
  reject("{}: \"{}\" serves both as a point and as a listener", spectrum.origin, name);
}

// Where a transfer has been mistaken for a driving point, some of its peaks give out power.
bool has_reversed_peak(const Transfers& transfers, const Transfer& path, double sign,
                       const std::vector<Resonance>& resonances) {
  return std::ranges::any_of(resonances, [&](const Resonance& resonance) {
    const std::size_t after =
        std::clamp<std::size_t>(std::ranges::lower_bound(transfers.omegas, 2 * pi * resonance.frequency_hz) -
                                    transfers.omegas.begin(),
                                1, path.values.size() - 1);
    // A line as narrow as the grid is hum or noise.
    if (2 * pi * resonance.loss_factor * resonance.frequency_hz <
        1.5 * (transfers.omegas[after] - transfers.omegas[after - 1]))
      return false;
    const Complex before = path.values[after - 1];
    return sign * (before + path.values[after]).real() <
           -0.3 * (std::abs(before) + std::abs(path.values[after]));
  });
}

// The share of the repeats' sum of squares by which they differ from their mean.
double average(const std::vector<std::vector<Complex>>& repeats, std::vector<Complex>& mean) {
  mean.assign(repeats.front().size(), 0);
  double squares = 1e-300;
  for (const std::vector<Complex>& values : repeats) {
    for (std::size_t i = 0; i < mean.size(); ++i) {
      mean[i] += values[i] / static_cast<double>(repeats.size());
      squares += std::norm(values[i]);
    }
  }
  double spread = 0;
  for (const std::vector<Complex>& values : repeats) {
    for (std::size_t i = 0; i < mean.size(); ++i) spread += std::norm(values[i] - mean[i]);
  }
  return spread / squares;
}

}  // namespace

// A body takes power where it is driven. If it seems to give it, the sensor points against the force.
std::string check_driving_points(const Measurement& measurement, const std::vector<Resonance>& resonances,
                                 Transfers& transfers, std::vector<std::string>& warnings) {
  for (const Transfer& own : transfers.mobilities) {
    if (own.from != own.to) continue;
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
    if (std::abs(taken) < 0.3 * active || (measurement.presumes_driving_point &&
                                           has_reversed_peak(transfers, own, taken > 0 ? 1 : -1, resonances)))
      return fmt::format(
          "has no driving point: the response of \"{}\" is not that of a passive body to a force at the same "
          "place "
          "(if it was measured there, check its quantity, velocity or acceleration, and its delay)",
          name);
    if (taken > 0) continue;
    warnings.push_back(
        fmt::format("{}: the sensor at \"{}\" points against the force, so its sign is reversed",
                    measurement.file, name));
    for (Transfer& other : transfers.mobilities) {
      for (Complex& value : other.values) value *= other.to == own.to ? -1 : 1;
    }
  }
  return "";
}

Transfers gather_transfers(const MeasuredSpectra& spectra, const Measurement& measurement,
                           std::vector<std::string>& warnings) {
  if (measurement.points.size() > kMostPoints)
    reject("{}: has {} points, over the limit of {}", measurement.file, measurement.points.size(),
           kMostPoints);
  const std::vector<double>& grid = spectra.frequency_hz;
  if (grid.size() > kMostFrequencies)
    reject("{}: has {} frequencies from {:g} to {:g} Hz, over the limit of {}; narrow the band with --up-to",
           measurement.file, grid.size(), grid.front(), grid.back(), kMostFrequencies);
  Transfers transfers{measurement.points.size(), {}, {}, {}};
  for (const double frequency_hz : grid) transfers.omegas.push_back(2 * pi * frequency_hz);
  std::map<std::tuple<bool, std::size_t, std::size_t>, std::vector<const ResponseSpectrum*>> repeats;
  for (const ResponseSpectrum& spectrum : spectra.all) {
    const bool is_pressure = spectrum.quantity == Quantity::kPressure;
    repeats[{is_pressure, index_in(measurement.points, spectrum.from, spectrum),
             is_pressure ? index_in(measurement.listeners, spectrum.to, spectrum)
                         : index_in(measurement.points, spectrum.to, spectrum)}]
        .push_back(&spectrum);
  }
  for (const auto& [path, same] : repeats) {
    std::vector<std::vector<Complex>> values;
    for (const ResponseSpectrum* spectrum : same) values.push_back(as_mobility(*spectrum, grid));
    Transfer transfer{std::get<1>(path), std::get<2>(path), {}};
    if (average(values, transfer.values) > 0.1)
      warnings.push_back(fmt::format(
          R"({}: the {} responses from "{}" to "{}" are averaged as repeats, but differ much; if they are of )"
          "different places, name those",
          same.back()->origin, same.size(), same.front()->from, same.front()->to));
    (std::get<0>(path) ? transfers.pressures : transfers.mobilities).push_back(std::move(transfer));
  }
  return transfers;
}

}  // namespace chladni
