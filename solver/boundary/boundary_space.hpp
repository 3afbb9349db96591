// Linear functions on the triangles of closed surfaces and of sheets, and the sound that they make. On a
// closed surface the unknown is the pressure. On a sheet it is the pressure's jump, which is zero on the rim.
// All pressures are over the air's density.
#pragma once

#include <optional>
#include <vector>

#include "solver/boundary/green_samples.hpp"
#include "solver/boundary/triangle_mesh.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// Accelerations along the normal, with a column for each mode.
struct BoundaryMotion {
  Eigen::MatrixXf nodal;    ///< At the nodes of closed surfaces.
  Eigen::MatrixXf moments;  ///< The integrals with each unknown's function.

  [[nodiscard]] BoundaryMotion of(const std::vector<std::size_t>& modes) const {
    return {nodal(Eigen::all, modes), moments(Eigen::all, modes)};
  }
};

/// The pressure at each of some points is its column here times the unknowns, and times the nodal motion.
struct PointWeights {
  Eigen::MatrixXcf of_pressure;
  Eigen::MatrixXcf of_motion;
};

inline Vec3f as_floats(const Vec3& point) {
  return {static_cast<float>(point[0]), static_cast<float>(point[1]), static_cast<float>(point[2])};
}

class BoundarySpace {
 public:
  /// The first `closed` nodes are those of closed surfaces.
  BoundarySpace(const TriangleMesh& mesh, Index closed, std::optional<double> floor_z_m);

  /// About its own centre, with neighbouring triangles together. The closed nodes come first, and the rims'
  /// last.
  [[nodiscard]] const TriangleMesh& mesh() const { return mesh_; }
  [[nodiscard]] std::optional<double> floor_z_m() const { return floor_z_m_; }
  [[nodiscard]] Index nodes() const { return std::ssize(mesh_.nodes_m); }
  [[nodiscard]] Index unknowns() const { return unknowns_; }
  [[nodiscard]] Index closed() const { return closed_; }
  /// The number here of a node of the mesh that was given.
  [[nodiscard]] Index number(Index given) const { return numbers_[given]; }
  [[nodiscard]] const std::vector<SourcePoint>& midpoints() const { return midpoints_; }

  /// A point under the floor hears nothing.
  [[nodiscard]] PointWeights weights_at(const std::vector<Vec3>& points_m, double wavenumber) const;
  /// The pressure times r exp(j k r) in each direction, with r from the origin. A floor's image is in it,
  /// above the horizon and below.
  [[nodiscard]] std::vector<std::complex<double>> far_field(const std::vector<Vec3>& directions,
                                                            double wavenumber,
                                                            const Eigen::VectorXcf& pressure,
                                                            const Eigen::VectorXf& nodal_motion) const;

 private:
  void find_midpoints();

  TriangleMesh mesh_;
  Vec3 centre_m_{};
  std::optional<double> floor_z_m_;
  Index closed_;
  Index unknowns_ = 0;
  std::vector<int> numbers_;
  std::vector<SourcePoint> midpoints_;
};

}  // namespace chladni
