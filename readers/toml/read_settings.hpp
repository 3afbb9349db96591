// The tables that every kind of body shares.
#pragma once

#include <string>

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

ModeRequest read_modes(const Entry& document, int default_count, std::vector<std::string> other_keys = {});

/// `air` holds the defaults.
Air read_air(const Entry& document, Air air);

/// The name of a `[[point]]` or a `[[listener]]`, which must be new to the model.
std::string read_place_name(const Entry& table, const Model& model);

/// The keys `direction` and `radius` of a `[[point]]`.
void read_direction_and_patch(const Entry& table, SurfacePoint& point);

/// Three lengths.
std::array<double, 3> read_position(const Entry& entry);

/// A `[[listener]]`, wherever it stands.
AirPoint read_listener(const Entry& table, const Model& model);

/// Adds the listeners `left` and `right`, under other names if points have those.
void add_stereo_pair(Model& model, const std::array<double, 3>& left, const std::array<double, 3>& right);

}  // namespace chladni
