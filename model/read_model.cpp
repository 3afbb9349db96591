#include "model/read_model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/entry.hpp"
#include "model/key_ports.hpp"
#include "model/read_piano.hpp"
#include "model/read_plate.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

constexpr int kDefaultModeCount = 20;
constexpr std::size_t kMostPlaces = 1000;

ModeRequest read_modes(const Entry& document) {
  ModeRequest request;
  request.origin = document.origin();
  if (const Entry* table = document.find("modes")) {
    table->allow_only({"count", "up_to", "accuracy"});
    if (const Entry* count = table->find("count")) {
      request.count = count->integer(1, ModeRequest::kMostModes);
      request.origin = count->origin();
    }
    if (const Entry* up_to = table->find("up_to")) {
      request.up_to_hz = up_to->quantity(Dimension::kFrequency, 1e-3, 1e6);
      request.origin = up_to->origin();
    }
    if (const Entry* accuracy = table->find("accuracy")) {
      request.accuracy_cents = accuracy->quantity(Dimension::kInterval, 0.01, 200);
    }
  }
  if (!request.count && !request.up_to_hz) request.count = kDefaultModeCount;
  return request;
}

Air read_air(const Entry& table) {
  table.allow_only({"loading", "damping", "sides", "density", "sound_speed"});
  Air air;
  if (const Entry* entry = table.find("loading")) air.loading = entry->boolean();
  if (const Entry* entry = table.find("damping")) air.damping = entry->boolean();
  if (const Entry* entry = table.find("sides")) air.sides = entry->integer(1, 2);
  if (const Entry* entry = table.find("density"))
    air.density = entry->quantity(Dimension::kDensity, 1e-3, 20);
  if (const Entry* entry = table.find("sound_speed")) {
    air.sound_speed = entry->quantity(Dimension::kSpeed, 100, 2000);
  }
  return air;
}

// Points and listeners share one set of names, because `response --to` takes either.
std::string read_name(const Entry& table, const Model& model) {
  table.allow_only({"name", "at"});
  const Entry& entry = table.at("name");
  const std::string& name = entry.text();
  if (trim(name).empty() || name.find('\0') != std::string::npos) entry.fail("must be printable text");
  if (std::ranges::count(model.points, name, &SurfacePoint::name) > 0 ||
      std::ranges::count(model.listeners, name, &AirPoint::name) > 0) {
    entry.fail(fmt::format("\"{}\" is already the name of a point or a listener", name));
  }
  if (name.starts_with("key") && name.size() > 3 &&
      name.find_first_not_of("0123456789", 3) == std::string::npos) {
    entry.fail(fmt::format("\"{}\" is kept for that key's place on the bridge", name));
  }
  if (model.points.size() + model.listeners.size() >= kMostPlaces) {
    table.fail(fmt::format("passes the limit of {} points and listeners", kMostPlaces));
  }
  return name;
}

SurfacePoint read_point(const Entry& table, const Model& model) {
  SurfacePoint point{read_name(table, model), table.at("at").point(), std::nullopt};
  const double margin = 1e-3 * breadth(model.plate.loops.front().points);
  if (!model.plate.covers(point.at, margin)) {
    table.at("at").fail(fmt::format("({:g}, {:g}) is not on the plate", point.at.x, point.at.y));
  }
  return point;
}

AirPoint read_listener(const Entry& table, const Model& model) {
  AirPoint listener{read_name(table, model), {}};
  const std::vector<Entry>& place = table.at("at").items(3, "[x, y, z]");
  for (std::size_t axis = 0; axis < 3; ++axis) {
    listener.at.at(axis) = place[axis].quantity(Dimension::kLength, -1e4, 1e4);
  }
  const Vec2 foot{listener.at[0], listener.at[1]};
  if (model.plate.covers(foot, 1e-6) && std::abs(listener.at[2]) <= model.plate.thickness.at(foot) / 2) {
    table.at("at").fail("is inside the plate, whose middle is at z = 0; raise it into the air");
  }
  return listener;
}

// A stereo pair over the front edge, as far up as the plate is large.
std::vector<AirPoint> default_listeners(const Model& model) {
  const Box box = bounding_box(model.plate.loops.front().points);
  const double height = std::max(0.5, box.diagonal() / 2);
  const double middle = (box.low.x + box.high.x) / 2;
  std::vector<AirPoint> pair{{"left", {middle - 0.35 * height, box.low.y, height}},
                             {"right", {middle + 0.35 * height, box.low.y, height}}};
  for (AirPoint& listener : pair) {
    while (std::ranges::count(model.points, listener.name, &SurfacePoint::name) > 0) listener.name += "-ear";
  }
  return pair;
}

}  // namespace

Model read_model(const std::filesystem::path& file) { return parse_model(read_text(file), file); }

Model parse_model(std::string text, const std::filesystem::path& file) {
  const Entry document = Entry::parse(text, file);
  document.allow_only(
      {"body", "rib", "bridge", "materials", "modes", "point", "listener", "air", "instrument"});
  Model model;
  model.file = file.string();
  model.text = std::move(text);
  model.plate = read_plate(document);
  model.modes = read_modes(document);
  if (const Entry* air = document.find("air")) model.air = read_air(*air);
  for (const Entry* table : document.tables("point")) model.points.push_back(read_point(*table, model));
  for (const Entry* table : document.tables("listener"))
    model.listeners.push_back(read_listener(*table, model));
  if (model.listeners.empty()) model.listeners = default_listeners(model);
  if (const Entry* instrument = document.find("instrument"))
    model.piano = read_piano(*instrument, model.warnings);
  const std::vector<SurfacePoint> keys = place_keys(document, model);
  model.points.insert(model.points.end(), keys.begin(), keys.end());
  return model;
}

}  // namespace chladni
