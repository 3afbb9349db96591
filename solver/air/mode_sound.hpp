// What the boundary elements give for each mode at its own frequency.
#pragma once

#include "solver/air/air_meshes.hpp"
#include "solver/radiation/air_load.hpp"

namespace chladni {

/// A mode above the crossover has its frequency in vacuum, and zeros for the rest.
struct ModeSounds {
  AirLoad load;
  std::vector<double> shares;  ///< [mode]: of the boundary elements in the crossover.
  /// [mode][listener]: the pressure over the acceleration of the mode as it is normalised in vacuum.
  std::vector<std::complex<double>> heard;
  /// [mode]: 1 if it radiates so little that the elements' own error may be louder.
  std::vector<int> is_faint;
};

/// With no `listeners_m`, only the frequencies and the added mass.
ModeSounds mode_sounds(const AirMeshes& meshes, const std::vector<double>& vacuum_hz,
                       const std::optional<std::vector<Vec3>>& listeners_m, const Air& air,
                       const Workers& workers);

}  // namespace chladni
