#include "analysis/radiation_kernels.hpp"

#include <numbers>

#include "chladni/response.hpp"

namespace chladni {

void set_ringing_taps(ModalDatabase& database, ModeSet& modes, std::size_t mode, std::size_t listener,
                      std::size_t tap, double first, double second) {
  const std::size_t listeners = database.listeners.size();
  float* kernel = &modes.kernel[(mode * listeners + listener) * database.kernel_taps + tap];
  kernel[0] = static_cast<float>(first);
  kernel[1] = static_cast<float>(second);
  for (std::size_t i = 0; i < 2 * database.ports.size(); ++i)
    database.direct[(i / 2 * listeners + listener) * database.kernel_taps + tap + i % 2] -=
        kernel[i % 2] * modes.port_shape[mode * database.ports.size() + i / 2];
}

void set_ringing(ModalDatabase& database, ModeSet& modes, std::size_t mode, std::size_t listener,
                 std::complex<double> ringing) {
  const std::complex<double> pole = pole_of(modes.frequency_hz[mode], modes.loss_factor[mode]);
  const std::complex<double> sum = ringing * std::complex<double>(0, pole.imag()) / (pole * pole);
  const std::complex<double> step = std::exp(-pole / database.kernel_rate_hz);
  const double second = sum.imag() / step.imag();
  set_ringing_taps(database, modes, mode, listener, 0, sum.real() - second * step.real(), second);
}

void add_pickup(ModalDatabase& database, std::size_t points) {
  // The air's density times 0.02 m^2, over 2 pi times a metre.
  constexpr double kPistonKgM2 = 1.204 * 0.02 / (2 * std::numbers::pi);
  // The statistical modes need room for kernels of their own.
  database.kernel_taps = 96;
  database.listeners = {{"pickup", {0, 0, 1}, 0}};
  ModeSet& modes = database.elastic;
  modes.kernel.assign(modes.size() * database.kernel_taps, 0);
  for (std::size_t i = 0; i < modes.size() * points; ++i)
    modes.kernel[i / points * database.kernel_taps] +=
        static_cast<float>(kPistonKgM2 * modes.port_shape[i / points * database.ports.size() + i % points] /
                           static_cast<double>(points));
}

}  // namespace chladni
