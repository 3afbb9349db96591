#include "analysis/recording/pole.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace chladni {
namespace {

// Without loss for a small s.
Complex exp_minus_one(Complex s) {
  return {std::expm1(s.real()) * std::cos(s.imag()) - 2 * std::pow(std::sin(s.imag() / 2), 2),
          std::exp(s.real()) * std::sin(s.imag())};
}

void subtract_ringing(Complex s, Complex amplitude, std::vector<double>& signal) {
  constexpr std::size_t kRun = 256;
  constexpr double kNepersToNothing = 15;
  std::array<double, kRun> real{};
  std::array<double, kRun> imaginary{};
  const Complex step = std::exp(s);
  Complex power = 1;
  for (std::size_t i = 0; i < kRun; ++i, power *= step) {
    real[i] = power.real();
    imaginary[i] = power.imag();
  }
  for (std::size_t first = 0;
       first < signal.size() && -s.real() * static_cast<double>(first) < kNepersToNothing;
       first += kRun, amplitude *= power) {
    const std::size_t count = std::min(kRun, signal.size() - first);
    for (std::size_t i = 0; i < count; ++i)
      signal[first + i] -= amplitude.real() * real[i] - amplitude.imag() * imaginary[i];
  }
}

}  // namespace

Signals signals_of(const Recording& recording, std::size_t first, std::size_t end) {
  Signals signals;
  for (const std::vector<float>& channel : recording.channels)
    signals.emplace_back(&channel[first], channel.data() + end);
  return signals;
}

double sum_of_squares(const Signals& signals) {
  double sum = 0;
  for (const std::vector<double>& signal : signals)
    sum += std::inner_product(signal.begin(), signal.end(), signal.begin(), 0.0);
  return sum;
}

double Pole::energy(std::size_t length) const { return joint_energy({this, 1}, length); }

Complex geometric_sum(Complex s, std::size_t length) {
  const double count = static_cast<double>(length);
  return std::abs(s) * count < 1e-12 ? count : exp_minus_one(s * count) / exp_minus_one(s);
}

double joint_energy(std::span<const Pole> poles, std::size_t length) {
  double energy = 0;
  for (const Pole& a : poles) {
    for (const Pole& b : poles) {
      const Complex overlap = geometric_sum(a.s + std::conj(b.s), length);
      for (std::size_t channel = 0; channel < a.amplitude.size(); ++channel)
        energy += (a.amplitude[channel] * std::conj(b.amplitude[channel]) * overlap).real();
    }
  }
  return energy;
}

double decay_for_mean_time(double mean_time, std::size_t length) {
  const double count = static_cast<double>(length);
  double low = 1e-4 / count;
  double high = 1;
  for (int step = 0; step < 40; ++step) {
    const double rate = std::sqrt(low * high);
    (1 / rate - count / std::expm1(rate * count) > mean_time ? low : high) = rate;
  }
  return low / 2;
}

void subtract(std::span<const Pole> poles, std::size_t channel, std::vector<double>& signal) {
  for (const Pole& pole : poles) subtract_ringing(pole.s, pole.amplitude[channel], signal);
}

}  // namespace chladni
