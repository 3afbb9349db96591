// Shape functions above the quadratic ones, which are the highest that deal.II 9.4 has on tetrahedra. Each
// degree only adds functions to the last, so a solution of one degree is also one of the next.
#pragma once

#include "solver/solid/quadratic_elements.hpp"

namespace chladni {

inline constexpr int kHighestShapeDegree = 5;

/// How many functions a cell has.
constexpr int shapes_up_to(int degree) { return (degree + 1) * (degree + 2) * (degree + 3) / 6; }

// How many a degree from 3 up adds to each face and to the inside of a cell. It adds one to each edge.
constexpr int added_to_face(int degree) { return degree - 2; }
constexpr int added_inside(int degree) { return (degree - 2) * (degree - 3) / 2; }

/// Those of each degree from 3 on: of the edges, of the faces by their opposite corners, and of the inside.
/// `corners` are numbers for the cell's corners. Cells that rank a face's corners alike agree on that face.
std::vector<ShapeValue> hierarchic_shapes(const std::array<int, 4>& corners, int degree,
                                          const Barycentric& at);

}  // namespace chladni
