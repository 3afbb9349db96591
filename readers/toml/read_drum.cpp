#include "readers/toml/body_tables.hpp"

#include <algorithm>

#include "readers/toml/materials.hpp"
#include "readers/toml/read_shapes.hpp"

namespace chladni {
namespace {

constexpr double kLargestM = 5;

Polyline read_drawn_wall(const Entry& entry) {
  Polyline wall = read_path(entry, Axes::kProfile);
  if (wall.front().y < wall.back().y) std::ranges::reverse(wall);
  const Box box = bounding_box(wall);
  if (std::abs(wall.back().x) < 1e-5 * box.diagonal()) wall.back().x = 0;
  const bool sound = wall.front().y == 0 && wall.back().x >= 0 && wall.back().y < 0 && box.high.y == 0 &&
                     std::all_of(wall.begin(), wall.end() - 1, [](Vec2 point) { return point.x > 0; });
  if (!sound)
    entry.fail("must run down from the head's rim at z = 0, and may touch the axis only at its end");
  if (box.diagonal() > kLargestM) entry.fail("is over the limit of {:g} m; are its units right?", kLargestM);
  const Polyline cavity = Drum{wall, {}, 0, 0, {}, {}}.cavity();
  if (find_self_crossing(cavity, 1e-6 * box.diagonal())) entry.fail("crosses itself or the head");
  // Each side costs a boundary element.
  return simplified(wall, 1.5e-3 * box.high.x);
}

Polyline read_wall(const Entry& body) {
  if (const Entry* wall = body.find("wall")) {
    for (const char* key : {"diameter", "depth", "kettle"}) {
      if (body.find(key) != nullptr) body.at(key).fail("cannot stand beside wall");
    }
    return read_drawn_wall(*wall);
  }
  const double radius_m = read_size(body.at("diameter"), kLargestM) / 2;
  const double depth_m = read_size(body.at("depth"), kLargestM);
  if (radius_m < 0.01) body.at("diameter").fail("is under the limit of 20 mm");
  if (depth_m < radius_m / 50 || depth_m > 40 * radius_m)
    body.at("depth").fail("must be from 0.01 to 20 times the diameter");
  if (body.find("kettle") == nullptr || !body.at("kettle").boolean())
    return {{radius_m, 0}, {radius_m, -depth_m}};
  constexpr int kSides = 20;
  Polyline wall;
  for (int i = 0; i < kSides; ++i)
    wall.push_back({radius_m * std::cos(pi / 2 * i / kSides), -depth_m * std::sin(pi / 2 * i / kSides)});
  wall.push_back({0, -depth_m});
  return wall;
}

Head read_head(const Entry& table, const Materials& materials, double radius_m) {
  table.allow_only({"tension", "material", "thickness", "surface_density", "loss"});
  Head head;
  head.tension_n_m = table.at("tension").quantity(Dimension::kTension, 10, 1e6);
  head.loss_factor = 0.01;
  table.take("loss", Dimension::kNumber, 0, 1, head.loss_factor);
  if (const Entry* density = table.find("surface_density")) {
    if (table.find("material") != nullptr || table.find("thickness") != nullptr)
      density->fail("makes an ideal membrane, and cannot stand beside material or thickness");
    head.surface_density_kg_m2 = density->quantity(Dimension::kSurfaceDensity, 0.005, 100);
    return head;
  }
  const Material& material = materials.named(table.at("material"));
  head.film = material.plies.front().solid;
  if (material.plies.size() > 1 || head.film.E_L != head.film.E_R)
    table.at("material").fail("must be isotropic for a head");
  head.thickness_m = read_size(table.at("thickness"), radius_m / 20);
  head.surface_density_kg_m2 = head.film.density * head.thickness_m;
  if (head.surface_density_kg_m2 < 0.005)
    table.at("thickness").fail("leaves the head under the limit of 5 g/m2");
  return head;
}

// The wall thickened outwards, with mitred corners.
Polyline thicken(const Polyline& wall, double thickness_m) {
  Polyline section = wall;
  for (std::size_t i = wall.size(); i-- > 0;) {
    const Vec2 before = left_of(unit(i > 0 ? wall[i] - wall[i - 1] : wall[1] - wall[0]));
    const Vec2 after = i + 1 < wall.size() ? left_of(unit(wall[i + 1] - wall[i])) : before;
    const Vec2 mitre =
        wall[i].x == 0 ? Vec2{0, 1 / before.y} : (1 / (1 + dot(before, after))) * (before + after);
    section.push_back(wall[i] + thickness_m * mitre);
  }
  return section;
}

Revolved read_shell(const Entry& document, const Drum& drum) {
  const Entry& table = document.at("shell");
  table.allow_only({"thickness", "material", "grain", "hoop_mass"});
  const double radius_m = bounding_box(drum.wall).high.x;
  const double thickness_m = read_size(table.at("thickness"), radius_m / 2);
  if (thickness_m < radius_m / 2000) table.at("thickness").fail("is under the limit of 1/2000 of the radius");
  Revolved shell;
  shell.profile.points = thicken(drum.wall, thickness_m);
  shell.profile.edges.resize(shell.profile.points.size());
  if (find_self_crossing(shell.profile.points, 1e-4 * thickness_m) ||
      bounding_box(shell.profile.points).low.x < 0)
    table.at("thickness").fail("is too great for the wall's tightest bend");
  read_wall_material(document, table, shell);
  const Entry* hoop = table.find("hoop_mass");
  for (std::size_t end = 0; end < drum.heads.size(); ++end) {
    const Head& head = drum.heads[end];
    shell.rims.push_back({drum.rim(end), hoop != nullptr ? hoop->quantity(Dimension::kMass, 0, 1000) : 0,
                          head.film.G_LR * head.thickness_m, head.film.nu_LR});
  }
  return shell;
}

Snares read_snares(const Entry& table) {
  table.allow_only({"mass", "pressure", "frequency"});
  Snares snares{0.003, 0.06, 140};
  table.take("mass", Dimension::kMass, 1e-3, 0.2, snares.mass_kg);
  table.take("pressure", Dimension::kForce, 0, 100, snares.pressure_n);
  table.take("frequency", Dimension::kFrequency, 10, 800, snares.frequency_hz);
  return snares;
}

}  // namespace

Drum read_drum(const Entry& document) {
  const Entry& body = document.at("body");
  body.allow_only({"kind", "diameter", "depth", "kettle", "wall", "vent"});
  Drum drum;
  drum.wall = read_wall(body);
  const Materials materials(document);
  for (const Entry* head : document.tables("head")) {
    if (drum.heads.size() == (drum.wall.back().x > 0 ? 2 : 1))
      head->fail("has nowhere to go: a shell takes two heads, and a kettle one");
    drum.heads.push_back(read_head(*head, materials, drum.rim(drum.heads.size()).x));
  }
  if (drum.heads.empty()) body.fail("needs a [[head]]");
  if (document.find("shell") != nullptr) drum.shell = read_shell(document, drum);
  if (const Entry* vent = body.find("vent")) {
    if (drum.is_open()) vent->fail("means nothing in a shell that is open at the bottom");
    const double diameter_m = read_size(*vent, drum.rim(0).x);
    drum.vent_area_m2 = pi * diameter_m * diameter_m / 4;
    // Each end of a hole in a wall adds 0.85 of its radius.
    drum.vent_length_m = 0.85 * diameter_m + (drum.shell ? wall_thickness_m(drum.shell->profile.points) : 0);
  }
  if (const Entry* snares = document.find("snares")) drum.snares = read_snares(*snares);
  return drum;
}

}  // namespace chladni
