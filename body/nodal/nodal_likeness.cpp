// Which modes of two solids look alike.
#include "body/assurance.hpp"
#include "body/nodal/nodal_shapes.hpp"

namespace chladni {

// Whole displacement vectors are compared. They change little through a wall, so it does no harm if a place
// finds its nearest on the other face.
std::vector<ModePair> NodalShapes::alike_modes(const ModalDatabase& playback, const Shapes& other,
                                               const ModalDatabase& other_playback) const {
  // A mesh without symmetry splits a doublet by about as much as its error varies.
  constexpr double kSplitByMesh = 2e-3;
  const NodalShapes& second = dynamic_cast<const NodalShapes&>(other);
  const Bounds from = bounds(playback);
  const Bounds onto = second.bounds(other_playback);
  std::array<SampledShapes, 2> shapes{SampledShapes(playback.elastic.size()),
                                      SampledShapes(other_playback.elastic.size())};
  const auto sample = [](const NodalShapes& body, const FacePlace& place, SampledShapes& modes) {
    for (std::size_t mode = 0; mode < modes.size(); ++mode) {
      for (const double part : body.displacement_at(place, mode))
        modes[mode].push_back(static_cast<float>(part));
    }
  };
  const std::size_t count =
      std::min<std::size_t>(1000 + 5 * std::max(shapes[0].size(), shapes[1].size()), 6000);
  for (const FacePlace& place : spread_places(positions_m, quads, count)) {
    Vec3 point = place.interpolate(positions_m);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double extent = from.high.at(axis) - from.low.at(axis);
      point.at(axis) = std::lerp(onto.low.at(axis), onto.high.at(axis),
                                 extent > 0 ? (point.at(axis) - from.low.at(axis)) / extent : 0.5);
    }
    sample(*this, place, shapes[0]);
    sample(second, nearest_place(second.positions_m, second.quads, point), shapes[1]);
  }
  return alike_samples(std::move(shapes), playback.elastic, other_playback.elastic, kSplitByMesh);
}

}  // namespace chladni
