// deal.II's vector elements, mapping and constraints on ten-node tetrahedra. The library is slow to compile,
// so only plain data leaves this file.
#pragma once

#include <map>
#include <vector>

#include "meshing/refine/curved_cells.hpp"

namespace chladni {

/// A shape function at one place.
struct ShapeValue {
  double value = 0;
  Vec3 slope{};  ///< By the last three barycentric coordinates.
};

/// The ten quadratic shape functions, in the order of a cell's nodes.
std::vector<ShapeValue> quadratic_shapes(const Barycentric& at);

/// Each scalar function f carries the degrees of freedom 3 f to 3 f + 2, along x, y and z.
struct QuadraticElements {
  std::vector<int> node_functions;          ///< For each node of the mesh.
  std::vector<Barycentric> points;          ///< Of the quadrature.
  std::vector<double> volumes_m3;           ///< [cell][point]: its weight.
  std::vector<std::array<Vec3, 3>> slopes;  ///< [cell][point]: the gradients of those three coordinates.
};

/// With a quadrature that is exact to `degree`, which is odd and at most 9. The corners of each cell must
/// span a positive volume.
QuadraticElements place_quadratic_elements(const Tetrahedra& mesh, int degree);

/// One term of a degree of freedom, as a sum of unknowns.
struct FreedomTerm {
  int freedom = 0;
  int unknown = 0;
  double weight = 0;
};

/// The freedom that is left when some of the functions are held along some directions. The unknowns keep the
/// order of the degrees of freedom.
std::vector<FreedomTerm> resolve_constraints(int functions, const std::map<int, std::vector<Vec3>>& held);

}  // namespace chladni
