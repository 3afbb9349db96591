// The modes of a solid in vacuum, on a mesh that is refined until they are accurate.
#pragma once

#include <span>

#include "body/modal_body.hpp"
#include "model/solid_model.hpp"
#include "solver/solid/sampled_surface.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The rigid modes come first.
struct SolidModes {
  std::size_t rigid = 0;
  double mass_kg = 0;
  SolveRecord record;  ///< Without its lists.
  SampledSurface surface;
  std::vector<Port> ports;

  std::vector<double> frequency_hz;
  std::vector<double> error_cents;
  std::vector<double> loss_factor;  ///< Of the materials, by their shares of the strain energy.
  std::vector<float> displacement;  ///< [mode][place of the surface][x, y, z], 1/sqrt(kg).
  std::vector<double> port_shape;   ///< [mode][port]
  /// [mode][variant]: the relative change of the frequency, to first order.
  std::vector<double> variant_shift;
  std::vector<int> bisections;  ///< For each cell, how often a more accurate mesh would halve it.
};

/// The variants differ from the model's solid only in their materials, grain and masses.
SolidModes solve_solid_modes(const Model& model, const Workers& workers,
                             std::span<const SolidModel* const> variants = {});

/// On the first mesh and without refinement, so that a benchmark can set the number of unknowns.
SolidModes solve_solid_at_degree(const Model& model, int degree, const Workers& workers);

}  // namespace chladni
