#include "readers/toml/body_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/text.hpp"
#include "readers/toml/read_shapes.hpp"

namespace chladni {
namespace {

constexpr double kSamePlaceM = 1e-6;

bool is_one_length(const Entry& entry) {
  if (!entry.is_text()) return !entry.is_table() && !entry.is_list();
  std::string_view text = trim(entry.text());
  return !lower_case(text).ends_with(".csv") && !lower_case(text).ends_with(".txt") &&
         take_number(text).has_value();
}

std::vector<std::vector<double>> read_rows(const Entry& entry, const std::vector<std::string>& names) {
  if (entry.is_table()) entry.allow_only({"file", "units"});
  if (!entry.is_list()) return read_length_rows(entry, {{"x"}, {"y"}, names});
  std::vector<std::vector<double>> rows;
  for (const Entry& item : entry.items()) {
    rows.emplace_back();
    for (const Entry& part : item.items(3, fmt::format("[x, y, {}]", names.front())))
      rows.back().push_back(part.quantity(Dimension::kLength));
  }
  return rows;
}

// A grid of readings over a curved plate has its corners outside, so some room is left.
void warn_of_strays(const Entry& entry, const std::vector<ThicknessReading>& readings,
                    const Polyline& outline) {
  const Box box = bounding_box(outline);
  std::size_t strays = 0;
  Vec2 farthest;
  double farthest_m = 0;
  for (const ThicknessReading& reading : readings) {
    if (contains(outline, reading.at)) continue;
    const double off_outline_m = distance_to_boundary(outline, reading.at);
    const Vec2 in_box{std::clamp(reading.at.x, box.low.x, box.high.x),
                      std::clamp(reading.at.y, box.low.y, box.high.y)};
    if (off_outline_m < box.diagonal() / 4 && norm(reading.at - in_box) < box.diagonal() / 10) continue;
    ++strays;
    if (off_outline_m > farthest_m) farthest = reading.at;
    farthest_m = std::max(farthest_m, off_outline_m);
  }
  if (strays == 0) return;
  entry.warn(
      fmt::format("has {} at ({:g}, {:g}) mm, which is {:.0f} mm outside the plate and still shapes it; "
                  "check the place, the "
                  "origin and the units",
                  strays == 1 ? "a reading" : fmt::format("{} readings far off, with the farthest", strays),
                  1e3 * farthest.x, 1e3 * farthest.y, 1e3 * farthest_m));
}

std::vector<ThicknessReading> read_readings(const Entry& entry, const std::vector<std::string>& names,
                                            const Plate& plate, double lowest_m) {
  const double extent_m = bounding_box(plate.loops.front().points).diagonal();
  const std::vector<std::vector<double>> rows = read_rows(entry, names);
  if (rows.empty() || rows.size() > ThicknessMap::kMostReadings)
    entry.fail("needs from 1 to {} readings", ThicknessMap::kMostReadings);
  std::vector<ThicknessReading> readings;
  for (const std::vector<double>& row : rows) {
    const ThicknessReading reading{{row[0], row[1]}, row[2]};
    const std::string which = fmt::format("reads {:g} m at ({:g}, {:g})", row[2], row[0], row[1]);
    if (row[2] < lowest_m || row[2] > extent_m / 3)
      entry.fail(which + ", which does not suit a body of this size; are the units right?");
    if (!plate.covers(reading.at, 2 * extent_m))
      entry.fail("has a reading at ({:g}, {:g}) m, far off the plate; are its units right?", row[0], row[1]);
    const std::vector<ThicknessReading>::const_iterator twin = std::ranges::find_if(
        readings, [&](const ThicknessReading& other) { return norm(other.at - reading.at) < kSamePlaceM; });
    if (twin == readings.end()) {
      readings.push_back(reading);
    } else if (twin->thickness_m != reading.thickness_m) {
      entry.fail("{}, and {:g} m at the same place", which, twin->thickness_m);
    }
  }
  warn_of_strays(entry, readings, plate.loops.front().points);
  return readings;
}

}  // namespace

ThicknessMap read_thickness(const Entry& entry, const Plate& plate) {
  if (is_one_length(entry))
    return ThicknessMap(read_size(entry, bounding_box(plate.loops.front().points).diagonal() / 3));
  return ThicknessMap(read_readings(entry, {"thickness", "t", "h"}, plate, kSamePlaceM));
}

Arching read_arching(const Entry& entry, const Plate& plate) {
  const Polyline& outline = plate.loops.front().points;
  const double highest_m = breadth(outline) / 3;
  if (is_one_length(entry)) {
    const double height_m = entry.quantity(Dimension::kLength, -highest_m, highest_m);
    return height_m == 0 ? Arching() : Arching(outline, height_m);
  }
  const bool with_rim = entry.is_table() && entry.find("readings") != nullptr;
  if (with_rim) entry.allow_only({"readings", "rim"});
  std::vector<ThicknessReading> readings = read_readings(with_rim ? entry.at("readings") : entry,
                                                         {"height", "z", "arching", "h"}, plate, -highest_m);
  if (!with_rim) return Arching(readings);
  const double rim_m = entry.at("rim").quantity(Dimension::kLength, -highest_m, highest_m);
  for (const Vec2 point : points_around(outline, 80)) {
    if (std::ranges::none_of(
            readings, [&](const ThicknessReading& other) { return norm(other.at - point) < highest_m / 30; }))
      readings.push_back({point, rim_m});
  }
  return Arching(readings);
}

}  // namespace chladni
