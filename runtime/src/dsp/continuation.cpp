#include "dsp/body_modes.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <span>

#include "dsp/oscillator.hpp"
#include "dsp/uniform.hpp"

namespace chladni {
namespace {

// The top of the computed band.
struct Sample {
  std::size_t first = 0;
  double count = 0;
  double modes_per_hz = 0;
  double loss_factor = 0;
  std::vector<double> pressure_per_velocity;  // For each listener, the root mean square.
};

std::complex<double> spectrum_at(std::span<const float> kernel, double angle) {
  const std::complex<double> step = std::polar(1.0, angle);
  std::complex<double> sum;
  for (const float tap : kernel) sum = sum * step + static_cast<double>(tap);
  return sum;
}

Sample sample_top(const ModalDatabase& database) {
  const ModeSet& modes = database.elastic;
  const std::size_t listeners = database.listeners.size();
  const std::size_t count = std::min(modes.size(), std::max<std::size_t>(8, modes.size() / 5));
  Sample sample{modes.size() - count, static_cast<double>(count), 0, 0, std::vector<double>(listeners)};
  const double top_hz = modes.frequency_hz.back();
  const double from_hz = sample.first > 0 ? modes.frequency_hz[sample.first - 1] : 0;
  sample.modes_per_hz = sample.count / std::max(top_hz - from_hz, 0.02 * top_hz);
  for (std::size_t mode = sample.first; mode < modes.size(); ++mode) {
    const double omega = kTwoPi * modes.frequency_hz[mode];
    sample.loss_factor += modes.loss_factor[mode] / sample.count;
    for (std::size_t listener = 0; listener < listeners; ++listener) {
      const std::span<const float> kernel =
          std::span(modes.kernel)
              .subspan((mode * listeners + listener) * database.kernel_taps, database.kernel_taps);
      sample.pressure_per_velocity[listener] +=
          std::norm(omega * spectrum_at(kernel, omega / database.kernel_rate_hz)) / sample.count;
    }
  }
  for (double& pressure : sample.pressure_per_velocity) pressure = std::sqrt(pressure);
  return sample;
}

// A burst of a few periods, at a random delay and phase, with the given gain at its own frequency.
void add_kernel(double angle, double gain, std::size_t taps, std::mt19937& generator,
                std::vector<float>& kernels) {
  const double length = std::min(4 * kTwoPi / angle, static_cast<double>(taps));
  const double start = uniform(generator) * (static_cast<double>(taps) - length);
  const double phase = kTwoPi * uniform(generator);
  std::vector<float> burst(taps);
  for (std::size_t tap = 0; tap < taps; ++tap) {
    const double time = static_cast<double>(tap) + 0.5 - start;
    if (time < 0 || time > length) continue;
    burst[tap] = static_cast<float>((1 - std::cos(kTwoPi * time / length)) * std::cos(angle * time + phase));
  }
  const double scale = gain / std::max(std::abs(spectrum_at(burst, angle)), 0.1 * length);
  for (const float tap : burst) kernels.push_back(static_cast<float>(scale * tap));
}

}  // namespace

ModeSet continue_modes(const ModalDatabase& database, double top_hz) {
  const ModeSet& computed = database.elastic;
  ModeSet modes;
  if (computed.size() == 0) return modes;
  const Sample sample = sample_top(database);
  const std::size_t ports = database.ports.size();
  std::mt19937 generator(1787);
  for (double from_hz = computed.frequency_hz.back();;) {
    const double width_hz =
        std::max(1 / sample.modes_per_hz, from_hz * std::clamp(sample.loss_factor / 2, 0.006, 0.02));
    const double frequency_hz = from_hz + width_hz * (0.25 + 0.5 * uniform(generator));
    if (frequency_hz > top_hz) return modes;
    from_hz += width_hz;
    modes.frequency_hz.push_back(frequency_hz);
    modes.loss_factor.push_back(sample.loss_factor);
    modes.label.emplace_back(kStatisticalLabel);

    // A sum of the sampled shapes with random signs has their covariance.
    const float weight = static_cast<float>(std::sqrt(sample.modes_per_hz * width_hz / sample.count));
    modes.port_shape.resize(modes.size() * ports);
    for (std::size_t mode = sample.first; mode < computed.size(); ++mode) {
      const float signed_weight = uniform(generator) < 0.5 ? -weight : weight;
      for (std::size_t port = 0; port < ports; ++port) {
        modes.port_shape[(modes.size() - 1) * ports + port] +=
            signed_weight * computed.port_shape[mode * ports + port];
      }
    }
    const double omega = kTwoPi * frequency_hz;
    for (const double pressure : sample.pressure_per_velocity) {
      add_kernel(omega / database.kernel_rate_hz, pressure / omega, database.kernel_taps, generator,
                 modes.kernel);
    }
  }
}

}  // namespace chladni
