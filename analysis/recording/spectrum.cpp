#include "analysis/recording/spectrum.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "analysis/fourier.hpp"
#include "analysis/median.hpp"

namespace chladni {
namespace {

// Of all channels, through a Hann window.
class PowerSpectrum {
 public:
  PowerSpectrum(const Recording& recording, std::size_t first, std::size_t length) {
    Fourier fourier(std::bit_ceil(2 * length));
    step_hz_ = recording.rate_hz / static_cast<double>(fourier.length());
    resolution_hz_ = recording.rate_hz / static_cast<double>(length);
    powers_.resize(fourier.length() / 2);
    std::vector<double> piece(length);
    for (const std::vector<float>& channel : recording.channels) {
      for (std::size_t i = 0; i < length; ++i)
        piece[i] =
            channel[first + i] *
            std::pow(std::sin(std::numbers::pi * static_cast<double>(i) / static_cast<double>(length)), 2);
      const std::vector<Complex>& bins = fourier.transform(piece);
      for (std::size_t bin = 0; bin < powers_.size(); ++bin) powers_[bin] += std::norm(bins[bin]);
    }
  }

  // The peaks that stand out of the spectrum around them, and over all else within their own width.
  [[nodiscard]] SpectralLines lines(const std::vector<double>& steady_hz) const {
    constexpr double kLowestHz = 24;
    constexpr double kProminence = 20;
    constexpr double kFaintestShare = 1e-6;
    const std::size_t first = bin_at(std::max(kLowestHz, 3 * resolution_hz_));
    const double faintest = kFaintestShare * powers_[highest_bin(hz_at(first), 20000)];
    SpectralLines found;
    for (std::size_t bin = first; bin < bin_at(20000); ++bin) {
      if (!(powers_[bin] > std::max({faintest, powers_[bin - 1], powers_[bin + 1]}))) continue;
      const double hz = hz_at(bin);
      const double width_hz = std::max(3 * resolution_hz_, 0.004 * hz);
      const auto is_near = [&](double other_hz) { return std::abs(other_hz - hz) < resolution_hz_; };
      if (highest_bin(hz - width_hz, hz + width_hz) == bin && std::ranges::none_of(steady_hz, is_near) &&
          powers_[bin] > kProminence * floor_around(hz))
        found.push_back({crest_hz(bin), powers_[bin]});
    }
    return found;
  }

  [[nodiscard]] double peak_hz(double from_hz, double to_hz) const {
    return crest_hz(highest_bin(from_hz, to_hz));
  }
  [[nodiscard]] double resolution_hz() const { return resolution_hz_; }
  [[nodiscard]] double energy() const {
    const std::span<const double> audible = band(40, 20000);
    return std::reduce(audible.begin(), audible.end());
  }

  // Of what lies between the lines. The power of noise in a bin has a median of ln 2 times its mean.
  [[nodiscard]] double noise_energy(double from_hz, double to_hz) const {
    constexpr double kBandHz = 500;
    double sum = 0;
    for (int i = 0; from_hz + i * kBandHz < to_hz; ++i) {
      const std::span<const double> bins = band(from_hz + i * kBandHz, from_hz + (i + 1) * kBandHz);
      sum += median({bins.begin(), bins.end()}) * static_cast<double>(bins.size()) / std::numbers::ln2;
    }
    return sum;
  }

 private:
  [[nodiscard]] double hz_at(std::size_t bin) const { return static_cast<double>(bin) * step_hz_; }
  [[nodiscard]] std::size_t bin_at(double hz) const {
    return static_cast<std::size_t>(
        std::clamp(std::round(hz / step_hz_), 1.0, static_cast<double>(powers_.size() - 2)));
  }
  [[nodiscard]] std::span<const double> band(double from_hz, double to_hz) const {
    return std::span(powers_).subspan(bin_at(from_hz),
                                      bin_at(std::max(from_hz, to_hz)) - bin_at(from_hz) + 1);
  }
  [[nodiscard]] std::size_t highest_bin(double from_hz, double to_hz) const {
    return &*std::ranges::max_element(band(from_hz, to_hz)) - powers_.data();
  }
  [[nodiscard]] double floor_around(double hz) const {
    const double reach_hz = std::max(20 * resolution_hz_, std::min(0.1 * hz, 150 * resolution_hz_));
    const std::span<const double> bins = band(hz - reach_hz, hz + reach_hz);
    return median({bins.begin(), bins.end()});
  }
  // By a parabola through three levels.
  [[nodiscard]] double crest_hz(std::size_t bin) const {
    const double rise = std::log(powers_[bin] / powers_[bin - 1]);
    const double fall = std::log(powers_[bin] / powers_[bin + 1]);
    const bool is_crest = rise > 0 && fall > 0 && std::isfinite(rise + fall);
    return hz_at(bin) + (is_crest ? 0.5 * step_hz_ * (rise - fall) / (rise + fall) : 0);
  }

  double step_hz_ = 0;
  double resolution_hz_ = 0;
  std::vector<double> powers_;
};

std::size_t frames_in(const Recording& recording, double seconds) {
  return std::max<std::size_t>(16, static_cast<std::size_t>(seconds * recording.rate_hz));
}

// Of all channels, about their means.
double energy_in(const Recording& recording, std::size_t first, std::size_t length) {
  double energy = 0;
  for (const std::vector<float>& channel : recording.channels) {
    const std::span<const float> piece = std::span(channel).subspan(first, length);
    const double mean = std::reduce(piece.begin(), piece.end(), 0.0) / static_cast<double>(length);
    for (const float sample : piece) energy += std::pow(sample - mean, 2);
  }
  return energy;
}

// Until the sound is 30 dB down for good.
std::size_t loud_frames(const Recording& recording, const Strike& strike) {
  const std::size_t most = std::min(strike.end - strike.free, frames_in(recording, 1.2));
  const std::size_t step = frames_in(recording, 0.025);
  double loudest = 0;
  std::size_t loud = frames_in(recording, 0.2);
  for (std::size_t first = 0; first + step <= most; first += step) {
    const double energy = energy_in(recording, strike.free + first, step);
    loudest = std::max(loudest, energy);
    if (energy > 1e-3 * loudest) loud = std::max(loud, first + step);
  }
  return std::min(loud, most);
}

// A head that moves far is stretched, and so starts sharp. Two neighbouring modes of which the upper dies
// first would make one step, and not a steady fall.
double glide_of(const Recording& recording, const Strike& strike, std::size_t length, double line_hz) {
  constexpr double kFewestPeriods = 5;
  std::array<double, 3> peaks_hz{};
  for (std::size_t i = 0; i < peaks_hz.size(); ++i) {
    const PowerSpectrum spectrum(recording, strike.free + std::array{0UL, length / 8, length / 2}.at(i),
                                 length / 4);
    if (line_hz < kFewestPeriods * spectrum.resolution_hz()) return 0;
    peaks_hz.at(i) = spectrum.peak_hz(0.92 * line_hz, 1.2 * line_hz);
  }
  const double fall_hz = peaks_hz[0] - peaks_hz[2];
  const bool is_gradual = std::min(peaks_hz[0] - peaks_hz[1], peaks_hz[1] - peaks_hz[2]) > 0.15 * fall_hz;
  return is_gradual && fall_hz > 0 ? fall_hz / line_hz : 0;
}

double rattle_of(const Recording& recording, const Strike& strike) {
  const std::size_t first = strike.free + frames_in(recording, 0.02);
  const std::size_t length = frames_in(recording, 0.08);
  if (first + 2 * length > strike.end) return 0;
  const PowerSpectrum early(recording, first, length);
  const PowerSpectrum late(recording, strike.end - length, length);
  return (early.noise_energy(1500, 10000) - 2 * late.noise_energy(1500, 10000)) / (early.energy() + 1e-300);
}

}  // namespace

Timbre timbre_of(const Recording& recording, const Strike& strike, const std::vector<double>& steady_hz) {
  constexpr double kStrongShare = 0.1;
  const std::size_t length = loud_frames(recording, strike);
  Timbre timbre{PowerSpectrum(recording, strike.free, length).lines(steady_hz),
                PowerSpectrum(recording, strike.free, length / 4).lines(steady_hz)};
  if (timbre.lines.empty()) return timbre;
  const double strongest = std::ranges::max(timbre.lines, {}, &SpectralLine::energy).energy;
  timbre.lowest_hz = std::ranges::find_if(timbre.lines, [strongest](const SpectralLine& line) {
                       return line.energy >= kStrongShare * strongest;
                     })->frequency_hz;
  timbre.glide = glide_of(recording, strike, length, timbre.lowest_hz);
  timbre.rattle = rattle_of(recording, strike);
  const std::size_t third = (strike.end - strike.free) / 3;
  timbre.dies_away =
      energy_in(recording, strike.free, third) > 1.4 * energy_in(recording, strike.end - third, third);
  return timbre;
}

const SpectralLine* strongest_near(const SpectralLines& lines, double frequency_hz, double share) {
  const SpectralLine* best = nullptr;
  for (const SpectralLine& line : lines) {
    if (std::abs(line.frequency_hz / frequency_hz - 1) <= share &&
        (best == nullptr || line.energy > best->energy))
      best = &line;
  }
  return best;
}

}  // namespace chladni
