#include "readers/toml/place_lute.hpp"

#include <fmt/format.h>

#include "model/text.hpp"
#include "readers/toml/read_lute.hpp"
#include "readers/toml/read_plate.hpp"

namespace chladni {
namespace {

Saddle find_saddle(const Entry& table, const Model& model) {
  const Entry* ends = table.find("saddle");
  if (model.assembly && model.assembly->bridge) {
    if (ends != nullptr) ends->fail("cannot stand beside a [standing_bridge], which carries the strings");
    const StandingBridge& bridge = *model.assembly->bridge;
    const Vec2 middle = mix(bridge.feet[0], bridge.feet[1], 0.5);
    const Vec2 half = bridge.spread_m / 2 * unit(bridge.feet[1] - bridge.feet[0]);
    return {middle - half, middle + half, bridge.height_m};
  }
  Saddle saddle;
  const std::vector<Bar>::const_iterator bridge = std::ranges::find(model.plate.bars, Side::kTop, &Bar::side);
  if (ends != nullptr) {
    const std::vector<Entry>& points =
        ends->items(2, "[[x, y], [x, y]], under the lowest and the highest string");
    saddle = {read_point_on(points[0], model.plate), read_point_on(points[1], model.plate)};
  } else if (bridge != model.plate.bars.end()) {
    saddle = {point_along(bridge->path, 1.0 / 3), point_along(bridge->path, 2.0 / 3)};
  } else {
    table.fail(
        "has nowhere to put its strings: give it a saddle or points, or add a [[bridge]] or a "
        "[standing_bridge]");
  }
  if (norm(saddle.high - saddle.low) < 1e-4 || !model.plate.covers(mix(saddle.low, saddle.high, 0.5)))
    table.fail("needs a saddle whose ends lie apart, with the plate between them");
  saddle.height_m = table.find("saddle_height") != nullptr
                        ? table.at("saddle_height").quantity(Dimension::kLength, 0, 0.5)
                        : 0.003;
  return saddle;
}

}  // namespace

void require_points(const Entry& table, const std::vector<std::string>& names) {
  for (const char* key : {"points", "across"}) {
    const Entry* given = table.find(key);
    if (given == nullptr) continue;
    for (const Entry& name : given->is_list() ? std::span(given->items()) : std::span(given, 1)) {
      if (std::ranges::count(names, name.text()) == 0)
        name.fail(fmt::format("\"{}\" is no [[point]]; {}", name.text(), suggest(name.text(), names)));
    }
  }
}

void place_lute(const Entry& table, Model& model) {
  model.lute = read_lute(table);
  std::vector<std::string> names;
  for (const SurfacePoint& point : model.points) names.push_back(point.name);
  require_points(table, names);
  if (table.find("points") != nullptr) return;
  if (table.find("across") != nullptr) table.at("across").fail("needs points too");
  for (const LuteString& string : model.lute->strings) {
    for (const std::string& name : {string.port, string.side_port}) {
      if (std::ranges::count(names, name) > 0)
        table.fail(fmt::format("needs the name \"{}\" for itself; give that [[point]] another", name));
    }
  }
  model.saddle = find_saddle(table, model);
  model.modes.with_in_plane = true;
}

}  // namespace chladni
