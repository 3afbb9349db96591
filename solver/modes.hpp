#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "body/in_plane_motion.hpp"
#include "body/removal.hpp"
#include "body/surface.hpp"

namespace chladni {

/// The modes of a body in vacuum: the rigid ones, then the elastic ones. Nothing here depends on the losses,
/// the air, the points, the listeners or the instrument.
struct Modes {
  static constexpr int kRibbed = 1;
  static constexpr int kBridged = 2;

  std::string fingerprint;  ///< Of everything that the modes do depend on.
  Surface surface;
  std::vector<int> cell_layers;  ///< For each cell, the sum of kRibbed and kBridged where they apply.
  std::size_t unknowns = 0;
  double mass_kg = 0;
  std::size_t rigid = 0;
  /// The inertia of the shifted stiffness counts `counted` elastic modes below `counted_below_hz`, and all of
  /// them were found. A request for fewer keeps the lowest. Both are 0 if nothing has counted this body.
  std::size_t counted = 0;
  double counted_below_hz = 0;
  std::size_t from_spectra = 0;      ///< How many eigenpairs Spectra found. Block Lanczos found the rest.
  std::vector<std::string> caveats;  ///< Sentences for the user, on what is assumed or not known.

  std::vector<double> frequency_hz;
  std::vector<double> error_cents;     ///< The estimated size of the discretisation error.
  std::vector<double> normal_share;    ///< Of the kinetic energy, the part in motion along z.
  std::vector<double> material_share;  ///< [mode][material]: of the strain energy.
  /// [mode][node]: the displacement of the upper surface along z, mass-normalised, 1/sqrt(kg).
  std::vector<float> shapes;
  std::vector<float> in_plane;      ///< [mode][node][x, y]: the same in the plane, if it was asked for.
  InPlaneMotion stored_in_plane;    ///< The same to 16 bits, asked for or not.
  std::vector<std::string> labels;  ///< Of an assembly.
  Patches patches;
  std::vector<float> removal_cents;  ///< [mode][patch]: the change for a millimetre off the panel there.
  /// [mode][variant]: the relative change of the frequency, to first order, for each variant of the plate.
  std::vector<double> variant_shift;

  [[nodiscard]] std::size_t size() const { return frequency_hz.size(); }
  [[nodiscard]] const char* label(std::size_t mode) const {
    if (!labels.empty()) return labels[mode].c_str();
    return mode < rigid ? "rigid" : normal_share[mode] > 0.25 ? "bending" : "in-plane";
  }
  [[nodiscard]] std::span<const float> shape(std::size_t mode) const {
    return std::span<const float>(shapes).subspan(mode * surface.nodes.size(), surface.nodes.size());
  }
};

}  // namespace chladni
