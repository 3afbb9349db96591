#pragma once

#include <Eigen/SparseCore>
#include <span>

#include "model/solid_model.hpp"
#include "solver/matrices.hpp"
#include "solver/solid/hierarchic_shapes.hpp"

namespace chladni {

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Continuous displacements on curved tetrahedra that keep to a solid's supports, of every degree from 2 to
/// one above its own. The functions and the unknowns of a lower degree come first, in a cell and in the
/// whole.
class SolidSpace {
 public:
  /// The mesh has the supports imprinted.
  SolidSpace(Tetrahedra mesh, const SolidModel& solid, int degree);

  [[nodiscard]] const Tetrahedra& mesh() const { return mesh_; }
  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] double volume_m3(std::size_t cell) const;

  [[nodiscard]] Index functions(int degree) const { return functions_.at(degree); }
  [[nodiscard]] int node_function(std::size_t node) const { return elements_.node_functions[node]; }
  [[nodiscard]] std::span<const int> cell_functions(std::size_t cell, int degree) const;
  /// The directions in which each function is held, if in any.
  [[nodiscard]] const std::map<int, std::vector<Vec3>>& held() const { return held_; }
  /// [function and axis][unknown]
  [[nodiscard]] SparseRows expansion(int degree) const;

  /// [function][point]: a cell's functions at its quadrature points, times the root of each point's weight.
  [[nodiscard]] MatrixXd weighted_values(std::size_t cell, int degree) const;
  /// [function and axis][point]: their gradients likewise.
  [[nodiscard]] MatrixXd weighted_gradients(std::size_t cell, int degree) const;
  /// [place][function]: the functions' values.
  [[nodiscard]] SparseRows values_at(const std::vector<CellPlace>& places, int degree) const;

 private:
  using Ranks = std::array<int, 4>;
  struct Entities;

  [[nodiscard]] Ranks ranks(std::size_t cell) const;
  void number_functions(const Entities& entities);
  void hold(const Entities& entities, const Tetrahedra::Group& group, const std::vector<Vec3>& directions);

  Tetrahedra mesh_;
  int degree_;
  QuadraticElements elements_;
  std::map<int, int> functions_;  // By degree.
  std::vector<int> cell_functions_;
  std::map<Ranks, std::vector<std::vector<ShapeValue>>> shapes_;  // [point][function]
  std::map<int, std::vector<Vec3>> held_;
  SparseRows expansion_;
};

}  // namespace chladni
