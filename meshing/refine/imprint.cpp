#include "meshing/refine/imprint.hpp"

#include <functional>
#include <set>

#include "meshing/refine/splittable_mesh.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

// A signed distance, which is negative inside.
using LevelSet = std::function<double(const Vec3&)>;

// A convex region: where all its borders are negative.
struct ConvexRegion {
  std::vector<LevelSet> borders;
  double tolerance_m = 0;

  // No more than the true distance.
  [[nodiscard]] double distance_m(const Vec3& point) const {
    double largest = -HUGE_VAL;
    for (const LevelSet& border : borders) largest = std::max(largest, border(point));
    return largest;
  }
};

std::vector<CellFace> faces_near(const Tetrahedra& mesh, const ConvexRegion& region) {
  std::vector<CellFace> faces = surface_faces(mesh);
  std::erase_if(faces, [&](const CellFace& face) {
    const FaceBall ball = ball_around(mesh, face);
    return region.distance_m(ball.centre_m) > ball.radius_m + region.tolerance_m;
  });
  return faces;
}

// The places in the cell of each edge's ends, the lower node first.
std::array<std::array<int, 2>, 3> sides_of(const Tetrahedra& mesh, const CellFace& face) {
  std::array<int, 3> slots = face.slots();
  std::ranges::sort(slots, {}, [&](int slot) { return mesh.cells[face.cell].at(slot); });
  return {{{slots[0], slots[1]}, {slots[0], slots[2]}, {slots[1], slots[2]}}};
}

// Afterwards no edge near the region has its ends on different sides of the border.
void cut_along(SplittableMesh& splittable, const ConvexRegion& region, const LevelSet& border) {
  constexpr int kHalvings = 40;
  const Tetrahedra& mesh = splittable.cells();
  std::map<SplittableMesh::Edge, double> cuts;
  for (const CellFace& face : faces_near(mesh, region)) {
    for (const std::array<int, 2>& side : sides_of(mesh, face)) {
      const auto level = [&](double fraction) {
        return border(
            position_in(mesh, face.cell, between(at_corner(side[0]), at_corner(side[1]), fraction)));
      };
      if (level(0) * level(1) >= 0 || std::min(std::abs(level(0)), std::abs(level(1))) < region.tolerance_m)
        continue;
      double fraction = 0.5;
      for (int i = 0; i < kHalvings; ++i)
        fraction += std::ldexp(level(fraction) * level(0) > 0 ? 0.25 : -0.25, -i);
      cuts[{mesh.cells[face.cell].at(side[0]), mesh.cells[face.cell].at(side[1])}] = fraction;
    }
  }
  for (const auto& [edge, fraction] : cuts) splittable.split(edge, fraction);
}

// Until the faces that a sphere crosses are small enough to follow its circle.
void refine_for_ball(SplittableMesh& splittable, const ConvexRegion& region, const Vec3& centre_m,
                     double radius_m) {
  constexpr double kFacePerRadius = 0.45;
  const Tetrahedra& mesh = splittable.cells();
  while (true) {
    std::vector<int> times(mesh.cells.size());
    for (const CellFace& face : faces_near(mesh, region)) {
      if (ball_around(mesh, face).radius_m > kFacePerRadius * radius_m &&
          distance(position_in(mesh, face.cell, nearest_on(mesh, face, centre_m).at), centre_m) < radius_m)
        times[face.cell] = 1;
    }
    if (std::ranges::max(times) == 0) return;
    splittable.bisect(times);
  }
}

std::vector<Barycentric> lattice_on(const CellFace& face) {
  constexpr int kSteps = 16;
  const auto [a, b, c] = face.slots();
  std::vector<Barycentric> places;
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; i + j <= kSteps; ++j) {
      Barycentric& at = places.emplace_back();
      at.at(a) = 1.0 * i / kSteps;
      at.at(b) = 1.0 * j / kSteps;
      at.at(c) = 1 - at.at(a) - at.at(b);
    }
  }
  return places;
}

// Its lowest and highest value at a face's corners.
std::pair<double, double> range_at_corners(const Tetrahedra& mesh, const CellFace& face,
                                           const LevelSet& border) {
  const auto [a, b, c] = face.name(mesh);
  return std::minmax({border(mesh.nodes_m[a]), border(mesh.nodes_m[b]), border(mesh.nodes_m[c])});
}

// Whether a side of a box is tangent to a face that curves away from it. No mesh has that contact.
bool grazes(const Tetrahedra& mesh, const CellFace& face, const ConvexRegion& box) {
  for (const Barycentric& at : lattice_on(face)) {
    const Vec3 place_m = position_in(mesh, face.cell, at);
    if (box.distance_m(place_m) > box.tolerance_m) continue;
    const Vec3 step_m = box.tolerance_m * unit3(area_vector(mesh, {face, at}));
    for (const LevelSet& border : box.borders) {
      const bool is_tangent = std::abs(border(place_m + step_m) - border(place_m)) > 0.9995 * box.tolerance_m;
      if (is_tangent && range_at_corners(mesh, face, border).second > 1.01 * box.tolerance_m) return true;
    }
  }
  return false;
}

// A flat face that the box holds may run out into a fillet.
bool only_grazes(const Tetrahedra& mesh, const ConvexRegion& box, const Tetrahedra::Group& held) {
  std::set<int> corners;
  for (const std::array<int, 3>& face : held.faces) corners.insert(face.begin(), face.end());
  return std::ranges::any_of(faces_near(mesh, box), [&](const CellFace& face) {
    return std::ranges::none_of(face.name(mesh), [&](int corner) { return corners.contains(corner); }) &&
           grazes(mesh, face, box);
  });
}

// A curved face can bulge through a border between its corners, where no cut would find it. It is halved
// until a corner lies at least half as deep as the bulge.
void refine_for_bulges(SplittableMesh& splittable, const ConvexRegion& region) {
  constexpr int kMostRounds = 12;
  const Tetrahedra& mesh = splittable.cells();
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<int> times(mesh.cells.size());
    for (const CellFace& face : faces_near(mesh, region)) {
      for (const LevelSet& border : region.borders) {
        const double deep_m =
            std::min(0.0, 2 * range_at_corners(mesh, face, border).first) - region.tolerance_m;
        for (const Barycentric& at : lattice_on(face)) {
          if (border(position_in(mesh, face.cell, at)) < deep_m) times[face.cell] = 1;
        }
      }
    }
    if (std::ranges::max(times) == 0) return;
    splittable.bisect(times);
  }
}

// Each edge and each corner that is not part of a face or an edge stands alone.
Tetrahedra::Group without_parts(std::vector<std::array<int, 3>> faces, std::set<std::array<int, 2>> edges,
                                std::set<int> corners) {
  for (const std::array<int, 2>& edge : edges) {
    for (const int end : edge) corners.erase(end);
  }
  for (const auto& [a, b, c] : faces) {
    for (const std::array<int, 2>& side : {std::array{a, b}, std::array{a, c}, std::array{b, c}})
      edges.erase(side);
  }
  return {std::move(faces), {edges.begin(), edges.end()}, {corners.begin(), corners.end()}};
}

Tetrahedra::Group group_within(const Tetrahedra& mesh, const ConvexRegion& region) {
  // A cut is straight in its cell's coordinates, so on a curved face its middle lies a little off the border.
  constexpr double kBowPerLength = 0.1;
  std::vector<std::array<int, 3>> faces;
  std::set<std::array<int, 2>> edges;
  std::set<int> corners;
  for (const CellFace& face : faces_near(mesh, region)) {
    int sides = 0;
    for (const auto& [a, b] : sides_of(mesh, face)) {
      const std::array<int, 2> edge{mesh.cells[face.cell].at(a), mesh.cells[face.cell].at(b)};
      int ends = 0;
      for (const int end : edge) {
        if (region.distance_m(mesh.nodes_m[end]) > 1.01 * region.tolerance_m) continue;
        corners.insert(end);
        ++ends;
      }
      if (ends < 2 ||
          region.distance_m(position_in(mesh, face.cell, between(at_corner(a), at_corner(b)))) >
              region.tolerance_m + kBowPerLength * distance(mesh.nodes_m[edge[0]], mesh.nodes_m[edge[1]]))
        continue;
      edges.insert(edge);
      ++sides;
    }
    if (sides == 3) faces.push_back(face.name(mesh));
  }
  return without_parts(std::move(faces), std::move(edges), std::move(corners));
}

// No file's group has a line break in its name.
std::string group_name(const SolidRegion& region, std::string_view kind, std::size_t number) {
  return region.group.empty() ? fmt::format("\n{} {}", kind, number) : region.group;
}

Tetrahedra imprint(Tetrahedra mesh, const SolidModel& solid, const SolidRegion& given,
                   const std::string& name) {
  // So near is near enough: a small share of the size, and of a wall.
  const double tolerance_m =
      std::min(2e-4 * distance(solid.low_m, solid.high_m), 0.1 * solid.volume_m3 / solid.area_m2);
  SplittableMesh splittable(std::move(mesh));
  ConvexRegion region{{}, tolerance_m};
  if (given.box_m) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      region.borders.emplace_back(
          [axis, low = given.box_m->at(0)](const Vec3& at) { return (low - at).at(axis); });
      region.borders.emplace_back(
          [axis, high = given.box_m->at(1)](const Vec3& at) { return (at - high).at(axis); });
    }
    refine_for_bulges(splittable, region);
  } else {
    const Tetrahedra& cells = splittable.cells();
    const CellPlace nearest = nearest_on(cells, surface_faces(cells), given.at_m);
    const Vec3 centre_m = position_in(cells, nearest.face.cell, nearest.at);
    const double radius_m =
        given.radius_m > 0 ? std::max(given.radius_m, tolerance_m) : point_support_radius_m(solid);
    region.tolerance_m = 0.02 * radius_m;
    region.borders.emplace_back([=](const Vec3& at) { return distance(at, centre_m) - radius_m; });
    refine_for_ball(splittable, region, centre_m, radius_m);
  }
  for (const LevelSet& border : region.borders) cut_along(splittable, region, border);
  mesh = std::move(splittable).finish();
  Tetrahedra::Group& group = mesh.groups[name] = group_within(mesh, region);
  if (given.box_m && only_grazes(mesh, region, group))
    reject("{} only grazes a curved face; let the box reach further into the solid", given.origin);
  // Around a point, all but the faces is the raggedness of the circle.
  if (!given.box_m && !group.faces.empty()) group = {group.faces, {}, {}};
  if (group.faces.empty() && group.edges.empty() && group.corners.empty())
    reject("{} has none of the solid's surface in it", given.origin);
  return mesh;
}

}  // namespace

Tetrahedra imprint_regions(Tetrahedra mesh, const SolidModel& solid) {
  for (std::size_t i = 0; i < solid.supports.size(); ++i) {
    const SolidRegion& region = solid.supports[i].region;
    if (region.group.empty())
      mesh = imprint(std::move(mesh), solid, region, group_name(region, "support", i));
  }
  for (std::size_t i = 0; i < solid.masses.size(); ++i) {
    const SolidRegion& region = solid.masses[i].region;
    if (region.box_m) mesh = imprint(std::move(mesh), solid, region, group_name(region, "mass", i));
  }
  return mesh;
}

const Tetrahedra::Group& held_group(const Tetrahedra& mesh, const SolidModel& solid, std::size_t support) {
  return mesh.groups.at(group_name(solid.supports.at(support).region, "support", support));
}

// Small enough against the mean thickness, 2 V / A, that the body can rock on it.
double point_support_radius_m(const SolidModel& solid) { return 0.2 * solid.volume_m3 / solid.area_m2; }

SolidRegion footing(const Tetrahedra& mesh, const SolidModel& solid, std::size_t mass) {
  constexpr double kSteelDensity = 7850;
  SolidRegion region = solid.masses.at(mass).region;
  if (region.box_m) region.group = group_name(region, "mass", mass);
  if (!region.group.empty()) {
    const Tetrahedra::Group& group = mesh.groups.at(region.group);
    if (!group.faces.empty()) return region;
    if (!group.edges.empty() || group.corners.size() != 1)
      reject(
          "{} lies on a line or on several points, which cannot bear it; give it an area, or one place with "
          "at",
          region.origin);
    region = {.origin = region.origin, .at_m = mesh.nodes_m[group.corners.front()]};
  }
  if (region.radius_m == 0)
    region.radius_m = std::cbrt(3 * solid.masses[mass].mass_kg / (4 * pi * kSteelDensity));
  return region;
}

}  // namespace chladni
