// The model of a solid of revolution, a drum or a kit.

#include <algorithm>

#include "model/text.hpp"
#include "readers/text_file.hpp"
#include "readers/toml/body_kinds.hpp"
#include "readers/toml/body_tables.hpp"
#include "readers/toml/read_air.hpp"

namespace chladni {
namespace {

// The points also join the model's, under the body's name.
void read_points(const Entry& document, RoundBody& body, Model& model) {
  const Polyline section = body.section();
  Model own;
  for (const Entry* table : document.tables("point")) {
    table->allow_only({"name", "at", "angle", "direction", "radius"});
    SurfacePoint point{read_place_name(*table, own), read_place_on(table->at("at"), section), std::nullopt,
                       table->radians_or_zero("angle")};
    read_direction_and_patch(*table, point);
    if (point.direction && std::holds_alternative<Drum>(body.shape))
      table->at("direction").fail("is for plates and solids: a drum's motion is known only along its normal");
    if (point.radius_m > bounding_box(section).high.x) table->at("radius").fail("is larger than the body's");
    own.points.push_back(point);
    if (!body.name.empty()) point.name = body.name + "." + point.name;
    model.points.push_back(body.points.emplace_back(point));
  }
}

// Such a body is played from its far field, so that it can swing and be scaled, and that knows no echo.
void refuse_reflectors(const Entry& document) {
  for (const char* name : {"lid", "floor"}) {
    if (const Entry* table = document.find(name))
      table->fail("is for the kinds \"plate\" and \"solid\"; a drum or a body of revolution is in open air");
  }
}

RoundBody read_body(const Entry& document, const std::string& name, bool is_drum, Model& model) {
  constexpr int kDrumModes = 400;
  // Bells are tuned to a few cents.
  constexpr double kBellStrictness = 2;
  std::vector<std::string> tables{"body", "materials", "modes", "point", "listener", "air", "instrument"};
  is_drum ? tables.insert(tables.end(), {"head", "shell", "snares"})
          : tables.insert(tables.end(), {"support", "mass"});
  refuse_reflectors(document);
  document.allow_only(tables);
  RoundBody body;
  body.name = name;
  if (is_drum) {
    body.shape = read_drum(document);
    body.modes = read_modes(document, kDrumModes);
    if (body.modes.accuracy_cents)
      document.at("modes").at("accuracy").fail("is for plates and solids; a drum's error is not estimated");
  } else {
    body.shape = read_revolved(document);
    body.modes = read_modes(document, ModeRequest::kDefaultCount, {"harmonics"});
    body.modes.strictness = kBellStrictness;
  }

  body.air.loading = is_drum;
  body.air = read_free_air(document, body.air, "a body of revolution");
  read_points(document, body, model);
  return body;
}

std::vector<RoundBody> read_kit(const Entry& document, Model& model) {
  constexpr std::size_t kMostDrums = 32;
  refuse_reflectors(document);
  document.allow_only({"body", "drum", "listener", "instrument"});
  document.at("body").allow_only({"kind"});
  std::vector<RoundBody> drums;
  for (const Entry* table : document.tables("drum")) {
    table->allow_only({"name", "model", "at"});
    const std::string& name = table->at("name").text();
    if (trim(name).empty() || name.find('\0') != std::string::npos)
      table->at("name").fail("must be printable text");
    if (std::ranges::count(drums, name, &RoundBody::name) > 0) table->at("name").fail("is already a drum's");
    if (drums.size() == kMostDrums) table->fail("passes the limit of {} drums", kMostDrums);
    const std::filesystem::path file = table->at("model").path();
    const Entry own = Entry::parse(read_text(file), file);
    if (lower_case(trim(own.at("body").at("kind").text())) != "drum")
      table->at("model").fail("must name the model of one drum");
    drums.push_back(read_body(own, name, true, model));
    model.warnings.insert(model.warnings.end(), own.warnings().begin(), own.warnings().end());
    if (const Entry* at = table->find("at")) {
      drums.back().position_m = read_position(*at);
      const auto [x, y, z] = drums.back().position_m;
      if (std::hypot(x, y, z) > 10)
        at->fail("is over the limit of 10 m from the origin; are its units right?");
    }
  }
  if (drums.empty()) document.at("body").fail("needs a [[drum]]");
  return drums;
}

void read_listeners(const Entry& document, const std::vector<RoundBody>& bodies, Model& model) {
  for (const Entry* table : document.tables("listener")) {
    const AirPoint listener = read_listener(*table, model);
    for (const RoundBody& body : bodies) {
      // A listener on the axis is moved off it, so that it counts as inside and not on the boundary.
      const Polyline section = body.section();
      const double margin_m = 1e-4 * bounding_box(section).diagonal();
      const Vec2 place{std::max(2 * margin_m, std::hypot(listener.at[0] - body.position_m[0],
                                                         listener.at[1] - body.position_m[1])),
                       listener.at[2] - body.position_m[2]};
      if (contains(section, place) || distance_to_boundary(section, place) < margin_m)
        table->at("at").fail("is inside the body; move it into the air around it");
    }
    model.listeners.push_back(listener);
  }
  if (!model.listeners.empty()) return;
  Polyline corners;
  for (const RoundBody& body : bodies) {
    for (const Vec2 point : body.section())
      corners.push_back(
          {point.x + std::hypot(body.position_m[0], body.position_m[1]), point.y + body.position_m[2]});
  }
  const Box box = bounding_box(corners);
  const double distance_m = std::max(2.0, 4 * std::max(box.diagonal(), box.high.x));
  const double elevation_rad = to_radians(std::holds_alternative<Drum>(bodies.front().shape) ? 45 : 20);
  // Unequal azimuths, which keep clear of the nodal meridians of a blow at zero.
  const auto at_azimuth = [&](double degrees) {
    const Vec2 foot = rotate({distance_m * std::cos(elevation_rad), 0}, to_radians(degrees));
    return std::array<double, 3>{foot.x, foot.y,
                                 (box.low.y + box.high.y) / 2 + distance_m * std::sin(elevation_rad)};
  };
  add_stereo_pair(model, at_azimuth(-7), at_azimuth(12));
}

}  // namespace

void read_round_model(const Entry& document, Model& model, MountingSite& site) {
  RoundModel round;
  round.bodies = model.kind == "kit" ? read_kit(document, model)
                                     : std::vector{read_body(document, "", model.kind == "drum", model)};
  model.modes = round.bodies.front().modes;
  model.air = round.bodies.front().air;
  read_listeners(document, round.bodies, model);
  for (const RoundBody& body : round.bodies) site.bodies.push_back(body.name);
  model.body = std::make_shared<const RoundModel>(std::move(round));
}

}  // namespace chladni
