#include "readers/toml/read_air.hpp"

#include <algorithm>

#include "readers/plans/geos.hpp"
#include "readers/toml/read_shapes.hpp"

namespace chladni {
namespace {

constexpr double kTouchingM = 1e-4;

// Every corner of a lid or an outline costs time, and sound does not notice a small one.
Polyline without_detail(Polyline polygon) {
  const double tolerance_m = 0.004 * std::abs(breadth(polygon));
  // It starts at a true corner, since the first point is kept.
  std::rotate(polygon.begin(),
              std::ranges::min_element(polygon, {}, [](Vec2 point) { return point.x + 0.618 * point.y; }),
              polygon.end());
  polygon.push_back(polygon.front());
  polygon = simplified(polygon, tolerance_m);
  polygon.pop_back();
  return polygon;
}

// A lid's own coordinates: along its hinge, up its slope, and along its normal.
struct LidFrame {
  Vec3 origin_m{};
  std::array<Vec3, 3> axes{};
  Polyline corners_m{};

  [[nodiscard]] Vec3 local(const Vec3& point_m) const {
    return {dot(point_m - origin_m, axes[0]), dot(point_m - origin_m, axes[1]),
            dot(point_m - origin_m, axes[2])};
  }
  [[nodiscard]] bool lies_over(const Vec3& local_m) const {
    return contains(corners_m, {local_m[0], local_m[1]});
  }
};

// Two points, with most of the outline on the left.
std::pair<Vec2, Vec2> read_hinge(const Entry& table, const Polyline& outline) {
  std::pair<Vec2, Vec2> hinge;
  if (const Entry* given = table.find("hinge")) {
    const std::vector<Entry>& ends = given->items(2, "[[x, y], [x, y]], two points of its line");
    hinge = {ends[0].point(), ends[1].point()};
    if (norm(hinge.second - hinge.first) < kTouchingM) given->fail("needs two points that lie apart");
  } else {
    const Polyline hull = without_detail(convex_hull(outline));
    for (std::size_t i = 0; i < hull.size(); ++i) {
      const Vec2 next = hull[(i + 1) % hull.size()];
      if (norm(next - hull[i]) > 1.001 * norm(hinge.second - hinge.first)) hinge = {hull[i], next};
    }
  }
  const auto leftwards = [&hinge](Vec2 point) {
    return cross(hinge.second - hinge.first, point - hinge.first);
  };
  if (leftwards(std::ranges::max(outline, {}, leftwards)) <
      -leftwards(std::ranges::min(outline, {}, leftwards)))
    std::swap(hinge.first, hinge.second);
  return hinge;
}

Polyline read_lid_outline(const Entry& table, const BodyExtent& body) {
  if (const Entry* given = table.find("outline"))
    return without_detail(read_loops(*given, nullptr, Closed::kOutlineAlone).front().points);
  if (!body.outline.empty()) return without_detail(body.outline);
  Polyline feet;
  for (const Vec3& point_m : body.points_m) feet.push_back({point_m[0], point_m[1]});
  const Polyline hull = convex_hull(feet);
  if (hull.empty()) table.fail("needs an outline, since the body has no area from above");
  return without_detail(hull);
}

// A height that is given either as `z`, or by another key as a gap from `from_m`, upwards if `way` is 1.
std::optional<double> read_level(const Entry& table, const char* gap_key, double from_m, double way) {
  const Entry* z = table.find("z");
  const Entry* gap = table.find(gap_key);
  if (z != nullptr && gap != nullptr) gap->fail("and z say the same thing; give only one of them");
  if (z != nullptr) return z->quantity(Dimension::kLength, -1e3, 1e3);
  if (gap != nullptr) return from_m + way * gap->quantity(Dimension::kLength, 0, 1e3);
  return std::nullopt;
}

double height_of(const Vec3& point_m) { return point_m[2]; }

LidFrame read_lid(const Entry& table, const BodyExtent& body) {
  table.allow_only({"angle", "hinge", "height", "z", "outline"});
  const double angle_rad = to_radians(table.at("angle").quantity(Dimension::kAngle, 0, 180));
  const Polyline outline = read_lid_outline(table, body);
  const auto [from, to] = read_hinge(table, outline);
  const Vec2 along = unit(to - from);
  const Vec2 across = std::cos(angle_rad) * left_of(along);
  LidFrame lid;
  for (const Vec2 point : outline)
    lid.corners_m.push_back({dot(point - from, along), cross(along, point - from)});
  const double top_m = std::ranges::max(body.points_m, {}, height_of)[2];
  const Box box = bounding_box(lid.corners_m);
  lid.origin_m = {from.x, from.y,
                  read_level(table, "height", top_m, 1).value_or(top_m + (box.high.y - box.low.y) / 10)};
  lid.axes = {Vec3{along.x, along.y, 0}, Vec3{across.x, across.y, std::sin(angle_rad)}, Vec3{}};
  lid.axes[2] = cross3(lid.axes[0], lid.axes[1]);

  // The body must keep to one side of it.
  std::array<bool, 2> sides{};
  for (const Vec3& point_m : body.points_m) {
    const Vec3 local_m = lid.local(point_m);
    if (!lid.lies_over(local_m)) continue;
    sides = {sides[0] || local_m[2] < kTouchingM, sides[1] || local_m[2] > -kTouchingM};
  }
  if (sides[0] && sides[1])
    table.fail("touches or cuts the body, which reaches up to z = {:.4g} m; raise its hinge", top_m);
  return lid;
}

// Side by side, before the opening and half as high as it.
void face_the_opening(const LidFrame& lid, std::vector<AirPoint>& listeners) {
  const Box box = bounding_box(lid.corners_m);
  const double away_m = std::max(0.5, box.diagonal() / 2);
  const Vec3 middle_m = lid.origin_m + (box.low.x + box.high.x) / 2 * lid.axes[0] +
                        (box.high.y + away_m) * cross3({0, 0, 1}, lid.axes[0]) +
                        Vec3{0, 0, box.high.y * lid.axes[1][2] / 2};
  for (std::size_t i = 0; i < listeners.size(); ++i)
    listeners[i].at = middle_m + (i == 0 ? 0.35 : -0.35) * away_m * lid.axes[0];
}

void add_lid(const Entry& document, const BodyExtent& body, Model& model) {
  const Entry& table = document.at("lid");
  const LidFrame lid = read_lid(table, body);
  std::vector<Vec3>& corners_m = model.air.lid.emplace().corners_m;
  for (const Vec2 corner : lid.corners_m)
    corners_m.push_back(lid.origin_m + corner.x * lid.axes[0] + corner.y * lid.axes[1]);
  const std::vector<const Entry*> placed = document.tables("listener");
  if (placed.empty()) face_the_opening(lid, model.listeners);
  for (std::size_t i = 0; i < placed.size(); ++i) {
    const Vec3 local_m = lid.local(model.listeners.at(i).at);
    if (lid.lies_over(local_m) && std::abs(local_m[2]) < kTouchingM)
      placed[i]->at("at").fail("is in the lid; move it to one side");
  }
}

void add_floor(const Entry& document, const BodyExtent& body, Model& model) {
  const Entry& table = document.at("floor");
  table.allow_only({"z", "distance"});
  const double bottom_m = std::ranges::min(body.points_m, {}, height_of)[2];
  const std::optional<double> z_m = read_level(table, "distance", bottom_m, -1);
  if (!z_m) table.fail("needs its height z, or its distance under the body");
  if (*z_m > bottom_m - kTouchingM)
    table.fail("must lie under the body, which reaches down to z = {:.4g} m", bottom_m);
  // The kernels last as long as the echo takes.
  constexpr double kDeepestM = 20;
  if (bottom_m - *z_m > kDeepestM)
    table.fail("is over the limit of {} m under the body; are its units right?", kDeepestM);
  model.air.floor_z_m = z_m;
  const std::vector<const Entry*> placed = document.tables("listener");
  for (std::size_t i = 0; i < model.listeners.size(); ++i) {
    if (model.listeners[i].at[2] >= *z_m) continue;
    if (placed.empty()) table.fail("lies above the default listeners; place a [[listener]]");
    placed.at(i)->at("at").fail("is under the floor, which is at z = {:.4g} m", *z_m);
  }
}

void check_lid_position(const Entry& table, const BodyExtent& body, const Air& air) {
  constexpr double kFarthestM = 20;
  const double lowest_m = std::ranges::min(air.lid->corners_m, {}, height_of)[2];
  if (air.floor_z_m && lowest_m < *air.floor_z_m)
    table.fail("reaches under the floor, down to z = {:.4g} m", lowest_m);
  if (air.baffle && lowest_m < 0)
    table.fail("reaches through the baffle at z = 0; raise it, or set baffle = false in [air]");
  for (const Vec3& corner_m : air.lid->corners_m) {
    if (distance(corner_m, body.points_m.front()) > kFarthestM)
      table.fail("reaches over the limit of {} m from the body; are its units right?", kFarthestM);
  }
}

}  // namespace

Air read_air(const Entry& document, Air air) {
  if (document.find("air") == nullptr) return air;
  const Entry& table = document.at("air");
  table.allow_only({"baffle", "loading", "damping", "sides", "density", "sound_speed", "radiation"});
  if (const Entry* entry = table.find("baffle")) air.baffle = entry->boolean();
  if (const Entry* entry = table.find("radiation")) {
    air.rayleigh = entry->choice({"boundary-elements", "rayleigh"}) == 1;
    if (air.baffle && !air.rayleigh)
      entry->fail("is \"rayleigh\" in a baffle, where that is exact; for free air set baffle = false");
  }
  if (const Entry* entry = table.find("loading")) air.loading = entry->boolean();
  if (const Entry* entry = table.find("damping")) air.damping = entry->boolean();
  if (const Entry* entry = table.find("sides")) air.sides = entry->integer(1, 2);
  table.take("density", Dimension::kDensity, 1e-3, 20, air.density);
  table.take("sound_speed", Dimension::kSpeed, 100, 2000, air.sound_speed);
  return air;
}

Air read_free_air(const Entry& document, Air air, std::string_view body) {
  air.baffle = false;
  const Entry* table = document.find("air");
  if (table == nullptr || !table->is_table()) return read_air(document, air);
  if (const Entry* sides = table->find("sides")) sides->fail("is for plates: the air surrounds {}", body);
  if (const Entry* baffle = table->find("baffle"); baffle != nullptr && baffle->boolean())
    baffle->fail("must be false: only a plate can lie in a baffle, and the air surrounds {}", body);
  return read_air(document, air);
}

BodyExtent extent_of_faces(std::span<const std::array<Vec3, 3>> triangles_m) {
  constexpr double kStepsAcross = 60;
  double size_m = 0;
  for (const auto& [a, b, c] : triangles_m) {
    for (const Vec3& corner_m : {a, b, c}) size_m = std::max(size_m, distance(corner_m, triangles_m[0][0]));
  }
  BodyExtent extent;
  for (const auto& [a, b, c] : triangles_m) {
    const auto steps = [size_m](const Vec3& from_m, const Vec3& to_m) {
      return 1 + static_cast<int>(kStepsAcross * distance(from_m, to_m) / size_m);
    };
    const int rows = std::max(steps(a, b), steps(a, c));
    for (int row = 0; row <= rows; ++row) {
      const Vec3 from_m = a + 1.0 * row / rows * (b - a);
      const Vec3 to_m = a + 1.0 * row / rows * (c - a);
      const int columns = steps(from_m, to_m);
      for (int column = row == 0 ? 1 : 0; column <= columns; ++column)
        extent.points_m.push_back(from_m + 1.0 * column / columns * (to_m - from_m));
    }
  }
  return extent;
}

void read_reflectors(const Entry& document, const BodyExtent& body, Model& model) {
  if (document.find("lid") != nullptr) add_lid(document, body, model);
  if (document.find("floor") != nullptr) add_floor(document, body, model);
  if (model.air.lid) check_lid_position(document.at("lid"), body, model.air);
}

}  // namespace chladni
