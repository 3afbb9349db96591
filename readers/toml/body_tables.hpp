// The tables of a model that describe its body, its places and its air.
#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"
#include "model/round_model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// `[body]`, `[[rib]]`, `[[bridge]]` and `[materials]`. The bars are the ribs and then the bridges, as
/// written.
Plate read_plate(const Entry& document);

/// `[back]`, which has the top's outline and by default its grain and edge.
Plate read_back(const Entry& document, const Plate& top);

Vec2 read_point_on(const Entry& entry, const Plate& plate);

ThicknessMap read_thickness(const Entry& entry, const Plate& plate);
Arching read_arching(const Entry& entry, const Plate& plate);

/// Where each key's strings meet the body: along the bridges by their `keys`.
/// If no bridge lists keys, the 88 of a piano are shared out over the bridges by length, in order.
std::vector<SurfacePoint> place_keys(const Entry& document, const Plate& plate);

/// `[box]`, `[back]`, `[[post]]` and `[standing_bridge]`; empty if the document has none of them.
std::optional<Assembly> read_assembly(const Entry& document, const Plate& top);

/// The `[body]`, `[[support]]` and `[[mass]]` tables of a revolved solid.
Revolved read_revolved(const Entry& document);

/// Sets the `material` and `grain` of a body whose profile is known.
void read_wall_material(const Entry& document, const Entry& table, Revolved& body);

/// An `at = [r, z]` that lies in the section or close to it.
Vec2 read_place_on(const Entry& at, const Polyline& section);

/// The `[body]`, `[[head]]`, `[shell]` and `[snares]` tables of a drum.
Drum read_drum(const Entry& document);

ModeRequest read_modes(const Entry& document, int default_count, std::vector<std::string> other_keys = {});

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
