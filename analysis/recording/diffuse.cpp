#include "analysis/recording/lines.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <random>

#include "analysis/median.hpp"
#include "runtime/src/dsp/uniform.hpp"

namespace chladni {
namespace {

using std::numbers::pi;
// The third octaves from 50 Hz to 16 kHz.
constexpr int kBands = 26;
double edge_hz(double band) { return 1000 * std::exp2((band - 13.5) / 3); }

// [band][slice], as joint energy. Slice i is centred on sample i * hop.
std::vector<std::vector<double>> band_energies(const std::vector<double>& signal, Fourier& fourier,
                                               double rate_hz) {
  const long length = static_cast<long>(fourier.length());
  const long hop = length / 2;
  std::vector<std::vector<double>> energies(kBands, std::vector<double>(signal.size() / hop));
  std::vector<double> window;
  std::vector<int> bands;
  for (long i = 0; i < length; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(length);
    window.push_back(std::sin(pi * share));
    bands.push_back(i > 0 ? static_cast<int>(std::floor(3 * std::log2(share * rate_hz / edge_hz(0)))) : -1);
  }
  std::vector<double> piece(length);
  for (long slice = 0; slice < std::ssize(energies.front()); ++slice) {
    for (long i = slice > 0 ? 0 : hop; i < length; ++i) piece[i] = window[i] * signal[(slice - 1) * hop + i];
    const std::vector<Complex>& bins = fourier.transform(piece);
    for (long bin = 0; bin < hop; ++bin) {
      if (bands[bin] >= 0 && bands[bin] < kBands)
        energies[bands[bin]][slice] += 4 * std::norm(bins[bin]) / static_cast<double>(length);
    }
  }
  return energies;
}

struct Burst {
  double energy = 0;
  double moment = 0;  // In slices.
};

// From the start until the band first sinks into the noise that it ends in.
Burst burst_in(const std::vector<double>& energies) {
  const double floor = median({energies.end() - 1 - std::ssize(energies) / 5, energies.end()});
  Burst burst;
  std::size_t count = 0;
  for (int quiet = 0; count < energies.size() && quiet < 3; ++count) {
    quiet = energies[count] < 2 * floor ? quiet + 1 : 0;
    burst.energy += energies[count] - floor;
    burst.moment += (energies[count] - floor) * std::max(0.3, static_cast<double>(count));
  }
  return burst.energy > 3 * floor * static_cast<double>(count) ? burst : Burst{};
}

// In each third octave the poles have the residual's energy and mean time, less the steady noise. No band
// gets more than the model lacks of the whole.
std::vector<Pole> imitate_residual(const Signals& residual, const Signals& whole, const Signals& model,
                                   double rate_hz) {
  constexpr double kMostInBand = 24;
  const std::size_t length = residual.front().size();
  Fourier fourier(std::bit_ceil(static_cast<std::size_t>(0.06 * rate_hz) + 16));
  if (length < 2 * fourier.length()) return {};
  std::vector<std::vector<Burst>> bursts(kBands);
  double faintest = 0;
  for (std::size_t channel = 0; channel < residual.size(); ++channel) {
    const std::vector<std::vector<double>> energies = band_energies(residual[channel], fourier, rate_hz);
    const std::vector<std::vector<double>> wanted = band_energies(whole[channel], fourier, rate_hz);
    const std::vector<std::vector<double>> given = band_energies(model[channel], fourier, rate_hz);
    for (int band = 0; band < kBands; ++band) {
      const Burst burst = burst_in(energies[band]);
      const double total = std::reduce(wanted[band].begin(), wanted[band].end());
      const double room = std::max(0.0, 1.1 * total - std::reduce(given[band].begin(), given[band].end()));
      const double share = burst.energy > room ? room / burst.energy : 1;
      bursts[band].push_back({share * burst.energy, share * burst.moment});
      faintest += 1e-5 * total;
    }
  }
  std::mt19937 generator(1756);
  std::vector<Pole> all;
  for (int band = 0; band < kBands && edge_hz(band + 1) < rate_hz / 2; ++band) {
    Burst sum;
    for (const Burst& burst : bursts[band]) sum = {sum.energy + burst.energy, sum.moment + burst.moment};
    if (!(sum.energy > faintest)) continue;
    const double span = 2 * pi * (edge_hz(band + 1) - edge_hz(band)) / rate_hz;
    // Lines that were wider than a part of the band would spill out of it.
    const double decay = std::clamp(
        decay_for_mean_time(sum.moment / sum.energy * static_cast<double>(fourier.length()) / 2, length),
        1 / static_cast<double>(length), span / 12);
    std::vector<Pole> poles(static_cast<std::size_t>(std::min(kMostInBand, span / decay / 3)));
    for (std::size_t i = 0; i < poles.size(); ++i) {
      const double place = (static_cast<double>(i) + uniform(generator)) / static_cast<double>(poles.size());
      poles[i].s = {-decay, 2 * pi * edge_hz(band + 0.05 + 0.9 * place) / rate_hz};
    }
    for (const Burst& burst : bursts[band]) {
      std::vector<Pole> alone = poles;
      for (Pole& pole : alone) pole.amplitude = {std::polar(1.0, 2 * pi * uniform(generator))};
      const double gain = std::sqrt(burst.energy / joint_energy(alone, length));
      for (std::size_t i = 0; i < poles.size(); ++i)
        poles[i].amplitude.push_back(gain * alone[i].amplitude[0]);
    }
    all.insert(all.end(), poles.begin(), poles.end());
  }
  return all;
}

}  // namespace

std::vector<Pole> imitate_rest(const Recording& recording, const Strike& strike,
                               const std::vector<Pole>& found, const std::vector<LineGroup>& groups) {
  const AttackStretch attack(recording, strike);
  std::vector<Pole> played;
  std::vector<Pole> rest;
  for (const LineGroup& group : groups) {
    for (const Pole& pole : group.poles) {
      played.push_back(attack.from_onset(pole));
      if (const std::optional<Pole> swell = attack.swell_of(pole)) rest.push_back(*swell);
    }
  }
  played.insert(played.end(), rest.begin(), rest.end());
  const Signals whole = signals_of(recording, strike.onset, strike.end);
  Signals model(whole.size(), std::vector<double>(strike.end - strike.onset));
  Signals residual = signals_of(recording, strike.free, strike.end);
  for (std::size_t channel = 0; channel < whole.size(); ++channel) {
    subtract(played, channel, model[channel]);
    subtract(found, channel, residual[channel]);
    std::vector<double> early(strike.is_clipped ? 0 : strike.free - strike.onset);
    for (std::size_t i = 0; i < early.size(); ++i) early[i] = whole[channel][i] + model[channel][i];
    residual[channel].insert(residual[channel].begin(), early.begin(), early.end());
  }
  std::ranges::move(imitate_residual(residual, whole, model, recording.rate_hz), std::back_inserter(rest));
  return rest;
}

}  // namespace chladni
