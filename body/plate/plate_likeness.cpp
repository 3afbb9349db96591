// Which modes of two plates look alike.
#include "body/assurance.hpp"
#include "body/plate/plate_shapes.hpp"

namespace chladni {
namespace {

// At points that lie on both plates, spread by a sequence that no mode's period can fall in step with.
std::array<SampledShapes, 2> sample_plates(const std::array<const PlateShapes*, 2>& both) {
  const std::size_t count =
      std::min<std::size_t>(2000 + 5 * std::max(both[0]->modes(), both[1]->modes()), 12000);
  const std::array<Box, 2> boxes{bounding_box(both[0]->plan.nodes), bounding_box(both[1]->plan.nodes)};
  std::array<SampledShapes, 2> shapes{SampledShapes(both[0]->modes()), SampledShapes(both[1]->modes())};
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2 share{std::fmod(0.7548776662 * static_cast<double>(i + 1), 1),
                     std::fmod(0.5698402910 * static_cast<double>(i + 1), 1)};
    std::array<Surface::Place, 2> places;
    double astray_m = 0;
    for (std::size_t side = 0; side < 2; ++side) {
      const auto [low, high] = boxes.at(side);
      const Vec2 point{std::lerp(low.x, high.x, share.x), std::lerp(low.y, high.y, share.y)};
      places.at(side) = both.at(side)->plan.locate(point);
      astray_m += norm(both.at(side)->plan.position(places.at(side)) - point);
    }
    for (std::size_t side = 0; side < 2 && astray_m < 1e-6; ++side) {
      const PlateShapes& plate = *both.at(side);
      const WeightedSum sum = plate.plan.interpolation(places.at(side));
      for (std::size_t mode = 0; mode < plate.modes(); ++mode)
        shapes.at(side)[mode].push_back(
            static_cast<float>(sum.of(&plate.elastic[mode * plate.plan.nodes.size()])));
    }
  }
  return shapes;
}

}  // namespace

std::vector<ModePair> PlateShapes::alike_modes(const ModalDatabase& playback, const Shapes& other,
                                               const ModalDatabase& other_playback) const {
  return alike_samples(sample_plates({this, &dynamic_cast<const PlateShapes&>(other)}), playback.elastic,
                       other_playback.elastic, 3e-5);
}

}  // namespace chladni
