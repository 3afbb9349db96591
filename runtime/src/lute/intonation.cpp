#include "lute/intonation.hpp"

namespace chladni {
namespace {

constexpr double kStepsInSemitone = 4;

}  // namespace

Yielding::Yielding(const BodyModes& body, std::size_t key, double share, double lowest_hz) {
  constexpr double kSemitones = 64;
  std::vector<double> weights;
  for (std::size_t mode = 0; mode < body.modes.size(); ++mode) {
    double shape = 0;
    for (std::size_t port = 0; port < body.ports(); ++port) shape += share * body.keys(key, port) * body.shapes(mode, port);
    weights.push_back(shape * shape * body.modes[mode].gain);
  }
  for (double step = 0; step <= kSemitones * kStepsInSemitone; ++step) {
    // A little growth keeps a lossless resonance finite.
    const std::complex<double> z =
        std::exp(std::complex<double>(1, 2 * std::numbers::pi * lowest_hz * std::exp2(step / kStepsInSemitone / 12)) / body.rate_hz);
    double sum = 0;
    for (std::size_t mode = 0; mode < weights.size(); ++mode) sum += weights[mode] * body.modes[mode].oscillator.response(z).real();
    values_.push_back(static_cast<float>(sum));
  }
}

double Yielding::at(double semitones) const {
  if (values_.empty()) return 0;
  const double place = std::clamp(semitones * kStepsInSemitone, 0.0, static_cast<double>(values_.size()) - 1.001);
  const std::size_t before = static_cast<std::size_t>(place);
  return std::lerp(values_[before], values_[before + 1], place - static_cast<double>(before));
}

}  // namespace chladni
