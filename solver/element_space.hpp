// Scalar finite elements on a mesh. The only place that includes deal.II, which is slow to compile.
#pragma once

#include <memory>
#include <vector>

#include "body/surface.hpp"
#include "meshing/mesh.hpp"

namespace chladni {

struct QuadratureRule {
  std::vector<double> points;  ///< On [0, 1].
  std::vector<double> weights;
};

const QuadratureRule& gauss_rule(std::size_t points);
QuadratureRule lobatto_rule(std::size_t points);
/// A rule moved from [0, 1] to another interval.
QuadratureRule stretch_rule(QuadratureRule rule, double from, double to);

/// One shape function at one quadrature point.
struct ShapeSample {
  double value = 0;
  Vec2 gradient;
  /// The assumed transverse shear strain when this node is rotated by one unit along x, and along y. It is
  /// the rotation reduced to the space that gradients of deflection span (MITC), so thin plates do not lock.
  Vec2 shear_of_x;
  Vec2 shear_of_y;
};

struct CellSamples {
  std::vector<Vec2> points;
  std::vector<double> areas;        ///< The quadrature weight of each point, m^2.
  std::vector<ShapeSample> shapes;  ///< [point][node]
};

/// Continuous polynomials of one degree. Cells keep the order that they have in the mesh.
class ElementSpace {
 public:
  ElementSpace(const Mesh& mesh, int degree);
  ~ElementSpace();
  ElementSpace(const ElementSpace&) = delete;
  ElementSpace& operator=(const ElementSpace&) = delete;

  [[nodiscard]] const Surface& surface() const { return surface_; }
  /// The nodes on the side between two vertices of the mesh, in that direction.
  [[nodiscard]] std::vector<int> side_nodes(int from, int to) const;
  /// The shape functions at the Gauss points. Safe to call from several threads.
  [[nodiscard]] CellSamples sample(std::size_t cell) const;

 private:
  struct Library;
  std::unique_ptr<Library> library_;
  Surface surface_;
};

}  // namespace chladni
