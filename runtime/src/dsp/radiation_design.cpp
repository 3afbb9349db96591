#include "dsp/radiation_design.hpp"

#include <algorithm>

#include "dsp/lowpass.hpp"

namespace chladni {
namespace {

using Complex = std::complex<double>;

// The acceleration of a mode after a unit impulse is a unit impulse, and then Re(residue exp(pole t)).
// Here it is sampled at the kernels' rate, as weights that sum like the integral.
struct Acceleration {
  Complex step;
  Complex residue;
  double instant = 1;

  Acceleration(const Oscillator& oscillator, double samples_per_tap) {
    if (oscillator.angle == 0) return;
    const Complex pole = samples_per_tap * Complex(-oscillator.decay, oscillator.angle);
    step = std::exp(pole);
    residue = pole * pole / Complex(0, pole.imag());
    // A steady force leaves no acceleration. Making that exact is the end correction of the sum.
    instant = -(residue * step / (1.0 - step)).real();
  }
};

void add_direct(const ModalDatabase& database, const BodyModes& body, std::size_t listener,
                Matrix& of_ports) {
  if (database.direct.empty()) return;
  Matrix of_places(of_ports.rows(), database.ports.size());
  for (std::size_t place = 0; place < database.ports.size(); ++place) {
    const float* taps =
        &database.direct[(place * database.listeners.size() + listener) * database.kernel_taps];
    for (std::size_t tap = 0; tap < database.kernel_taps; ++tap) of_places(tap, place) = taps[tap];
  }
  of_ports.add_product(of_places, body.places);
}

// `start_s` is the time of the first output sample, from the kernels' first tap.
ListenerDesign design_listener(const ModalDatabase& database, const BodyModes& body, std::size_t listener,
                               double start_s, std::size_t length) {
  const Lowpass lowpass(body.rate_hz);
  const double tap_rate = database.kernel_rate_hz;
  const std::size_t taps = database.kernel_taps;
  const double end_s = start_s + static_cast<double>(length) / body.rate_hz;
  const std::size_t fine_length = 1 + static_cast<std::size_t>((end_s + lowpass.reach_s()) * tap_rate);

  ListenerDesign design;
  Matrix of_modes(fine_length, body.modes.size());
  for (std::size_t index = 0; index < body.modes.size(); ++index) {
    const BodyMode& mode = body.modes[index];
    const float* kernel = mode.kernels + listener * taps;
    const Acceleration acceleration(mode.oscillator, body.rate_hz / tap_rate);
    Complex ringing;
    Complex after_kernel;
    for (std::size_t tap = 0; tap < fine_length; ++tap) {
      const double weight = tap < taps ? kernel[tap] : 0;
      of_modes(tap, index) = acceleration.instant * weight + ringing.real();
      ringing = (ringing + weight * acceleration.residue) * acceleration.step;
      if (tap + 1 == taps) after_kernel = ringing;
    }
    const double wait = (end_s - static_cast<double>(taps) / tap_rate) * body.rate_hz;
    const Complex at_end =
        after_kernel * std::exp(wait * Complex(-mode.oscillator.decay, mode.oscillator.angle));
    design.tails.push_back(mode.oscillator.tail_for(at_end * tap_rate / (body.rate_hz * mode.gain)));
  }

  Matrix of_ports = of_modes * body.shapes;
  add_direct(database, body, listener, of_ports);
  design.head = Matrix(length, body.ports());
  for (std::size_t n = 0; n < length; ++n) {
    const double time_s = start_s + static_cast<double>(n) / body.rate_hz;
    lowpass.for_each_tap(time_s, tap_rate, fine_length, [&](std::size_t tap, double per_s) {
      const double weight = per_s / body.rate_hz;
      for (std::size_t port = 0; port < body.ports(); ++port)
        design.head(n, port) += weight * of_ports(tap, port);
    });
  }
  return design;
}

}  // namespace

long filter_start(const Listener& listener, double rate_hz) {
  return std::lround(std::floor((listener.delay_s - Lowpass(rate_hz).reach_s()) * rate_hz));
}

RadiationDesign design_radiation(const ModalDatabase& database, const BodyModes& body) {
  const double reach_s = Lowpass(body.rate_hz).reach_s();
  const double span_s = static_cast<double>(database.kernel_taps) / database.kernel_rate_hz + 2 * reach_s;
  const std::size_t length = 2 + static_cast<std::size_t>(span_s * body.rate_hz);
  std::vector<long> starts;
  for (const Listener& listener : database.listeners) starts.push_back(filter_start(listener, body.rate_hz));
  RadiationDesign design;
  design.advance = starts.empty() ? 0 : std::ranges::min(starts);
  design.spread = std::lround(reach_s * body.rate_hz);
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const double start_s = static_cast<double>(starts[i]) / body.rate_hz - database.listeners[i].delay_s;
    design.listeners.push_back(design_listener(database, body, i, start_s, length));
    design.listeners.back().delay = starts[i] - design.advance;
  }
  return design;
}

}  // namespace chladni
