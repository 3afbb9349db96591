// The body as the audio path sees it: modes at a sample rate, behind a few ports.
#pragma once

#include "chladni/database.hpp"
#include "dsp/oscillator.hpp"
#include "dsp/small_matrix.hpp"

namespace chladni {

struct BodyMode {
  Oscillator oscillator;
  double gain = 0;                 ///< The input for a unit modal force, s^2.
  const float* kernels = nullptr;  ///< [listener][tap], in the ModeSet that it came from.
};

/// Neighbouring keys move almost alike, so they share a few patterns of bridge motion. The ports are those
/// patterns, and then the points that the host drives.
struct BodyModes {
  double rate_hz = 0;
  std::vector<BodyMode> modes;
  Matrix shapes;  ///< [mode][port]
  Matrix keys;    ///< [key][port]: each key's displacement for a unit displacement of each port.
  Matrix places;  ///< [port of the database][port]: the same for the keys and the points together.
  std::size_t first_point = 0;
  /// [port][port]: a spring between the strings and the modes, m/N. Zero unless stability needs it.
  Matrix series_compliance;

  [[nodiscard]] std::size_t ports() const { return shapes.columns(); }

  /// A mode's displacement under a key.
  [[nodiscard]] double shape_under(std::size_t key, std::size_t mode) const;

  /// The displacement of the ports for a force at the ports that goes as z^n: its real and imaginary part.
  [[nodiscard]] std::pair<Matrix, Matrix> receptance(std::complex<double> z) const;
};

/// `key_ports` and `point_ports` index the database's ports. The result refers to `sets`.
BodyModes select_body_modes(const ModalDatabase& database, const std::vector<const ModeSet*>& sets,
                            const std::vector<std::size_t>& key_ports,
                            const std::vector<std::size_t>& point_ports, double rate_hz);

inline constexpr const char* kStatisticalLabel = "statistical";

/// Statistical modes from the last computed one up to `top_hz`, labelled as such. They continue the
/// highest computed modes: the same mean mobility, correlation between ports, loss factor and pressure for a
/// given velocity. The draw is seeded, and a higher `top_hz` only adds to it.
///
/// Where real modes overlap many times over, fewer and stronger ones stand for them, two to a bandwidth.
ModeSet continue_modes(const ModalDatabase& database, double top_hz);

}  // namespace chladni
