#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "body/shapes.hpp"
#include "model/undetermined.hpp"

namespace chladni {

/// How a body's modes were computed, and how far they can be trusted. The lists are of the elastic modes.
struct SolveRecord {
  std::size_t cells = 0;
  std::size_t degree = 0;
  std::size_t unknowns = 0;
  /// The inertia of the shifted stiffness counts `counted` elastic modes below `counted_below_hz` in vacuum,
  /// and all of them were found. The frequency is 0 if nothing has counted them.
  std::size_t counted = 0;
  double counted_below_hz = 0;
  std::string fingerprint;           ///< Of all that the modes in vacuum depend on, if they can be reused.
  std::vector<std::string> caveats;  ///< What was assumed, or is not known.
  std::vector<double> vacuum_frequency_hz;
  std::vector<double> error_cents;  ///< Where this is empty, as for a drum, so is the list above.
  std::vector<double> material_loss_factor;
  std::vector<double> radiation_loss_factor;
  std::vector<double> radiation_efficiency;
  std::vector<double> added_mass;
  bool approximate_radiation = false;  ///< Whether Rayleigh's integral stood in for boundary elements.
  double resolved_below_hz = 0;        ///< Of the radiation.
  std::string air{};                   ///< What surrounds the body, in words. Empty in an older file.
};

/// A body of any kind, computed or measured, with its instrument: all that a database holds.
struct ModalBody {
  std::string file{};  ///< Its name in messages.
  std::string model_text{};
  ModalDatabase playback{};
  std::optional<SolveRecord> record{};  ///< Of a computed body.
  std::unique_ptr<Shapes> shapes{};     ///< Null if it is known only at its ports.
  std::vector<std::string> warnings{};  ///< From making it. They are not stored.
  Undetermined undetermined{};          ///< Of a measured body.

  /// The elastic ones.
  [[nodiscard]] std::size_t modes() const { return playback.elastic.size(); }
  [[nodiscard]] bool has_surface() const { return shapes && shapes->has_surface(); }
  /// Throws InputError if it has no surface.
  [[nodiscard]] SurfaceMesh mesh() const;
  /// One for each mode; all zero where the directivity is not known.
  [[nodiscard]] std::vector<Beam> beams() const;

  /// Puts the elastic modes back in ascending order, in every list.
  Order sort_modes();
  /// Gives a body without ports one, called "probe". Its motion as a whole is left out there.
  void ensure_a_port();
};

/// The complex amplitude in pascals with which a mode rings at a listener, for a unit impulse on a unit
/// shape.
std::complex<double> ringing_pa(const ModalDatabase& database, std::size_t mode, std::size_t listener);

}  // namespace chladni
