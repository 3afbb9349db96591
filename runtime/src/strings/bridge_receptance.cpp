#include "strings/bridge_receptance.hpp"

namespace chladni {
namespace {

constexpr double kStepsInSemitone = 4;
// The ear weighs the start of a note most, as if it decayed this much faster.
constexpr double kWindowPerS = 2;

}  // namespace

BridgeReceptance::BridgeReceptance(const BodyModes& body, std::size_t key, double share, double lowest_hz)
    : lowest_hz_(lowest_hz) {
  constexpr double kSemitones = 64;
  std::vector<double> weights;
  for (std::size_t mode = 0; mode < body.modes.size(); ++mode) {
    const double shape = share * body.shape_under(key, mode);
    weights.push_back(shape * shape * body.modes[mode].gain);
  }
  const auto receptance = [&](double frequency_hz) {
    const std::complex<double> z = sampled(frequency_hz, kWindowPerS, body.rate_hz);
    std::complex<double> sum;
    for (std::size_t mode = 0; mode < weights.size(); ++mode)
      sum += weights[mode] * body.modes[mode].oscillator.response(z);
    return sum;
  };
  for (double step = 0; step <= kSemitones * kStepsInSemitone; ++step) {
    const double frequency_hz = lowest_hz * std::exp2(step / kStepsInSemitone / 12);
    const std::complex<double> here = receptance(frequency_hz);
    points_.push_back({std::complex<float>(here),
                       std::complex<float>((receptance(1.0001 * frequency_hz) - here) / 0.0001)});
  }
}

// At a share x above the pitch, the partial's amplitude is 1 / |x - stiffening / 2 + weight * receptance / 2
// - j loss|. That is to be largest at x = 0.
double BridgeReceptance::stiffening(double semitones, double bridge_weight) const {
  if (points_.empty()) return 0;
  const double place =
      std::clamp(semitones * kStepsInSemitone, 0.0, static_cast<double>(points_.size()) - 1.001);
  const std::size_t before = static_cast<std::size_t>(place);
  const auto between = [&](std::complex<float> Point::*field) {
    const std::complex<double> first = points_[before].*field;
    return bridge_weight / 2 *
           (first + (place - static_cast<double>(before)) *
                        (std::complex<double>(points_[before + 1].*field) - first));
  };
  const std::complex<double> shift = between(&Point::receptance);
  const std::complex<double> slope = between(&Point::slope);
  const double width =
      shift.imag() - kWindowPerS / (2 * std::numbers::pi * lowest_hz_ * std::exp2(semitones / 12));
  return std::clamp(2 * (shift.real() + width * slope.imag() / std::max(0.5, 1 + slope.real())), -0.05, 0.05);
}

}  // namespace chladni
