// Rayleigh's integral on the faces that a listener sees, with shadows, and with images in a lid and a floor.
// It is for a body that is a few wavelengths across. See docs/air-method.md.
#pragma once

#include "solver/air/radiating_surface.hpp"
#include "solver/radiation/air_load.hpp"

namespace chladni {

/// Of the modes as they are normalised in vacuum. The edges of shadows are as soft as at each mode's own
/// frequency, or as where the body is two wavelengths across if that is higher.
RayleighKernels visible_kernels(const RadiatingSurface& surface, const std::vector<AirPoint>& listeners,
                                const Air& air, const Workers& workers);

/// The directivity covers the sphere in steps of 5 degrees from +z and 10 around it, and is zero under a
/// floor. Shadows and reflectors only redirect the power, so they do not change the loss. The added mass is
/// that of a plane wave with the mode's mean square wavenumber.
AirLoad visible_load(const RadiatingSurface& surface, const Air& air, const Workers& workers);

/// The same with only the frequencies and the added mass.
AirLoad visible_mass(const RadiatingSurface& surface, const Air& air, const Workers& workers);

}  // namespace chladni
