// How fine a mesh must be, from the waves on the bare panel.
#pragma once

#include "meshing/mesh_plate.hpp"
#include "model/model.hpp"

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

}  // namespace chladni
