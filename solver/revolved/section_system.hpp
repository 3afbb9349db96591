// Elasticity on the section of a solid of revolution, one harmonic of the angle at a time.
#pragma once

#include <array>
#include <vector>

#include "model/round_model.hpp"
#include "solver/eigen/pencil.hpp"
#include "solver/element_space.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// The pencil of one harmonic, in unknowns that are scaled to unit mass for each radian.
struct HarmonicSystem : Pencil {
  int rigid = 0;
  std::vector<int> unknown;    ///< [node][r, theta, z]; -1 where it is held.
  std::vector<double> factor;  ///< [node][r, theta, z]: the displacement for a unit of that unknown.
};

/// The stiffness for each radian at a cell's samples, as its terms in 1, m and m^2.
std::array<MatrixXd, 3> cell_terms(const CellSamples& samples, const Solid& solid, double grain_rad);

const Ply& ply_of(const Revolved& body, const Mesh& mesh, std::size_t cell);

/// The mass for each radian that a cell lends each of its nodes, at unit density.
std::vector<double> nodal_volumes(const Surface& section, std::size_t cell);

/// Scales a cell's matrix into the unknowns of `system` and adds it. `places` index `system.unknown`.
void add_cell(const MatrixXd& matrix, const std::vector<int>& places, HarmonicSystem& system);

class SectionSystem {
 public:
  /// Keeps a reference to the body.
  SectionSystem(const Revolved& body, const Mesh& mesh, int degree);

  [[nodiscard]] const ElementSpace& space() const { return space_; }
  [[nodiscard]] HarmonicSystem harmonic(int m) const;

 private:
  [[nodiscard]] int rigid_modes(int m) const;
  void add_rims(int m, std::size_t cell, MatrixXd& matrix) const;

  const Revolved& body_;
  ElementSpace space_;
  std::vector<std::array<MatrixXd, 3>> terms_;  // For each cell, those in 1, m and m^2.
  std::vector<double> mass_;                    // For each node.
  std::vector<unsigned> held_;
  std::vector<std::vector<double>> rims_;
};

}  // namespace chladni
