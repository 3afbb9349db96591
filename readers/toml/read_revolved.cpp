#include "readers/toml/body_tables.hpp"

#include <algorithm>
#include <set>

#include "readers/plans/untangle.hpp"
#include "readers/toml/materials.hpp"
#include "readers/toml/read_shapes.hpp"

namespace chladni {
namespace {

Loop read_profile(const Entry& entry) {
  Loop profile = read_loops(entry, nullptr, Closed::kProfile).front();
  // The left half serves as well as the right.
  if (bounding_box(profile.points).high.x < 1e-5 * bounding_box(profile.points).diagonal()) {
    for (Vec2& point : profile.points) point.x = -point.x;
    std::ranges::reverse(profile.points);
  }
  const Box box = bounding_box(profile.points);
  for (Vec2& point : profile.points) {
    if (std::abs(point.x) < 1e-5 * box.diagonal()) point.x = 0;
    if (point.x < 0)
      entry.fail_at(
          point, {as_ring(profile.points), {{0, box.low.y}, {0, box.high.y}}},
          fmt::format("crosses the axis at ({:g}, {:g}); draw only the half of the section with r >= 0",
                      point.x, point.y));
  }
  constexpr double kMostSlender = 5000;
  if (std::max(box.diagonal(), box.high.x) > kMostSlender * wall_thickness_m(profile.points))
    entry.fail("has a wall of {:.2g} m, under the limit of 1/{:g} of its size",
               wall_thickness_m(profile.points), kMostSlender);
  return profile;
}

// The index of the point of the profile that is nearest to a place, which is added if there is none.
std::size_t split_at(Loop& profile, Vec2 place) {
  const std::size_t count = profile.points.size();
  const auto distance = [&](std::size_t i) {
    return distance_to_segment(profile.points[i], profile.points[(i + 1) % count], place);
  };
  std::size_t side = 0;
  for (std::size_t i = 1; i < count; ++i) {
    if (distance(i) < distance(side)) side = i;
  }
  const Vec2 from = profile.points[side];
  const Vec2 to = profile.points[(side + 1) % count];
  const Vec2 foot = mix(from, to, nearest_fraction(from, to, place));
  const double gap = 0.02 * wall_thickness_m(profile.points);
  if (norm(foot - from) < gap) return side;
  if (norm(foot - to) < gap) return (side + 1) % count;
  profile.points.insert(profile.points.begin() + static_cast<long>(side) + 1, foot);
  profile.edges.insert(profile.edges.begin() + static_cast<long>(side) + 1, Edge(profile.edges[side]));
  return side + 1;
}

void add_support(const Entry& table, Loop& profile) {
  table.allow_only({"from", "to", "hold"});
  unsigned held = kHeldRadially | kHeldAround | kHeldAxially;
  if (const Entry* hold = table.find("hold")) {
    held = 0;
    for (const Entry& direction : hold->items()) held |= 1U << direction.choice({"r", "theta", "z"});
    if (held == 0) hold->fail(R"(needs one or more of "r", "theta" and "z")");
  }
  const Vec2 from = read_place_on(table.at("from"), profile.points);
  const Vec2 to = read_place_on(table.at("to"), profile.points);
  split_at(profile, from);
  std::size_t last = split_at(profile, to);
  std::size_t first = split_at(profile, from);
  if (first == last) table.fail("has no width; a solid cannot be held on a line, so move from and to apart");
  const std::size_t count = profile.points.size();
  double length_m = 0;
  for (std::size_t i = first; i != last; i = (i + 1) % count)
    length_m += norm(profile.points[(i + 1) % count] - profile.points[i]);
  if (2 * length_m > perimeter(profile.points)) std::swap(first, last);
  for (std::size_t i = first; i != last; i = (i + 1) % count) {
    if (profile.points[i].x == 0 && profile.points[(i + 1) % count].x == 0)
      table.fail("runs along the axis, which is no surface");
    profile.edges[i].held |= held;
  }
}

AddedMass read_mass(const Entry& table, const Revolved& body) {
  table.allow_only({"at", "angle", "mass"});
  const AddedMass added{read_place_on(table.at("at"), body.profile.points), table.radians_or_zero("angle"),
                        table.at("mass").quantity(Dimension::kMass)};
  // Its effect is taken to first order.
  const double largest_kg = 0.02 * mass_properties(body).mass_kg;
  if (std::abs(added.mass_kg) > largest_kg)
    table.at("mass").fail("{:g} kg is over the limit of 2% of the body, which is {:.3g} kg", added.mass_kg,
                          largest_kg);
  return added;
}

}  // namespace

Vec2 read_place_on(const Entry& at, const Polyline& section) {
  const Vec2 place = at.point();
  const double distance_m = distance_to_boundary(section, place);
  if (!contains(section, place) && distance_m > 0.01 * bounding_box(section).diagonal())
    at.fail("({:g}, {:g}) is not on the body: as r and z, it lies {:.3g} m from the profile", place.x,
            place.y, distance_m);
  return place;
}

void read_wall_material(const Entry& document, const Entry& table, Revolved& body) {
  const Entry& name = table.at("material");
  body.material = Materials(document).named(name);
  if (const Entry* grain = table.find("grain"))
    body.grain_rad = to_radians(90.0 * static_cast<double>(grain->choice({"hoop", "axial"})));
  for (const Ply& ply : body.material.plies) {
    if (std::abs(std::sin(2 * ply.angle_rad)) > 1e-9)
      name.fail("has plies at a slant; a shell's must lie at 0 or 90 degrees");
  }
  constexpr std::size_t kMostPlies = 30;
  if (body.material.plies.size() > kMostPlies) name.fail("passes a shell's limit of {} plies", kMostPlies);
  const Box box = bounding_box(body.profile.points);
  const double filled =
      signed_area(body.profile.points) / ((box.high.x - box.low.x) * (box.high.y - box.low.y));
  if (body.material.plies.size() > 1 && (filled < 0.6 || box.low.x == 0))
    name.fail("is a laminate, whose plies are cylinders, and this wall is no cylinder");
}

Revolved read_revolved(const Entry& document) {
  const Entry& table = document.at("body");
  table.allow_only({"kind", "profile", "material", "grain"});
  Revolved body;
  body.profile = read_profile(table.at("profile"));
  read_wall_material(document, table, body);
  for (const Entry* support : document.tables("support")) add_support(*support, body.profile);
  for (const Entry* mass : document.tables("mass")) body.masses.push_back(read_mass(*mass, body));
  const Entry* modes = document.find("modes");
  if (const Entry* harmonics = modes != nullptr ? modes->find("harmonics") : nullptr) {
    std::set<int> chosen;
    for (const Entry& item : harmonics->items()) chosen.insert(item.integer(0, 1000));
    if (chosen.empty()) harmonics->fail("is empty");
    body.harmonics.assign(chosen.begin(), chosen.end());
  }
  return body;
}

}  // namespace chladni
