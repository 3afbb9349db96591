// What can be told of a solid's solve before it is meshed or assembled.
#pragma once

#include "model/solid_model.hpp"
#include "solver/eigen/dissection.hpp"

namespace chladni {

/// From the waves of a beam, a plate and a block of the solid's length, area and volume.
struct SolidForecast {
  double top_hz = 0;
  double modes = 0;
  double cell_m = 0;  ///< For quartic elements. The error estimate corrects it.
  double cells = 0;
};

SolidForecast forecast_solid(const SolidModel& solid, const ModeRequest& request);

struct SolidJob {
  double cells = 0;
  int degree = 0;
  double modes = 0;
  int threads = 1;
};

/// No solve of so many cells needs less.
double least_memory_bytes(const SolidJob& job);

/// About the most that one process holds. `fronts` are those of the next degree.
double solid_memory_bytes(const SolidJob& job, const Dissection& fronts);

}  // namespace chladni
