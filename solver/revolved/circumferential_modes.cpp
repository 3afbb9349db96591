#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

std::array<double, 3> CircumferentialModes::displacement(const CircumferentialMode& mode,
                                                         const Surface::Place& place) const {
  const std::vector<double> weights = section.shape_values(place.unit);
  const std::span<const int> nodes = section.nodes_of(place.cell);
  std::array<double, 3> sum{};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      sum.at(axis) += weights[i] * mode.displacement[3 * static_cast<std::size_t>(nodes[i]) + axis];
  }
  return sum;
}

std::size_t CircumferentialModes::elastic_count() const {
  std::size_t count = 0;
  for (const CircumferentialMode& mode : all) count += mode.frequency_hz > 0 ? mode.multiplicity() : 0;
  return count;
}

Vec2 sample_position(const Meridian& meridian, std::size_t sample) {
  const Meridian::Piece& piece = meridian.pieces[sample / Meridian::kSamples];
  return mix(start_of(piece), end_of(piece),
             static_cast<double>(sample % Meridian::kSamples) / (Meridian::kSamples - 1));
}

std::vector<double> sample_weights(const Meridian& meridian) {
  constexpr std::array<double, Meridian::kSamples> kBoole{7.0 / 90, 32.0 / 90, 12.0 / 90, 32.0 / 90,
                                                          7.0 / 90};
  std::vector<double> weights;
  for (const Meridian::Piece& piece : meridian.pieces) {
    for (const double weight : kBoole)
      weights.push_back(weight * norm(end_of(piece) - start_of(piece)) *
                        sample_position(meridian, weights.size()).x);
  }
  return weights;
}

}  // namespace chladni
