#pragma once

#include "model/model.hpp"
#include "solver/modes.hpp"
#include "solver/plate/resolution.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// Meshes a plate for the request, solves it, and refines until the estimated errors meet its accuracy or the
/// memory runs short. The modes are in ascending order.
/// `variants` are as in Sensitivity.
/// Throws InputError for a band with no modes, and for a job that the memory cannot hold.
Modes solve_modes(const Plate& plate, const ModeRequest& request, const Workers& workers,
                  std::span<const Plate> variants = {});

/// The same on given elements, without refining.
Modes solve_modes(const Plate& plate, const ModeRequest& request, const Resolution& resolution,
                  const Workers& workers);

/// Of each mode: the materials' loss factors, weighted by their shares of its strain energy.
std::vector<double> material_losses(const Plate& plate, const Modes& modes);

}  // namespace chladni
