#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "meshing/mesh.hpp"
#include "model/model.hpp"
#include "solver/surface.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The modes of a body in vacuum: the rigid ones, then the elastic ones in ascending order.
struct Modes {
  Mesh mesh;
  Surface surface;  ///< On the cells of the mesh.
  std::size_t unknowns = 0;
  double mass_kg = 0;
  std::size_t rigid = 0;
  std::vector<double> frequency_hz;
  std::vector<double> loss_factor;  ///< Of the materials alone.
  /// [mode][node]: the displacement of the upper surface along z, mass-normalised, 1/sqrt(kg).
  std::vector<float> shapes;
  /// The inertia of the shifted stiffness counts `counted` elastic modes below `counted_below_hz`, and all of
  /// them were found. A request for fewer keeps the lowest.
  std::size_t counted = 0;
  double counted_below_hz = 0;

  [[nodiscard]] std::size_t size() const { return frequency_hz.size(); }
  [[nodiscard]] std::span<const float> shape(std::size_t mode) const {
    return std::span<const float>(shapes).subspan(mode * surface.nodes.size(), surface.nodes.size());
  }
};

/// Meshes a plate finely enough for the request, and solves it.
/// Throws InputError for a band with no modes, and for a job that the memory cannot hold.
Modes solve_modes(const Plate& plate, const ModeRequest& request, const Workers& workers);

}  // namespace chladni
