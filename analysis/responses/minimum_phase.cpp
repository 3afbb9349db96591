// A passive body's response at its driving point has neither poles nor zeros in the right half plane, so its
// phase is the Hilbert transform of its log magnitude. That is taken here by folding the cepstrum.
#include <algorithm>
#include <bit>

#include "analysis/responses/measured_spectra.hpp"

namespace chladni {
namespace {

// The logarithm of a receptance's magnitude, at any frequency. Beyond the band its slope over log frequency
// bends smoothly to that of a spring below, and to one between a dashpot's and a mass's above. Being wrong
// about the latter adds a phase nearly in proportion to frequency, which is then removed like any delay.
class LogReceptance {
 public:
  LogReceptance(const std::vector<double>& grid, const std::vector<Complex>& mobility) : grid_(grid) {
    const double floor =
        1e-6 * std::abs(std::ranges::max(mobility, {}, [](Complex value) { return std::norm(value); }));
    for (std::size_t i = 0; i < grid.size(); ++i)
      logs_.push_back(std::log((std::max(std::abs(mobility[i]), floor) + 1e-300) / grid[i]));
    const std::size_t last = grid.size() - 1;
    const std::size_t reach = 4 + grid.size() / 100;
    low_slope_ = slope_between(0, reach);
    high_slope_ = slope_between(last - reach, last);
  }

  [[nodiscard]] double at(double frequency_hz) const {
    constexpr double kFarSlope = -1.5;
    constexpr double kBend = 6;
    if (frequency_hz <= grid_.front())
      return logs_.front() - low_slope_ / 2 * (1 - std::pow(frequency_hz / grid_.front(), 2));
    if (const double ratio = frequency_hz / grid_.back(); ratio >= 1)
      return logs_.back() + kFarSlope * std::log(ratio) +
             (high_slope_ - kFarSlope) / kBend * (1 - std::pow(ratio, -kBend));
    // The cubic through four lines, as a peak may span only a few.
    const std::size_t after = std::ranges::lower_bound(grid_, frequency_hz) - grid_.begin();
    const std::size_t first = std::clamp<std::size_t>(after, 2, grid_.size() - 2) - 2;
    double sum = 0;
    for (std::size_t i = first; i < first + 4; ++i) {
      double term = logs_[i];
      for (std::size_t j = first; j < first + 4; ++j)
        term *= j == i ? 1 : (frequency_hz - grid_[j]) / (grid_[i] - grid_[j]);
      sum += term;
    }
    return sum;
  }

 private:
  [[nodiscard]] double slope_between(std::size_t from, std::size_t to) const {
    return std::clamp((logs_[to] - logs_[from]) / std::log(grid_[to] / grid_[from]), -8.0, 8.0);
  }

  const std::vector<double>& grid_;
  std::vector<double> logs_;
  double low_slope_ = 0;
  double high_slope_ = 0;
};

}  // namespace

void restore_phase(ResponseSpectrum& spectrum, const std::vector<double>& frequency_hz) {
  const std::vector<Complex> mobility = as_mobility(spectrum, frequency_hz);
  const LogReceptance logs(frequency_hz, mobility);
  double finest_hz = frequency_hz.back();
  for (std::size_t i = 1; i < frequency_hz.size(); ++i)
    finest_hz = std::min(finest_hz, frequency_hz[i] - frequency_hz[i - 1]);
  const double rate_hz = 8 * frequency_hz.back();
  const std::size_t length = std::bit_ceil(static_cast<std::size_t>(std::min(4 * rate_hz / finest_hz, 2e6)));
  const double step_hz = rate_hz / static_cast<double>(length);
  std::vector<double> signal;
  for (std::size_t i = 0; i < length; ++i)
    signal.push_back(logs.at(step_hz * static_cast<double>(std::min(i, length - i))));
  Fourier fourier(length);
  const std::vector<Complex> cepstrum = fourier.transform(signal);
  std::ranges::fill(signal, 0);
  for (std::size_t i = 1; i < length / 2; ++i)
    signal[i] = 2 * cepstrum[i].real() / static_cast<double>(length);
  const std::vector<Complex>& bins = fourier.transform(signal);
  for (std::size_t i = 0; i < mobility.size(); ++i) {
    const double place = frequency_hz[i] / step_hz;
    const std::size_t bin = static_cast<std::size_t>(place);
    const double phase = std::lerp(bins[bin].imag(), bins[bin + 1].imag(), place - static_cast<double>(bin));
    spectrum.values[i] = std::polar(std::abs(mobility[i]), pi / 2 + phase);
  }
  spectrum.quantity = Quantity::kVelocity;
  spectrum.has_phase = true;
  spectrum.delay_s.reset();
}

}  // namespace chladni
