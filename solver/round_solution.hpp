#pragma once

#include <string>
#include <vector>

#include "body/removal.hpp"
#include "body/surface.hpp"
#include "chladni/database.hpp"

namespace chladni {

/// Everything that the database of bodies of revolution holds. The lists are of `playback.elastic`'s modes.
struct RoundSolution {
  std::string model_text;
  std::vector<std::string> warnings;
  ModalDatabase playback;
  std::vector<double> material_loss_factor;
  std::vector<double> radiation_loss_factor;
  std::vector<double> efficiency;
  std::vector<double> added_mass;
  bool approximate = false;  ///< Whether the Rayleigh integral stood in for the boundary elements.
  double resolved_below_hz = 0;

  // A solid's. A drum has no section.
  Surface section;
  std::size_t unknowns = 0;
  std::size_t counted = 0;
  double counted_below_hz = 0;
  std::vector<double> vacuum_frequency_hz;
  std::vector<double> error_cents;
  Patches patches;
  std::vector<float> removal_cents;  ///< [mode][patch]
  std::vector<float> displacement;   ///< [mode][node][r, theta, z]
};

}  // namespace chladni
