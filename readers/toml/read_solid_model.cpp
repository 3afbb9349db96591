// The model of a solid of any shape.

#include <algorithm>

#include "model/solid_model.hpp"
#include "model/text.hpp"
#include "readers/solids/solid_file.hpp"
#include "readers/toml/body_kinds.hpp"
#include "readers/toml/body_tables.hpp"
#include "readers/toml/materials.hpp"
#include "readers/toml/read_air.hpp"
#include "readers/toml/read_solid_shape.hpp"

namespace chladni {
namespace {

std::string millimetres(const Vec3& place_m, const SolidShape& shape) {
  return place_text(1000 * place_m, 1000 * shape.boundary.bounds().diagonal()) + " mm";
}

std::string extent_text(const SolidShape& shape) {
  return fmt::format("reaches from {} to {}", millimetres(shape.boundary.bounds().low, shape),
                     millimetres(shape.boundary.bounds().high, shape));
}

Vec3 read_axis_or_vector(const Entry& entry) {
  Vec3 vector{};
  if (entry.is_text()) {
    vector.at(entry.choice({"x", "y", "z"})) = 1;
    return vector;
  }
  const std::vector<Entry>& parts = entry.items(3, R"([x, y, z], or be "x", "y" or "z")");
  for (std::size_t axis = 0; axis < 3; ++axis)
    vector.at(axis) = parts[axis].quantity(Dimension::kNumber, -1e9, 1e9);
  if (norm3(vector) < 1e-9) entry.fail("must not be zero");
  return unit3(vector);
}

// As the file spells it.
std::string read_group(const Entry& entry, const std::vector<std::string>& known, std::string_view kind) {
  constexpr std::size_t kMostListed = 30;
  if (std::ranges::count(known, entry.text()) > 0) return entry.text();
  for (const std::string& name : known) {
    if (lower_case(name) == lower_case(trim(entry.text()))) return name;
  }
  if (known.empty()) entry.fail("\"{}\" is not in the file, which names no {}; use at", entry.text(), kind);
  entry.fail("\"{}\" is not among the file's {}, which are \"{}\"{}", entry.text(), kind,
             fmt::join(std::span(known).first(std::min(known.size(), kMostListed)), "\", \""),
             known.size() > kMostListed ? " and more" : "");
}

std::set<int> read_part_volumes(const Entry& table, const SolidShape& shape) {
  if ((table.find("group") == nullptr) == (table.find("at") == nullptr))
    table.fail("needs either group or at");
  if (const Entry* group = table.find("group")) {
    std::vector<std::string> known;
    for (const auto& [name, volumes] : shape.named_volumes) known.push_back(name);
    return shape.named_volumes.at(read_group(*group, known, "volumes"));
  }
  const Vec3 place_m = read_position(table.at("at"));
  const int volume = shape.boundary.volume_at(place_m);
  if (volume == kNoVolume)
    fail_on_shape(table.at("at"), shape, {place_m},
                  "is inside no volume of the solid, which " + extent_text(shape));
  return {volume};
}

bool has_grain(const Solid& s) {
  return s.E_L != s.E_R || s.E_L != s.E_T || s.G_LR != s.G_LT || s.G_LR != s.G_RT ||
         std::abs(2 * s.G_LR * (1 + s.nu_LR) / s.E_L - 1) > 1e-3;
}

// The axes, from the one along which the volumes are longest.
std::array<Vec3, 3> axes_by_length(const SolidShape& shape, const std::set<int>& volumes) {
  Bounds bounds;
  for (const Facet& facet : shape.boundary.surface().facets) {
    if (!volumes.contains(facet.inside) && !volumes.contains(facet.outside)) continue;
    for (const int corner : facet.corners) bounds.add(shape.boundary.surface().vertices[corner]);
  }
  std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  // Rounding must not decide between equal sides.
  const auto length = [&bounds](const Vec3& axis) {
    return std::round(100 * dot(axis, bounds.size()) / bounds.diagonal());
  };
  std::ranges::stable_sort(axes, std::greater(), length);
  return axes;
}

// What `table` leaves out comes from `body`.
SolidPart read_part(const Entry& table, const Entry& body, const Materials& materials,
                    const std::array<Vec3, 3>& axes) {
  const Entry& material = table.find("material") != nullptr || body.find("material") == nullptr
                              ? table.at("material")
                              : body.at("material");
  SolidPart part{"", materials.named(material)};
  if (part.material.plies.size() != 1 || part.material.plies.front().angle_rad != 0)
    material.fail("\"{}\" is a laminate; draw each ply as a volume, and give each a [[part]]",
                  material.text());
  const Entry* grain = table.find("grain") != nullptr ? table.find("grain") : body.find("grain");
  const Entry* radial = table.find("radial") != nullptr ? table.find("radial") : body.find("radial");
  // The body's R cannot serve a part whose own grain runs along it.
  if (table.find("grain") != nullptr && table.find("radial") == nullptr && radial != nullptr &&
      norm3(cross3(read_axis_or_vector(*grain), read_axis_or_vector(*radial))) < 0.1)
    radial = nullptr;
  const auto longest_across = [&axes](const Vec3& direction) {
    return std::abs(dot(axes[0], direction)) < 0.7   ? axes[0]
           : std::abs(dot(axes[1], direction)) < 0.7 ? axes[1]
                                                     : axes[2];
  };
  part.grain = grain != nullptr    ? read_axis_or_vector(*grain)
               : radial != nullptr ? longest_across(read_axis_or_vector(*radial))
                                   : axes[0];
  part.radial = radial != nullptr ? read_axis_or_vector(*radial) : longest_across(part.grain);
  part.radial = part.radial - dot(part.radial, part.grain) * part.grain;
  if (radial != nullptr && norm3(part.radial) < 0.1) radial->fail("must point across the grain");
  part.radial = unit3(part.radial);
  if (grain == nullptr && has_grain(part.material.plies.front().solid))
    table.warn(fmt::format(
        "gives {} no grain, so it is taken along the longest side: grain = [{}], radial = [{:.3g}]",
        part.material.name, fmt::join(part.grain, ", "), fmt::join(part.radial, ", ")));
  return part;
}

void read_parts(const Entry& document, SolidModel& solid) {
  constexpr int kNoPart = -1;
  const Entry& body = document.at("body");
  const Materials materials(document);
  const SolidShape& shape = *solid.shape;
  solid.part_of_volume.assign(shape.volumes_m3.size(), kNoPart);
  const auto add = [&](const Entry& table, const std::set<int>& volumes, const std::string& name) {
    for (const int volume : volumes) {
      if (solid.part_of_volume[volume] != kNoPart)
        table.fail("names a volume that is already in part {}", solid.part_of_volume[volume] + 1);
      solid.part_of_volume[volume] = static_cast<int>(solid.parts.size());
    }
    solid.parts.push_back(read_part(table, body, materials, axes_by_length(shape, volumes)));
    solid.parts.back().name = name;
  };
  for (const Entry* table : document.tables("part")) {
    table->allow_only({"group", "at", "material", "grain", "radial"});
    add(*table, read_part_volumes(*table, shape),
        table->find("group") != nullptr ? table->at("group").text()
                                        : fmt::format("part {}", solid.parts.size() + 1));
  }
  std::set<int> rest;
  for (int volume = 0; volume < std::ssize(solid.part_of_volume); ++volume) {
    if (solid.part_of_volume[volume] == kNoPart) rest.insert(volume);
  }
  if (rest.empty()) return;
  // The body's own material comes first.
  add(body, rest, "body");
  std::rotate(solid.parts.begin(), solid.parts.end() - 1, solid.parts.end());
  for (int& part : solid.part_of_volume) part = (part + 1) % static_cast<int>(solid.parts.size());
}

// By the separating axes of a triangle and a box.
bool meets_box(const CurvedTriangle& facet, const Bounds& box) {
  std::vector<Vec3> axes{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, facet.flat_normal()};
  for (std::size_t i = 0; i < 9; ++i)
    axes.push_back(cross3(axes[i / 3], facet.corners[i % 3] - facet.corners[(i + 1) % 3]));
  const double sag = 4 * (norm3(facet.bulges[0]) + norm3(facet.bulges[1]) + norm3(facet.bulges[2])) / 9;
  return std::ranges::none_of(axes, [&](const Vec3& axis) {
    const double reach = dot({std::abs(axis[0]), std::abs(axis[1]), std::abs(axis[2])}, 0.5 * box.size()) +
                         3 * sag * norm3(axis);
    const auto along = [&](std::size_t corner) { return dot(facet.corners[corner] - box.centre(), axis); };
    return std::min({along(0), along(1), along(2)}) > reach ||
           std::max({along(0), along(1), along(2)}) < -reach;
  });
}

std::array<Vec3, 2> read_box(const Entry& table, const SolidShape& shape) {
  const Bounds box = bounds_of(std::array{read_position(table.at("from")), read_position(table.at("to"))});
  const Vec3 margin_m = 1e-5 * shape.boundary.bounds().diagonal() * Vec3{1, 1, 1};
  const Facets& surface = shape.boundary.surface();
  for (std::size_t facet = 0; facet < surface.facets.size(); ++facet) {
    if (surface.facets[facet].outside == kNoVolume &&
        meets_box(surface.triangle(facet), {box.low - margin_m, box.high + margin_m}))
      return {box.low, box.high};
  }
  fail_on_shape(table, shape, {box.low, box.high},
                "holds none of the surface of the solid, which " + extent_text(shape));
}

Vec3 read_surface_place(const Entry& at, const SolidShape& shape) {
  // Of the diagonal.
  constexpr double kFarthest = 0.02;
  const Vec3 place_m = read_position(at);
  const Facets& surface = shape.boundary.surface();
  const std::optional<FacetTree::Hit> hit = shape.boundary.nearest(
      place_m, [&surface](int facet) { return surface.facets[facet].outside == kNoVolume; });
  if (hit && hit->distance > kFarthest * shape.boundary.bounds().diagonal()) {
    const Vec3 nearest_m = surface.triangle(hit->facet).at(hit->place);
    fail_on_shape(at, shape, {place_m, nearest_m},
                  fmt::format("is {:.4g} mm from the surface of the solid, whose nearest place is {}",
                              1000 * hit->distance, millimetres(nearest_m, shape)));
  }
  return place_m;
}

SolidRegion read_region(const Entry& table, const SolidShape& shape, std::string_view choices) {
  const bool is_box = table.find("from") != nullptr || table.find("to") != nullptr;
  if (std::ranges::count(std::array{table.find("group") != nullptr, table.find("at") != nullptr, is_box},
                         true) != 1)
    table.fail("needs one of {}", choices);
  SolidRegion region{table.origin()};
  if (const Entry* radius = table.find("radius")) {
    if (table.find("at") == nullptr) radius->fail("goes only with at");
    region.radius_m = radius->quantity(Dimension::kLength, 0, 1e3);
    if (region.radius_m > shape.boundary.bounds().diagonal()) radius->fail("is larger than the solid");
  }
  if (const Entry* group = table.find("group")) {
    region.group = read_group(*group, shape.group_names(), "groups");
    const std::vector<Vec3> corners_m = shape.group_corners_m(region.group);
    if (corners_m.empty()) group->fail("\"{}\" has nothing on the surface", region.group);
    region.at_m = bounds_of(corners_m).centre();
  } else if (is_box) {
    region.box_m = read_box(table, shape);
  } else {
    region.at_m = read_surface_place(table.at("at"), shape);
  }
  return region;
}

std::vector<Vec3> read_held_directions(const Entry* hold) {
  if (hold == nullptr) return {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const bool is_one = hold->is_text() || (!hold->items().empty() && hold->items().front().is_number());
  std::vector<Vec3> held;
  for (const Entry& item : is_one ? std::vector{*hold} : hold->items())
    held.push_back(read_axis_or_vector(item));
  if (held.empty() || held.size() > 3) hold->fail("must list one to three directions");
  const double spanned = held.size() == 1   ? 1
                         : held.size() == 2 ? norm3(cross3(held[0], held[1]))
                                            : std::abs(dot(cross3(held[0], held[1]), held[2]));
  if (spanned < 1e-3) hold->fail("lists a direction that the others hold already");
  return held;
}

void read_attachments(const Entry& document, SolidModel& solid, Model& model) {
  constexpr std::size_t kMostOfEach = 1000;
  const SolidShape& shape = *solid.shape;
  for (const char* key : {"support", "mass"}) {
    if (document.tables(key).size() > kMostOfEach)
      document.at(key).fail("passes the limit of {}", kMostOfEach);
  }
  for (const Entry* table : document.tables("support")) {
    table->allow_only({"group", "at", "radius", "from", "to", "hold"});
    solid.supports.push_back(
        {read_region(*table, shape, "group, at, or from and to"), read_held_directions(table->find("hold"))});
  }
  for (const Entry* table : document.tables("mass")) {
    table->allow_only({"mass", "group", "at", "radius", "from", "to"});
    solid.masses.push_back({read_region(*table, shape, "group, at, or from and to"),
                            table->at("mass").quantity(Dimension::kMass, 0, 1e6)});
  }
  for (const Entry* table : document.tables("point")) {
    table->allow_only({"name", "group", "at", "radius", "direction"});
    const SolidRegion& place = solid.places.emplace_back(read_region(*table, shape, "group and at"));
    SurfacePoint point{read_place_name(*table, model), {place.at_m[0], place.at_m[1]}, std::nullopt};
    point.radius_m = place.radius_m;
    if (const Entry* direction = table->find("direction")) point.direction = read_axis_or_vector(*direction);
    model.points.push_back(point);
  }
}

void read_solid_listeners(const Entry& document, const SolidShape& shape, Model& model) {
  const Bounds& bounds = shape.boundary.bounds();
  for (const Entry* table : document.tables("listener")) {
    const AirPoint listener = read_listener(*table, model);
    if (shape.boundary.volume_at(listener.at) != kNoVolume ||
        shape.boundary.nearest(listener.at, {}, 1e-4 * bounds.diagonal()))
      fail_on_shape(table->at("at"), shape, {listener.at},
                    "is inside the body; move it into the air around it");
    model.listeners.push_back(listener);
  }
  if (!model.listeners.empty()) return;
  // Off every plane of symmetry that a body is likely to have, where some of its modes would be silent.
  const double distance_m = std::max(1.0, 3 * bounds.diagonal());
  const auto at_azimuth = [&](double degrees) {
    const double elevation_rad = to_radians(50);
    const Vec2 foot = rotate({std::cos(elevation_rad), 0}, to_radians(degrees));
    return bounds.centre() + distance_m * Vec3{foot.x, foot.y, std::sin(elevation_rad)};
  };
  add_stereo_pair(model, at_azimuth(-117), at_azimuth(-56));
}

BodyExtent extent_of(const SolidShape& shape) {
  const Facets& surface = shape.boundary.surface();
  std::vector<std::array<Vec3, 3>> triangles_m;
  for (std::size_t facet = 0; facet < surface.facets.size(); ++facet) {
    if (surface.facets[facet].outside == kNoVolume) triangles_m.push_back(surface.triangle(facet).corners);
  }
  return extent_of_faces(triangles_m);
}

}  // namespace

void read_solid_model(const Entry& document, Model& model, MountingSite& /*site*/) {
  document.allow_only({"body", "part", "support", "mass", "materials", "modes", "point", "listener", "air",
                       "lid", "floor", "instrument"});
  const Entry& body = document.at("body");
  body.allow_only({"kind", "shape", "material", "grain", "radial"});
  SolidModel solid;
  solid.origin = body.at("shape").origin();
  solid.shape = read_solid_shape(body.at("shape"));
  solid.volume_m3 = solid.shape->volume_m3();
  solid.area_m2 = solid.shape->area_m2;
  const Bounds bounds = solid.shape->boundary.surface().curved_bounds();
  solid.low_m = bounds.low;
  solid.high_m = bounds.high;
  read_parts(document, solid);
  read_attachments(document, solid, model);
  model.modes = read_modes(document, ModeRequest::kDefaultCount);
  model.air = read_free_air(document, {}, "a solid");
  read_solid_listeners(document, *solid.shape, model);
  if (has_reflectors(document)) read_reflectors(document, extent_of(*solid.shape), model);
  model.body = std::make_shared<const SolidModel>(std::move(solid));
}

}  // namespace chladni
