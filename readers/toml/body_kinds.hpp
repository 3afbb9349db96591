// The kinds of drawn body, as a model file names them.
#pragma once

#include <array>
#include <string_view>

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

// Each reads all of a model but its instrument. `site` has its kind, and gets the ports that are not among
// the model's points.
void read_plate_model(const Entry& document, Model& model, MountingSite& site);
void read_round_model(const Entry& document, Model& model, MountingSite& site);
void read_solid_model(const Entry& document, Model& model, MountingSite& site);

struct BodyKind {
  std::string_view name;
  void (*read)(const Entry& document, Model& model, MountingSite& site);
};

inline constexpr std::array kBodyKinds{
    BodyKind{"plate", read_plate_model}, BodyKind{"revolved", read_round_model},
    BodyKind{"drum", read_round_model},  BodyKind{"kit", read_round_model},
    BodyKind{"solid", read_solid_model},
};

}  // namespace chladni
