// The air outside a closed surface of revolution, by Galerkin boundary elements on its generating curve.
//
// Burton and Miller's sum of the surface equation and its normal derivative,
//
//   (1/2 - K + a W) p = -(V + a (1/2 + K')) dp/dn,   a = 1 / (j k),
//
// has one solution at every frequency, the interior's resonances included, and stays sound for thin walls.
// Maue's identity leaves W only weakly singular.
#pragma once

#include <vector>

#include "solver/matrices.hpp"
#include "solver/radiation/boundary_mesh.hpp"
#include "solver/radiation/ring_integrals.hpp"

namespace chladni {

class Exterior {
 public:
  /// Keeps a reference to the mesh. `k` may be zero.
  Exterior(const BoundaryMesh& mesh, double k, HarmonicRange harmonics);

  /// The surface pressure over the air's density, for each column of outward acceleration.
  [[nodiscard]] Eigen::MatrixXcd pressure(int harmonic, const MatrixXd& acceleration) const;

 private:
  void add_pair(std::size_t outer, std::size_t inner, const MatrixXd& integrals);
  [[nodiscard]] Index node(std::size_t element, Index value) const;

  const BoundaryMesh& mesh_;
  HarmonicRange harmonics_;
  double coupling_m_;  // j a
  Index nodes_;
  // [entry][real, imaginary][harmonic] while they are summed, and then transposed. Summing is bound by
  // memory, and single precision is finer than the quadrature.
  Eigen::MatrixXf of_pressure_;
  Eigen::MatrixXf of_acceleration_;
};

}  // namespace chladni
