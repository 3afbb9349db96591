#include "model/mounting.hpp"

namespace chladni {

void add_key_port(ModalDatabase& database, int key, std::size_t like) {
  const std::size_t ports = database.ports.size();
  for (ModeSet* modes : {&database.elastic, &database.rigid, &database.diffuse}) {
    std::vector<float> shapes;
    for (std::size_t mode = 0; mode < modes->size(); ++mode) {
      const float* row = &modes->port_shape[mode * ports];
      shapes.insert(shapes.end(), row, row + ports);
      shapes.push_back(row[like]);
    }
    modes->port_shape = std::move(shapes);
  }
  const std::size_t taps = database.direct.size() / ports;
  for (std::size_t tap = 0; tap < taps; ++tap) database.direct.push_back(database.direct[like * taps + tap]);
  database.ports.push_back(database.ports[like]);
  database.ports.back().name = "key" + std::to_string(key);
  database.ports.back().key = key;
}

std::vector<PatchSample> patch_samples(double radius_m) {
  if (radius_m == 0) return {{{}, 1}};
  // Gauss's three points in the squared radius, and even steps around.
  constexpr int kSectors = 12;
  std::vector<PatchSample> samples;
  for (const auto& [area, weight] : kThreePointGauss) {
    for (int sector = 0; sector < kSectors; ++sector)
      samples.push_back(
          {rotate({radius_m * std::sqrt(area), 0}, 2 * pi * (sector + 0.5) / kSectors), weight / kSectors});
  }
  return samples;
}

}  // namespace chladni
