#pragma once

#include <string>
#include <vector>

#include "chladni/database.hpp"
#include "solver/modes.hpp"
#include "solver/radiation/air_load.hpp"

namespace chladni {

/// Everything that a database file holds. `modes`, `air` and `material_loss_factor` list the modes alike:
/// those of `playback.rigid`, then those of `playback.elastic`.
struct Solution {
  std::string model_text;
  std::vector<std::string> materials;  ///< The columns of `modes.material_share`.
  Modes modes;
  std::vector<double> material_loss_factor;
  AirLoad air;
  ModalDatabase playback;
};

}  // namespace chladni
