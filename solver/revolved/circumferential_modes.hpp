// The modes of a body of revolution, before each is split into the two members of its doublet.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <string>
#include <vector>

#include "body/removal.hpp"
#include "body/surface.hpp"
#include "model/meridian_pieces.hpp"

namespace chladni {

/// A shape whose radial, axial and normal displacements go as cos(harmonic * angle), and whose displacement
/// around the axis goes as the sine, or is even at harmonic 0. It has unit mass.
struct CircumferentialMode {
  int harmonic = 0;
  double frequency_hz = 0;  ///< 0 for a rigid motion.
  double loss_factor = 0;   ///< Without radiation.
  double error_cents = 0;
  int circles = -1;
  std::string label;
  std::vector<float> normal;         ///< On the meridian.
  std::vector<float> displacement;   ///< A solid's, [node][r, theta, z].
  std::vector<float> removal_cents;  ///< A solid's, [patch]: the change for a millimetre turned off there.
  std::vector<float> slope;          ///< A drum's, as in Revolution.
  /// Of a drum with an elastic shell, [sample][along the meridian, around the axis].
  std::vector<float> tangential;

  [[nodiscard]] int multiplicity() const { return harmonic > 0 ? 2 : 1; }
};

struct CircumferentialModes {
  Meridian meridian;
  /// The first so many pieces follow one another and face the open air. The rest line sealed hollows.
  std::size_t exposed = 0;
  std::vector<CircumferentialMode> all;  ///< Ascending.
  double wavenumber_m = 0;               ///< Along the meridian, at the highest frequency.
  Surface section;                       ///< A solid's.
  Patches patches;                       ///< On a solid's meridian, the same number on each piece.
  std::size_t unknowns = 0;              ///< Of one harmonic.
  double top_hz = 0;                     ///< Up to where the modes were sought.
  std::size_t counted = 0;               ///< This and the next three are as in Modes.
  double counted_below_hz = 0;
  std::size_t from_spectra = 0;
  std::vector<std::string> caveats;

  /// With both members of each doublet.
  [[nodiscard]] std::size_t elastic_count() const;
  /// r, theta and z of a solid's mode, at a place of its section.
  [[nodiscard]] std::array<double, 3> displacement(const CircumferentialMode& mode,
                                                   const Surface::Place& place) const;
};

/// What the air makes of a mode.
struct ModeRadiation {
  double efficiency = 1;
  double loss_factor = 0;
  double added_mass = 0;                         ///< Over the modal mass.
  std::vector<std::complex<float>> directivity;  ///< As in Revolution.
  std::vector<float> kernel;                     ///< [listener][tap], for listeners at an azimuth of 0.
};

/// The integral of cos^2(harmonic * angle) around the axis.
inline double turn_weight(int harmonic) { return (harmonic == 0 ? 2 : 1) * pi; }

Vec2 sample_position(const Meridian& meridian, std::size_t sample);
/// The weights that integrate a function of the meridian times r along it.
std::vector<double> sample_weights(const Meridian& meridian);

}  // namespace chladni
