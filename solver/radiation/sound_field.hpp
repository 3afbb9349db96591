// The sound of a surface of revolution, from the pressure and the acceleration on it. All pressures are over
// the air's density, and go as cos(harmonic * azimuth).
//
// Without a surface pressure, the Rayleigh integral stands in: the side of the meridian that faces the
// listener radiates as if from a baffle. That is exact for a flat disc in a baffle, and a rough guess
// otherwise.
#pragma once

#include <complex>
#include <vector>

#include "solver/matrices.hpp"
#include "solver/radiation/boundary_mesh.hpp"
#include "solver/radiation/ring_integrals.hpp"

namespace chladni {

/// [harmonic][value]: the pressure at a point is these times the surface's pressure and acceleration.
struct FieldWeights {
  Eigen::MatrixXcd of_pressure;
  Eigen::MatrixXcd of_acceleration;
};

FieldWeights field_weights(const BoundaryMesh& mesh, double k, HarmonicRange harmonics, Vec2 point,
                           bool rayleigh);

/// Pressure times r exp(j k r), far from the point `centre_z_m` of the axis, at angles evenly from +z to -z.
/// `pressure` is empty for the Rayleigh integral.
std::vector<std::complex<double>> far_field(const BoundaryMesh& mesh, double k, int harmonic,
                                            const Eigen::VectorXcd& pressure, const VectorXd& acceleration,
                                            double centre_z_m, std::size_t angles);

}  // namespace chladni
