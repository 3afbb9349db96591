#include "solver/air/sphere_grid.hpp"

#include "chladni/database.hpp"

namespace chladni {

double ring_solid_angle(int ring, int steps) {
  double weight = 1;
  for (int j = 1; j <= steps / 2; ++j)
    weight -= (2 * j == steps ? 1 : 2) * std::cos(2 * j * pi * ring / steps) / (4 * j * j - 1);
  return (ring % steps == 0 ? 1 : 2) * weight / steps * 2 * pi;
}

AirLoad load_on_sphere(std::size_t modes) {
  AirLoad load;
  for (int row = 0; row < kSpherePolars; ++row) load.polar_deg.push_back(180.0 * row / (kSpherePolars - 1));
  for (int column = 0; column < kSphereAzimuths; ++column)
    load.azimuth_deg.push_back(360.0 * column / kSphereAzimuths);
  load.resolved_below_hz = kHighestRadiatedHz;
  load.frequency_hz = load.added_mass = load.efficiency = load.loss_factor = std::vector<double>(modes);
  load.directivity.resize(modes * kSpherePolars * kSphereAzimuths);
  return load;
}

}  // namespace chladni
