// A plate's shapes on a grid, for the report's viewer.
#include "body/packed.hpp"
#include "body/plate/plate_shapes.hpp"

namespace chladni {
namespace {

// A weighted mean of the patches' cents for each unit of area, around a point.
WeightedSum smoothing_at(const Patches& patches, Vec2 point, double step_m, double unit_m2) {
  std::vector<double> exponents;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Vec2 offset = patches.centres[i] - point;
    exponents.push_back(dot(offset, offset) / (0.3 * step_m * step_m + 0.7 * patches.areas_m2[i]));
  }
  const double least = std::ranges::min(exponents);
  WeightedSum sum;
  double area_m2 = 0;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    if (exponents[i] > least + 6) continue;
    sum.places.push_back(i);
    area_m2 += sum.weights.emplace_back(std::exp(least - exponents[i])) * patches.areas_m2[i];
  }
  for (double& weight : sum.weights) weight *= unit_m2 / area_m2;
  return sum;
}

// A square grid over a plate and a little beyond it, with the modes' shapes or their maps of removal.
std::string plate_grid(const PlateShapes& plate, double samples, bool of_removal) {
  const Surface& surface = plate.plan;
  double area_m2 = 0;
  for (std::size_t cell = 0; cell < surface.cells(); ++cell)
    area_m2 += std::abs(signed_area(surface.outline(cell)));
  const Box box = bounding_box(surface.nodes);
  const double step_m = std::max(std::sqrt(1.2 * area_m2 / samples), box.diagonal() / 300);
  const Vec2 origin = box.low - Vec2{step_m, step_m};
  const int columns = 4 + static_cast<int>((box.high.x - box.low.x) / step_m);
  const int rows = 4 + static_cast<int>((box.high.y - box.low.y) / step_m);
  std::vector<std::uint8_t> used;
  std::vector<WeightedSum> sums;
  for (int i = 0; i < rows * columns; ++i) {
    const int row = i / columns;
    const Vec2 point = origin + step_m * Vec2{1.0 * (i % columns), 1.0 * row};
    const Surface::Place place = surface.locate(point);
    used.push_back(norm(surface.position(place) - point) <= 1.5 * step_m ? 1 : 0);
    // For each square of 10 by 10 mm.
    if (used.back() != 0)
      sums.push_back(of_removal ? smoothing_at(plate.removal.patches, point, step_m, 1e-4)
                                : surface.interpolation(place));
  }
  const std::vector<float>& source = of_removal ? plate.removal.cents : plate.elastic;
  Packed packed;
  for (std::size_t mode = 0; mode < plate.modes(); ++mode) {
    std::vector<double> values;
    for (const WeightedSum& sum : sums)
      values.push_back(sum.of(&source[mode * (source.size() / plate.modes())]));
    packed.add(values, of_removal ? 0.98 : 1);
  }
  return fmt::format(R"({{"x":{},"y":{},"step":{},"columns":{},"rows":{},"used":"{}","values":{}}})",
                     origin.x, origin.y, step_m, columns, rows, base64_of(used), packed.json());
}

}  // namespace

std::string PlateShapes::viewer_data(const ModalDatabase& /*playback*/, std::size_t bytes) const {
  const double samples = std::min(8000.0, 0.8 * static_cast<double>(bytes) / static_cast<double>(modes()));
  std::vector<float> corners;
  for (std::size_t cell = 0; cell < plan.cells(); ++cell) {
    for (const Vec2 corner : plan.corners(cell))
      corners.insert(corners.end(), {static_cast<float>(corner.x), static_cast<float>(corner.y)});
  }
  return fmt::format(R"("plate":{{"cells":"{}","layers":[{}],"shapes":{},"removal":{}}})", base64_of(corners),
                     fmt::join(cell_layers, ","), plate_grid(*this, samples, false),
                     removal.cents.empty() ? "null" : plate_grid(*this, samples / 4, true));
}

}  // namespace chladni
