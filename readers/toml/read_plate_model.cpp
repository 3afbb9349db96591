// The model of a plate, with its box, its points, its listeners and the places of its strings.

#include "model/mounting.hpp"
#include "model/plate_model.hpp"
#include "readers/toml/body_kinds.hpp"
#include "readers/toml/body_tables.hpp"
#include "readers/toml/read_air.hpp"
#include "readers/toml/read_instrument.hpp"

namespace chladni {
namespace {

void read_listeners_over(const PlateModel& body, const Entry& document, Model& model) {
  for (const Entry* table : document.tables("listener")) {
    const AirPoint listener = read_listener(*table, model);
    const Vec2 foot{listener.at[0], listener.at[1]};
    const double over_m = listener.at[2] - body.plate.arching.at(foot);
    if (body.plate.covers(foot, 1e-6) &&
        (std::abs(over_m) <= body.plate.thickness.at(foot) / 2 || listener.at[2] == 0))
      table->at("at").fail("is inside the plate, whose middle is at z = 0; raise it into the air");
    if (body.assembly && body.assembly->cavity && listener.at[2] < 0)
      table->at("at").fail(
          "is in or behind the box, whose sound is computed only in front of the top; give it a positive z");
    model.listeners.push_back(listener);
  }
  if (!model.listeners.empty()) return;
  // Over the front edge, as far up as the plate is large.
  const Box box = bounding_box(body.plate.loops.front().points);
  const double height = std::max(0.5, box.diagonal() / 2);
  const double middle = (box.low.x + box.high.x) / 2;
  add_stereo_pair(model, {middle - 0.35 * height, box.low.y, height},
                  {middle + 0.35 * height, box.low.y, height});
}

Saddle find_saddle(const Entry& table, const PlateModel& body) {
  const Entry* ends = table.find("saddle");
  if (body.assembly && body.assembly->bridge) {
    if (ends != nullptr) ends->fail("cannot stand beside a [standing_bridge], which carries the strings");
    const StandingBridge& bridge = *body.assembly->bridge;
    const Vec2 middle = mix(bridge.feet[0], bridge.feet[1], 0.5);
    const Vec2 half = bridge.spread_m / 2 * unit(bridge.feet[1] - bridge.feet[0]);
    return {middle - half, middle + half, bridge.height_m};
  }
  Saddle saddle;
  const std::vector<Bar>::const_iterator bridge = std::ranges::find(body.plate.bars, Side::kTop, &Bar::side);
  if (ends != nullptr) {
    const std::vector<Entry>& points =
        ends->items(2, "[[x, y], [x, y]], under the lowest and the highest string");
    saddle = {read_point_on(points[0], body.plate), read_point_on(points[1], body.plate)};
  } else if (bridge != body.plate.bars.end()) {
    saddle = {point_along(bridge->path, 1.0 / 3), point_along(bridge->path, 2.0 / 3)};
  } else {
    table.fail(
        "has nowhere to put its strings: give it a saddle or points, or add a [[bridge]] or a "
        "[standing_bridge]");
  }
  if (norm(saddle.high - saddle.low) < 1e-4 || !body.plate.covers(mix(saddle.low, saddle.high, 0.5)))
    table.fail("needs a saddle whose ends lie apart, with the plate between them");
  saddle.height_m = 0.003;
  table.take("saddle_height", Dimension::kLength, 0, 0.5, saddle.height_m);
  return saddle;
}

Saddle read_saddle(const Entry& table, const PlateModel& body, const std::vector<SurfacePoint>& points) {
  if (table.find("across") != nullptr) table.at("across").fail("needs points too");
  const Lute lute = read_lute(table);
  Saddle saddle = find_saddle(table, body);
  for (const LuteString& string : lute.strings)
    saddle.ports.insert(saddle.ports.end(), {string.port, string.side_port});
  for (const SurfacePoint& point : points) {
    if (std::ranges::count(saddle.ports, point.name) > 0)
      table.fail("needs the name \"{}\" for itself; give that [[point]] another", point.name);
  }
  return saddle;
}

}  // namespace

void read_plate_model(const Entry& document, Model& model, MountingSite& site) {
  document.allow_only({"body", "rib", "bridge", "box", "back", "post", "standing_bridge", "materials",
                       "modes", "point", "listener", "air", "instrument"});
  PlateModel body;
  body.plate = read_plate(document);
  model.modes = read_modes(document, ModeRequest::kDefaultCount);
  body.assembly = read_assembly(document, body.plate);
  // A box's own air is on the inner side.
  model.air = read_air(document, {.sides = body.assembly && body.assembly->cavity ? 1 : 2});
  if (const Entry* air = document.find("air");
      air != nullptr && air->find("radiation") != nullptr && !model.air.rayleigh)
    air->at("radiation").fail("is \"rayleigh\" for a plate, where that is exact");
  for (const Entry* table : document.tables("point")) {
    table->allow_only({"name", "at", "direction", "radius"});
    SurfacePoint point{read_place_name(*table, model), read_point_on(table->at("at"), body.plate),
                       std::nullopt};
    read_direction_and_patch(*table, point);
    for (const PatchSample& sample : patch_samples(point.radius_m)) {
      if (point.radius_m > 0 && !body.plate.covers(point.at + sample.offset_m))
        table->at("radius").fail("reaches beyond the plate");
    }
    if (point.direction && std::hypot((*point.direction)[0], (*point.direction)[1]) > 0)
      model.modes.with_in_plane = true;
    model.points.push_back(point);
  }
  read_listeners_over(body, document, model);
  const Entry* instrument = document.find("instrument");
  if (instrument != nullptr && is_lute(*instrument) && instrument->find("points") == nullptr) {
    body.saddle = read_saddle(*instrument, body, model.points);
    site.ports = body.saddle->ports;
  }
  if (body.saddle || (body.assembly && body.assembly->bridge)) model.modes.with_in_plane = true;
  if (leaves_the_bridge(instrument))
    std::ranges::copy(place_keys(document, body.plate), std::back_inserter(model.points));
  model.body = std::make_shared<const PlateModel>(std::move(body));
}

}  // namespace chladni
