// The sound of any surface, in free air or among reflectors.
#pragma once

#include <string>
#include <vector>

#include "solver/air/radiating_surface.hpp"
#include "solver/radiation/air_load.hpp"

namespace chladni {

struct Radiation {
  AirLoad load;
  RayleighKernels kernels;
  std::vector<std::string> caveats;  ///< Sentences for the user, on what was approximated.
};

/// By boundary elements, and by Rayleigh's integral above the frequency where that is as good.
Radiation radiate(const RadiatingSurface& surface, const std::vector<AirPoint>& listeners, const Air& air,
                  const Workers& workers);

/// Only the frequencies with the air's mass, and the added mass.
AirLoad load_by_air(const RadiatingSurface& surface, const Air& air, const Workers& workers);

}  // namespace chladni
