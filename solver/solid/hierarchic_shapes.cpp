#include "solver/solid/hierarchic_shapes.hpp"

#include <cassert>

namespace chladni {
namespace {

ShapeValue product(const ShapeValue& a, const ShapeValue& b) {
  return {a.value * b.value, a.value * b.slope + b.value * a.slope};
}

ShapeValue difference(const ShapeValue& a, const ShapeValue& b) {
  return {a.value - b.value, a.slope - b.slope};
}

ShapeValue times_power(ShapeValue shape, const ShapeValue& factor, int power) {
  for (int i = 0; i < power; ++i) shape = product(shape, factor);
  return shape;
}

// The product of some coordinates, scaled to a peak of 1. It vanishes on every face that lacks one of them.
template <std::size_t kCorners>
ShapeValue bubble(const std::array<ShapeValue, kCorners>& coordinates) {
  ShapeValue shape{std::pow(kCorners, kCorners)};
  for (const ShapeValue& coordinate : coordinates) shape = product(shape, coordinate);
  return shape;
}

}  // namespace

std::vector<ShapeValue> hierarchic_shapes(const std::array<int, 4>& corners, int degree,
                                          const Barycentric& at) {
  assert(degree <= kHighestShapeDegree);
  const std::array<ShapeValue, 4> all{
      {{at[0], {-1, -1, -1}}, {at[1], {1, 0, 0}}, {at[2], {0, 1, 0}}, {at[3], {0, 0, 1}}}};
  const auto ranked = [&]<std::size_t kCorners>(std::array<int, kCorners> slots) {
    std::ranges::sort(slots, {}, [&corners](int slot) { return corners.at(slot); });
    std::array<ShapeValue, kCorners> coordinates;
    for (std::size_t i = 0; i < kCorners; ++i) coordinates.at(i) = all.at(slots.at(i));
    return coordinates;
  };
  std::vector<ShapeValue> shapes;
  for (int own = 3; own <= degree; ++own) {
    for (const std::array<int, 2>& edge : Tetrahedra::kEdges) {
      const std::array<ShapeValue, 2> ends = ranked(edge);
      shapes.push_back(times_power(bubble(ends), difference(ends[1], ends[0]), own - 2));
    }
    for (int opposite = 0; opposite < 4; ++opposite) {
      const std::array<ShapeValue, 3> face = ranked(CellFace{0, opposite}.slots());
      for (int power = 0; power < added_to_face(own); ++power) {
        shapes.push_back(times_power(times_power(bubble(face), difference(face[1], face[0]), power),
                                     difference(face[2], face[0]), own - 3 - power));
      }
    }
    for (int i = 0; i < added_inside(own); ++i)
      shapes.push_back(times_power(bubble(all), difference(all.at(i + 1), all[0]), own - 4));
  }
  return shapes;
}

}  // namespace chladni
