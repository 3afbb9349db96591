#pragma once

#include "model/model.hpp"

namespace chladni {

struct PlateMass {
  double panel_kg = 0;
  double ribs_kg = 0;
  double bridges_kg = 0;

  [[nodiscard]] double total_kg() const { return panel_kg + ribs_kg + bridges_kg; }
};

/// Without a mesh, to about 0.1%.
PlateMass plate_mass(const Plate& plate);

}  // namespace chladni
