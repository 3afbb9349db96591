#pragma once

#include <string>

#include "readers/toml/model_text.hpp"

namespace chladni {

enum class TwinStiffness {
  kMean,   ///< The bending stiffness, averaged over all directions.
  kGrain,  ///< E_L.
};

/// Gives the panel, the solid or the drum's shell an isotropic material of the same density and loss. Bars
/// keep theirs. Returns a sentence that says so.
std::string make_isotropic(ModelText& text, TwinStiffness stiffness);

}  // namespace chladni
