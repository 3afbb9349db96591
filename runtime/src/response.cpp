#include "chladni/response.hpp"

#include "dsp/oscillator.hpp"

namespace chladni {
namespace {

using Complex = std::complex<double>;
// The displacement of a mode for a unit force at a port.
Complex amplitude(const ModalDatabase& database, const ModeSet& modes, std::size_t mode, std::size_t port,
                  double omega) {
  const double own = kTwoPi * modes.frequency_hz[mode];
  const double shape = modes.port_shape[mode * database.ports.size() + port];
  return shape / Complex(own * own - omega * omega, modes.loss_factor[mode] * own * omega);
}

std::vector<Complex> tap_delays(const ModalDatabase& database, std::size_t listener, double omega) {
  std::vector<Complex> delays(database.kernel_taps);
  for (std::size_t tap = 0; tap < delays.size(); ++tap)
    delays[tap] = std::polar(1.0, -omega * (database.listeners[listener].delay_s +
                                            static_cast<double>(tap) / database.kernel_rate_hz));
  return delays;
}

// Of the filter of a mode or a port, among `filters` that are [row][listener][tap].
Complex transform(const ModalDatabase& database, const std::vector<float>& filters, std::size_t row,
                  std::size_t listener, const std::vector<Complex>& delays) {
  const float* taps = filters.data() + (row * database.listeners.size() + listener) * delays.size();
  Complex sum;
  for (std::size_t tap = 0; tap < delays.size(); ++tap) sum += static_cast<double>(taps[tap]) * delays[tap];
  return sum;
}

}  // namespace

Complex mobility(const ModalDatabase& database, std::size_t from, std::size_t to, double frequency_hz) {
  const double omega = kTwoPi * frequency_hz;
  Complex displacement;
  for (const ModeSet* modes : {&database.rigid, &database.elastic}) {
    for (std::size_t mode = 0; mode < modes->size(); ++mode) {
      const double shape = modes->port_shape[mode * database.ports.size() + to];
      displacement += shape * amplitude(database, *modes, mode, from, omega);
    }
  }
  return Complex(0, omega) * displacement;
}

Complex mode_radiation(const ModalDatabase& database, const ModeSet& modes, std::size_t mode,
                       std::size_t listener, double frequency_hz) {
  return transform(database, modes.kernel, mode, listener,
                   tap_delays(database, listener, kTwoPi * frequency_hz));
}

Complex pressure_response(const ModalDatabase& database, std::size_t from, std::size_t listener,
                          double frequency_hz) {
  const double omega = kTwoPi * frequency_hz;
  const std::vector<Complex> delays = tap_delays(database, listener, omega);
  Complex sum;
  for (const ModeSet* modes : {&database.rigid, &database.elastic, &database.diffuse}) {
    for (std::size_t mode = 0; mode < modes->size(); ++mode)
      sum += transform(database, modes->kernel, mode, listener, delays) *
             amplitude(database, *modes, mode, from, omega);
  }
  const Complex direct =
      database.direct.empty() ? 0 : transform(database, database.direct, from, listener, delays);
  return direct - omega * omega * sum;
}

Complex ringing_pressure(const ModalDatabase& database, const ModeSet& modes, std::size_t mode,
                         std::size_t listener) {
  const Complex pole = pole_of(modes.frequency_hz[mode], modes.loss_factor[mode]);
  const float* kernel =
      modes.kernel.data() + (mode * database.listeners.size() + listener) * database.kernel_taps;
  Complex sum;
  for (std::size_t tap = 0; tap < database.kernel_taps; ++tap)
    sum += static_cast<double>(kernel[tap]) *
           std::exp(-pole * (static_cast<double>(tap) / database.kernel_rate_hz));
  return sum * pole * pole / Complex(0, pole.imag());
}

Complex pole_of(double frequency_hz, double loss_factor) {
  return kTwoPi * frequency_hz * Complex(-loss_factor / 2, std::sqrt(1 - loss_factor * loss_factor / 4));
}

}  // namespace chladni
