#include "solver/air/radiate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chladni/database.hpp"
#include "solver/air/air_kernels.hpp"
#include "solver/air/sphere_grid.hpp"
#include "solver/air/visible_faces.hpp"

namespace chladni {
namespace {

// Blends in Rayleigh's integral, for the modes in the crossover and above it.
AirLoad crossed_over(AirLoad load, const RadiatingSurface& surface, const Crossover& crossover,
                     const Air& air, const Workers& workers) {
  std::vector<std::size_t> modes;
  RadiatingSurface high = surface;
  high.frequency_hz.clear();
  high.normal_shape = [&](std::size_t i) { return surface.normal_shape(modes[i]); };
  for (std::size_t mode = 0; mode < surface.frequency_hz.size(); ++mode) {
    if (crossover.share(surface.frequency_hz[mode]) == 1) continue;
    modes.push_back(mode);
    high.frequency_hz.push_back(surface.frequency_hz[mode]);
  }
  if (modes.empty()) return load;
  const AirLoad visible = visible_load(high, air, workers);
  constexpr std::size_t kDirections = std::size_t{kSpherePolars} * kSphereAzimuths;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    const double share = crossover.share(high.frequency_hz[i]);
    for (const auto figure :
         {&AirLoad::frequency_hz, &AirLoad::added_mass, &AirLoad::efficiency, &AirLoad::loss_factor})
      (load.*figure)[modes[i]] = std::lerp((visible.*figure)[i], (load.*figure)[modes[i]], share);
    for (std::size_t direction = 0; direction < kDirections; ++direction) {
      std::complex<float>& value = load.directivity[modes[i] * kDirections + direction];
      value += static_cast<float>(1 - share) * (visible.directivity[i * kDirections + direction] - value);
    }
  }
  return load;
}

std::vector<std::string> caveats_of(const AirMeshes& meshes, const RadiatingSurface& surface) {
  if (meshes.all().empty()) {
    return {
        "The shape is too intricate for the boundary elements. All its sound comes from Rayleigh's integral, "
        "which is too loud where the body is small beside the wavelength."};
  }
  std::vector<std::string> caveats = meshes.caveats();
  const Crossover crossover = meshes.crossover();
  if (crossover.from_hz < kHighestRadiatedHz && std::ranges::max(surface.frequency_hz) > crossover.from_hz) {
    caveats.push_back(
        fmt::format("From {:.0f} to {:.0f} Hz the boundary elements give way to Rayleigh's integral "
                    "on the faces in view, which is only a guide for a mode that radiates weakly{}.",
                    crossover.from_hz, crossover.to_hz, meshes.is_hollow() ? " or from a hollow" : ""));
  }
  if (meshes.is_hollow()) {
    caveats.emplace_back(
        "The air in the body's hollow acts on each mode at that mode's frequency. Its own "
        "resonances are not modes, and do not ring on.");
  }
  return caveats;
}

}  // namespace

Radiation radiate(const RadiatingSurface& surface, const std::vector<AirPoint>& listeners, const Air& air,
                  const Workers& workers) {
  const AirMeshes meshes(surface, air, workers);
  std::vector<Vec3> listeners_m;
  for (const AirPoint& listener : listeners) listeners_m.push_back(listener.at);
  const ModeSounds sounds = mode_sounds(meshes, surface.frequency_hz, listeners_m, air, workers);
  Radiation radiation{crossed_over(sounds.load, surface, meshes.crossover(), air, workers),
                      visible_kernels(surface, listeners, air, workers), caveats_of(meshes, surface)};
  if (!meshes.all().empty() && !listeners.empty())
    radiation.kernels = corrected_kernels(radiation.kernels, meshes, sounds, listeners_m, air, workers);
  return radiation;
}

AirLoad load_by_air(const RadiatingSurface& surface, const Air& air, const Workers& workers) {
  const AirMeshes meshes(surface, air, workers);
  return crossed_over(mode_sounds(meshes, surface.frequency_hz, {}, air, workers).load, surface,
                      meshes.crossover(), air, workers);
}

}  // namespace chladni
