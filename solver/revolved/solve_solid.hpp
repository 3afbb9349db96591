// The modes of a solid of revolution, and the steps that describe them.
#pragma once

#include <cstddef>
#include <vector>

#include "meshing/mesh.hpp"
#include "model/round_model.hpp"
#include "solver/element_space.hpp"
#include "solver/revolved/circumferential_modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The surface of a meshed solid of revolution.
class SolidBoundary {
 public:
  SolidBoundary(const Mesh& mesh, const ElementSpace& space);

  [[nodiscard]] const Meridian& meridian() const { return meridian_; }
  /// As in CircumferentialModes.
  [[nodiscard]] std::size_t exposed() const { return exposed_; }
  /// The outward part of a displacement, [node][r, theta, z], as a function on the meridian.
  [[nodiscard]] std::vector<float> normal_part(const std::vector<float>& displacement) const;

 private:
  Meridian meridian_;
  std::size_t exposed_ = 0;
  std::vector<std::vector<int>> nodes_;       // [piece]
  std::vector<std::vector<double>> weights_;  // [sample of a piece][node of a piece]
};

/// The face of a wall on which nodal circles are counted: the larger one, without the wall's blunt ends.
struct WallFace {
  std::vector<std::size_t> samples;  ///< Of the meridian, from the wider end.
  /// Hollow, about as tall as it is wide, with a wide mouth and a narrow crown. Its face ends at the
  /// shoulder.
  bool is_bell = false;
};

WallFace wall_face(const CircumferentialModes& modes, double thickness_m);

/// Counts each mode's nodal circles and labels it by its shape: "(m,n)", "torsion" or, on a body that is
/// shaped like a bell, the founder's name of the partial.
void name_partials(const Revolved& body, CircumferentialModes& modes);

/// Fills in the patches of a solid and each mode's `removal_cents`. Turning a layer off a free surface takes
/// away the strain energy and the mass that lay in it (Hadamard's formula). A held surface is given zero.
void add_removal(const Revolved& body, const Mesh& mesh, CircumferentialModes& modes);

/// The rigid and elastic modes of a solid in vacuum, without its added masses: at least those of the request,
/// which may be none. Throws InputError for a job that is too large.
CircumferentialModes solve_solid(const Revolved& body, const ModeRequest& request, const Workers& workers);

}  // namespace chladni
