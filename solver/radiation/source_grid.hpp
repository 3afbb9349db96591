#pragma once

#include <span>
#include <vector>

#include "body/surface.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// A square grid of point sources that radiates as a shape on the surface does, at wavelengths of five steps
/// or more. On a grid, the fourfold integral of radiated power becomes a Fourier transform.
class SourceGrid {
 public:
  /// The surface must outlive the grid.
  SourceGrid(const Surface& surface, double step_m);

  [[nodiscard]] double step_m() const { return step_m_; }
  [[nodiscard]] Vec2 origin() const { return origin_; }
  [[nodiscard]] Index size_x() const { return size_x_; }
  [[nodiscard]] Index size_y() const { return size_y_; }

  /// [x][y]: the volume that each source displaces.
  [[nodiscard]] MatrixXd sources(std::span<const float> shape) const;
  /// The integral of the square of the shape.
  [[nodiscard]] double square_integral(std::span<const float> shape) const;

 private:
  struct Patch {
    Index x = 0;
    Index y = 0;
    Index size_x = 0;
    Eigen::MatrixXf of_nodes;  // [source][node]
  };

  [[nodiscard]] Patch make_patch(std::size_t cell);

  const Surface& surface_;
  double step_m_;
  Vec2 origin_;
  Index size_x_ = 0;
  Index size_y_ = 0;
  std::vector<Patch> patches_;
  std::vector<double> node_areas_;
};

}  // namespace chladni
