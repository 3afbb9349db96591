#include "readers/toml/body_tables.hpp"

#include <algorithm>

#include "model/text.hpp"

namespace chladni {

ModeRequest read_modes(const Entry& document, int default_count, std::vector<std::string> other_keys) {
  ModeRequest request;
  request.origin = document.origin();
  if (const Entry* table = document.find("modes")) {
    other_keys.insert(other_keys.end(), {"count", "up_to", "accuracy"});
    table->allow_only(other_keys);
    if (const Entry* count = table->find("count")) {
      request.count = count->integer(1, ModeRequest::kMostModes);
      request.origin = count->origin();
    }
    if (const Entry* up_to = table->find("up_to")) {
      request.up_to_hz = up_to->quantity(Dimension::kFrequency, 1e-3, 1e6);
      request.origin = up_to->origin();
    }
    table->take("accuracy", Dimension::kInterval, 0.01, 200, request.accuracy_cents);
  }
  if (!request.count && !request.up_to_hz) request.count = default_count;
  return request;
}

// Points and listeners share one set of names, because `response --to` takes either.
std::string read_place_name(const Entry& table, const Model& model) {
  constexpr std::size_t kMostPlaces = 1000;
  const Entry& entry = table.at("name");
  const std::string& name = entry.text();
  if (trim(name).empty() || name.find('\0') != std::string::npos) entry.fail("must be printable text");
  if (std::ranges::count(model.points, name, &SurfacePoint::name) > 0 ||
      std::ranges::count(model.listeners, name, &AirPoint::name) > 0)
    entry.fail("\"{}\" is already the name of a point or a listener", name);
  if (name.starts_with("key") && name.size() > 3 &&
      name.find_first_not_of("0123456789", 3) == std::string::npos) {
    entry.fail("\"{}\" is kept for that key's place on the bridge", name);
  }
  if (model.points.size() + model.listeners.size() >= kMostPlaces)
    table.fail("passes the limit of {} points and listeners", kMostPlaces);
  return name;
}

void read_direction_and_patch(const Entry& table, SurfacePoint& point) {
  table.take("radius", Dimension::kLength, 0, 10, point.radius_m);
  const Entry* given = table.find("direction");
  if (given == nullptr) return;
  const std::vector<Entry>& parts = given->items(3, "a vector [x, y, z]");
  Vec3& direction = point.direction.emplace();
  for (std::size_t axis = 0; axis < 3; ++axis)
    direction.at(axis) = parts[axis].quantity(Dimension::kNumber, -1e9, 1e9);
  const double length = distance(direction, {});
  if (length < 1e-9) given->fail("must not be zero");
  for (double& part : direction) part /= length;
}

std::array<double, 3> read_position(const Entry& entry) {
  std::array<double, 3> position{};
  const std::vector<Entry>& parts = entry.items(3, "[x, y, z]");
  for (std::size_t axis = 0; axis < 3; ++axis)
    position.at(axis) = parts[axis].quantity(Dimension::kLength, -1e4, 1e4);
  return position;
}

AirPoint read_listener(const Entry& table, const Model& model) {
  table.allow_only({"name", "at"});
  return {read_place_name(table, model), read_position(table.at("at"))};
}

void add_stereo_pair(Model& model, const std::array<double, 3>& left, const std::array<double, 3>& right) {
  model.listeners = {{"left", left}, {"right", right}};
  for (AirPoint& listener : model.listeners) {
    while (std::ranges::count(model.points, listener.name, &SurfacePoint::name) > 0) listener.name += "-ear";
  }
}

}  // namespace chladni
