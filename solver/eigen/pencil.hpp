// What a discretisation gives the eigensolver.
#pragma once

#include <Eigen/SparseCore>
#include <cstddef>
#include <vector>

namespace chladni {

/// A dense symmetric block and the unknowns that it couples.
struct CellBlock {
  std::vector<int> unknowns;
  std::vector<double> lower;  ///< The lower triangle, column after column.
};

/// A sparse symmetric matrix kept as the sum of its cells. It is never assembled.
struct CellMatrix {
  std::size_t size = 0;
  std::vector<CellBlock> cells;
};

/// The eigenproblem K x = value M x, with K positive semidefinite and M positive definite.
struct Pencil {
  CellMatrix stiffness;
  /// Both triangles. It may couple only unknowns that share a cell of K. Left empty, it is the identity: that
  /// is the fastest case, which any diagonal mass reaches by scaling the unknowns.
  Eigen::SparseMatrix<double> mass;

  [[nodiscard]] bool has_unit_mass() const { return mass.size() == 0; }
};

}  // namespace chladni
