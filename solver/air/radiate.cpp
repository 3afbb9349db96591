#include "solver/air/radiate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chladni/database.hpp"
#include "solver/air/air_kernels.hpp"
#include "solver/air/far_floor.hpp"
#include "solver/air/open_faces.hpp"
#include "solver/air/sphere_grid.hpp"
#include "solver/air/visible_faces.hpp"

namespace chladni {
namespace {

// Blends in Rayleigh's integral, for the modes in the crossover and above it.
AirLoad crossed_over(AirLoad load, decltype(visible_load)& by_rayleigh, const RadiatingSurface& surface,
                     const Crossover& crossover, const Air& air, const Workers& workers) {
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
  const AirLoad visible = by_rayleigh(high, air, workers);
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

// A large lid makes the meshes coarse and the crossover low. Above that the body may still be small beside
// the wavelength, so its damping and its added mass come from boundary elements of the body alone.
AirLoad load_above_lid(const RadiatingSurface& surface, const Air& air, const Workers& workers) {
  Air bare = air;
  bare.lid.reset();
  const AirMeshes meshes(surface, bare, workers);
  AirLoad load =
      crossed_over(mode_sounds(meshes, surface.frequency_hz, std::vector<Vec3>{}, bare, workers).load,
                   visible_load, surface, meshes.crossover(), bare, workers);
  load.directivity = visible_load(surface, air, workers).directivity;
  return load;
}

std::vector<std::string> caveats_of(const AirMeshes& meshes, const RadiatingSurface& surface,
                                    const ModeSounds& sounds, const Air& air) {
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
    if (air.lid)
      caveats.emplace_back(
          "Above that band the lid gives an echo, but no damping or added mass. A body that is far "
          "smaller than its lid is too loud there, while it is small beside the wavelength.");
  }
  if (const auto faint = std::ranges::count(sounds.is_faint, 1); faint > 0) {
    caveats.push_back(
        fmt::format("The faces cancel each other so well in {} of the modes that the boundary elements may "
                    "give too much of the faint sound that is left.",
                    faint));
  }
  return caveats;
}

Radiation radiate_open_faces(const RadiatingSurface& surface, const std::vector<AirPoint>& listeners,
                             const Air& air, const Workers& workers) {
  if (air.rayleigh) {
    return {visible_load(surface, air, workers),
            visible_kernels(surface, listeners, air, workers),
            {"All the sound comes from Rayleigh's integral, which is too loud where the body is small beside "
             "the wavelength."}};
  }
  const AirMeshes meshes(surface, air, workers);
  std::vector<Vec3> listeners_m;
  for (const AirPoint& listener : listeners) listeners_m.push_back(listener.at);
  const ModeSounds sounds = mode_sounds(meshes, surface.frequency_hz, listeners_m, air, workers);
  Radiation radiation{crossed_over(sounds.load, air.lid ? load_above_lid : visible_load, surface,
                                   meshes.crossover(), air, workers),
                      visible_kernels(surface, listeners, air, workers),
                      caveats_of(meshes, surface, sounds, air)};
  if (meshes.all().empty() || listeners.empty()) return radiation;
  CorrectedKernels corrected =
      corrected_kernels(radiation.kernels, meshes, sounds, listeners_m, air, workers);
  radiation.kernels = std::move(corrected.kernels);
  if (constexpr double kPoorSeamDb = 3; corrected.seam_db > kPoorSeamDb) {
    radiation.caveats.push_back(
        fmt::format("A listener hears mostly the waves from edges. Above {:.0f} Hz they come from Rayleigh's "
                    "integral, changed by {:.0f} dB to meet the boundary elements.",
                    meshes.finest_swept().crossover.to_hz, corrected.seam_db));
  }
  if (constexpr double kPoorMisfit = 0.25; corrected.misfit > kPoorMisfit) {
    radiation.caveats.push_back(
        fmt::format("The air around the body rings for longer than the sound's filters last. Each mode is "
                    "right at its own frequency, but between the modes the pressure is off by about {:.0f}%.",
                    100 * corrected.misfit));
  }
  return radiation;
}

Air without_floor(Air air) {
  air.floor_z_m.reset();
  return air;
}

}  // namespace

Radiation radiate(const RadiatingSurface& surface, const std::vector<AirPoint>& listeners, const Air& air,
                  const Workers& workers) {
  const RadiatingSurface open = open_faces(surface);
  Radiation radiation;
  if (const std::optional<double> height_m = height_over_far_floor_m(open, air)) {
    radiation = radiate_open_faces(open, with_floor_images(listeners, air.floor_z_m.value()),
                                   without_floor(air), workers);
    radiation = over_far_floor(std::move(radiation), listeners, air, *height_m);
  } else {
    radiation = radiate_open_faces(open, listeners, air, workers);
  }
  if (open.triangles.size() < surface.triangles.size())
    radiation.caveats.emplace_back("The air that is sealed inside the body is left out.");
  return radiation;
}

AirLoad load_by_air(const RadiatingSurface& surface, const Air& air, const Workers& workers) {
  const RadiatingSurface open = open_faces(surface);
  if (air.rayleigh) return visible_mass(open, air, workers);
  const Air near = height_over_far_floor_m(open, air) ? without_floor(air) : air;
  const AirMeshes meshes(open, near, workers);
  return crossed_over(mode_sounds(meshes, open.frequency_hz, {}, near, workers).load,
                      air.lid ? load_above_lid : visible_mass, open, meshes.crossover(), near, workers);
}

}  // namespace chladni
