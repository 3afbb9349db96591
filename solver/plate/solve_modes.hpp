// The modes of one plate in vacuum.
#pragma once

#include <string>

#include "meshing/mesh.hpp"
#include "model/model.hpp"
#include "solver/modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The shortest bending wave at a frequency, over all directions and thicknesses.
double shortest_wavelength_m(const Plate& plate, double frequency_hz);

/// About how many modes the bare panel has below a frequency. Bars make them fewer.
double estimate_mode_count(const Plate& plate, double frequency_hz);

/// About where the plate, with its bars, has its mode number `count`.
double estimate_frequency_hz(const Plate& plate, int count);

struct Resolution {
  int degree = 0;
  MeshSizes sizes;
};

/// Elements that usually hold the error of the modes up to `top_hz` within the accuracy, or the default one.
Resolution choose_resolution(const Plate& plate, double top_hz, std::optional<double> accuracy_cents);

/// The next finer elements, for an error `excess` times as large as is wanted.
Resolution refine(Resolution resolution, double excess);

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

/// A digest of all that the modes in vacuum depend on, the solver's own sources included. Losses are not part
/// of it.
std::string fingerprint(const Plate& plate, const ModeRequest& request);

}  // namespace chladni
