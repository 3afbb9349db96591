// A plate as the triangles that the air meets.
#pragma once

#include <span>

#include "model/model.hpp"
#include "solver/air/radiating_surface.hpp"
#include "solver/matrices.hpp"
#include "solver/modes.hpp"

namespace chladni {

using NodeTriple = std::array<int, 3>;

/// Two triangles between each four neighbouring nodes of a plan, anticlockwise from above.
class PlanTriangles {
 public:
  explicit PlanTriangles(Surface plan);

  [[nodiscard]] const std::vector<Vec2>& nodes() const { return plan_.nodes; }
  [[nodiscard]] const std::vector<NodeTriple>& triangles() const { return triangles_; }
  /// [triangle][corner]: the plane that fits a shape best on each. The values at the nodes themselves would
  /// take a tenth off the shortest waves.
  [[nodiscard]] std::vector<float> fit(std::span<const float> shape) const;

 private:
  Surface plan_;
  std::vector<NodeTriple> triangles_;
  std::array<Eigen::MatrixXf, 2> fits_;  // [a cell's corner][its node], and the same for a clockwise cell.
  std::vector<bool> is_clockwise_;
};

/// [triangle]: the size of its normal's part along z, which turns a motion along z into one along the normal.
std::vector<float> upright_shares(const RadiatingSurface& surface);

/// The plate's middle surface, with its arching and its holes. It refers to `modes`.
RadiatingSurface sheet_surface(const Plate& plate, const Modes& modes);

}  // namespace chladni
