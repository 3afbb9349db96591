// The model of a plate, with its box, its points, its listeners and the places of its strings.

#include "model/mounting.hpp"
#include "model/plate_model.hpp"
#include "readers/toml/body_kinds.hpp"
#include "readers/toml/body_tables.hpp"
#include "readers/toml/read_air.hpp"
#include "readers/toml/read_instrument.hpp"

namespace chladni {
namespace {

bool is_box(const PlateModel& body) { return body.assembly && body.assembly->cavity; }

Air read_plate_air(const Entry& document, const PlateModel& body) {
  const bool is_free = std::ranges::all_of(body.plate.loops, [](const Loop& loop) {
    return std::ranges::count(loop.edges, EdgeKind::kFree, &Edge::kind) == std::ssize(loop.edges);
  });
  // A box's own air is on the inner side.
  const int sides = is_box(body) ? 1 : 2;
  bool baffle = !is_free && !is_box(body);
  if (const Entry* table = document.find("air"); table != nullptr && table->is_table()) {
    // These two speak of a baffle.
    const Entry* radiation = table->find("radiation");
    baffle = baffle || table->find("sides") != nullptr ||
             (radiation != nullptr && radiation->choice({"boundary-elements", "rayleigh"}) == 1);
  }
  Air air = read_air(document, {.sides = sides, .baffle = baffle});
  if (!air.baffle && air.sides != sides) {
    document.at("air").at("sides").fail("is for a plate in a baffle: free air meets {}",
                                        is_box(body) ? "the outside of a box" : "both faces");
  }
  if (const Entry* floor = document.find("floor");
      floor != nullptr && air.baffle && (air.sides == 1 || is_box(body)))
    floor->fail("is out of reach of a plate whose sound stays above its baffle; set baffle = false in [air]");
  return air;
}

// Both faces of the panel, and of a box its back and its sides.
BodyExtent plate_extent(const PlateModel& body) {
  constexpr int kSteps = 60;
  const Plate& plate = body.plate;
  BodyExtent extent{{}, plate.loops.front().points};
  Polyline places = points_around(extent.outline, 4 * kSteps);
  places.insert(places.end(), extent.outline.begin(), extent.outline.end());
  const std::size_t on_outline = places.size();
  const Box box = bounding_box(extent.outline);
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; j <= kSteps; ++j) {
      const Vec2 place{std::lerp(box.low.x, box.high.x, 1.0 * i / kSteps),
                       std::lerp(box.low.y, box.high.y, 1.0 * j / kSteps)};
      if (contains(extent.outline, place)) places.push_back(place);
    }
  }
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Vec2 at = places[i];
    const double upper_m = plate.arching.at(at) + plate.thickness.at(at) / 2;
    const double lower_m = is_box(body) ? back_z_m(*body.assembly, at) : upper_m - plate.thickness.at(at);
    const int rows = i < on_outline && is_box(body) ? 8 : 1;
    for (int row = 0; row <= rows; ++row)
      extent.points_m.push_back({at.x, at.y, std::lerp(upper_m, lower_m, 1.0 * row / rows)});
  }
  return extent;
}

void place_listener(const Entry& at, Vec3& at_m, const PlateModel& body, const Air& air) {
  const Vec2 foot{at_m[0], at_m[1]};
  const Polyline& outline = body.plate.loops.front().points;
  const double over_m = at_m[2] - body.plate.arching.at(foot);
  if (body.plate.covers(foot, 1e-6) &&
      (std::abs(over_m) <= body.plate.thickness.at(foot) / 2 || at_m[2] == 0))
    at.fail("is inside the plate, whose middle is at z = 0; raise it into the air");
  if (!is_box(body)) {
    if (!air.baffle && at_m[2] == 0 && body.plate.arching.is_flat())
      at.warn("is in the plane of the plate, where the sounds of its two faces cancel in free air");
  } else if (air.baffle) {
    if (at_m[2] < 0)
      at.fail(
          "is in or behind the box, which in a baffle sounds only in front of the top; give it a positive z");
  } else if ((contains(outline, foot) || distance_to_boundary(outline, foot) < 1e-6) && over_m < 1e-4 &&
             at_m[2] >= back_z_m(*body.assembly, foot)) {
    if (at_m[2] < 0 && over_m < 0) at.fail("is inside the box; move it into the air around it");
    // On the surface itself, the integral gives half the pressure.
    at.warn("is not outside the top, and is moved to 1 mm above it");
    at_m[2] += 1e-3 - over_m;
  }
}

void read_listeners_over(const PlateModel& body, const Entry& document, Model& model) {
  for (const Entry* table : document.tables("listener")) {
    model.listeners.push_back(read_listener(*table, model));
    place_listener(table->at("at"), model.listeners.back().at, body, model.air);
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
                       "modes", "point", "listener", "air", "lid", "floor", "instrument"});
  PlateModel body;
  body.plate = read_plate(document);
  model.modes = read_modes(document, ModeRequest::kDefaultCount);
  body.assembly = read_assembly(document, body.plate);
  model.air = read_plate_air(document, body);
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
  if (has_reflectors(document)) read_reflectors(document, plate_extent(body), model);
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
