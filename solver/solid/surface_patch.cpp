#include "solver/solid/surface_patch.hpp"

#include <numeric>
#include <set>

#include "model/reject.hpp"

namespace chladni {
namespace {

struct FacePart {
  CellFace face;
  std::array<Barycentric, 3> corners{};
  double share = 1;  // Of the face.

  explicit FacePart(const CellFace& whole) : face(whole) {
    std::ranges::transform(whole.slots(), corners.begin(), at_corner);
  }

  [[nodiscard]] std::array<FacePart, 4> quarters() const {
    const auto [a, b, c] = corners;
    std::array<FacePart, 4> parts{*this, *this, *this, *this};
    parts[0].corners = {a, between(a, b), between(a, c)};
    parts[1].corners = {between(a, b), b, between(b, c)};
    parts[2].corners = {between(a, c), between(b, c), c};
    parts[3].corners = {between(a, b), between(b, c), between(a, c)};
    for (FacePart& part : parts) part.share /= 4;
    return parts;
  }

  [[nodiscard]] CellPlace middle() const {
    return {face, between(between(corners[0], corners[1]), corners[2], 1.0 / 3)};
  }
};

Vec3 position_of(const Tetrahedra& mesh, const CellPlace& place) {
  return position_in(mesh, place.face.cell, place.at);
}

void add_place(const CellPlace& place, double share, SurfacePatch& patch) {
  patch.places.push_back(place);
  patch.shares.push_back(share);
}

void add_within(const Tetrahedra& mesh, const FacePart& piece, const Vec3& centre_m, SurfacePatch& patch) {
  constexpr double kPartPerRadius = 0.08;
  const CellPlace middle = piece.middle();
  const Vec3 middle_m = position_of(mesh, middle);
  double reach_m = 0;
  for (const Barycentric& corner : piece.corners)
    reach_m = std::max(reach_m, distance(position_in(mesh, piece.face.cell, corner), middle_m));
  const double outside_m = distance(middle_m, centre_m) - patch.radius_m;
  if (outside_m > 1.2 * reach_m) return;
  if (reach_m > kPartPerRadius * patch.radius_m) {
    for (const FacePart& part : piece.quarters()) add_within(mesh, part, centre_m, patch);
    return;
  }
  const Vec3 area = area_vector(mesh, middle);
  if (outside_m <= 0 && dot(unit3(area), patch.normal) > 0.01)
    add_place(middle, piece.share * norm3(area), patch);
}

// Dunavant's six points, which integrate a quartic exactly.
void add_quadrature(const Tetrahedra& mesh, const FacePart& part, SurfacePatch& patch) {
  constexpr std::array<std::pair<double, double>, 2> kOrbits{
      {{0.445948490915965, 0.223381589678011}, {0.091576213509771, 0.109951743655322}}};
  for (const auto& [others, weight] : kOrbits) {
    for (std::size_t i = 0; i < 3; ++i) {
      const Barycentric across = between(part.corners.at((i + 1) % 3), part.corners.at((i + 2) % 3));
      const CellPlace place{part.face, between(part.corners.at(i), across, 2 * others)};
      add_place(place, weight * part.share * norm3(area_vector(mesh, place)), patch);
    }
  }
}

// Returns its area. A group without faces is taken at its corners.
double add_group(const Tetrahedra& mesh, const std::vector<CellFace>& faces, const Tetrahedra::Group& group,
                 SurfacePatch& patch) {
  std::set<std::array<int, 3>> names;
  for (const std::array<int, 3>& face : group.faces) names.insert(in_order(face));
  std::set<int> corners(group.corners.begin(), group.corners.end());
  for (const std::array<int, 2>& edge : group.edges) corners.insert(edge.begin(), edge.end());
  for (const CellFace& face : faces) {
    for (const int slot : face.slots()) {
      if (names.empty() && corners.erase(mesh.cells[face.cell].at(slot)) > 0)
        add_place({face, at_corner(slot)}, 1, patch);
    }
    if (!names.contains(face.name(mesh))) continue;
    for (const FacePart& part : FacePart(face).quarters()) add_quadrature(mesh, part, patch);
  }
  return names.empty() ? 0 : std::reduce(patch.shares.begin(), patch.shares.end());
}

void share_out(SurfacePatch& patch) {
  const double total = std::reduce(patch.shares.begin(), patch.shares.end());
  for (double& share : patch.shares) share /= total;
}

}  // namespace

SurfacePatch find_patch(const Tetrahedra& mesh, const std::vector<CellFace>& faces,
                        const SolidRegion& region) {
  SurfacePatch patch;
  if (region.group.empty()) {
    patch.centre = nearest_on(mesh, faces, region.at_m);
    patch.normal = unit3(area_vector(mesh, patch.centre));
    patch.radius_m = region.radius_m;
    // A smaller one is a point to any mode.
    if (patch.radius_m > 1e-4 * ball_around(mesh, patch.centre.face).radius_m) {
      for (const CellFace& face : faces)
        add_within(mesh, FacePart(face), position_of(mesh, patch.centre), patch);
    }
    if (patch.places.empty()) add_place(patch.centre, 1, patch);
    share_out(patch);
    return patch;
  }
  patch.radius_m = std::sqrt(add_group(mesh, faces, mesh.groups.at(region.group), patch) / pi);
  if (patch.places.empty())
    reject("{} names the group \"{}\", which is not on the surface", region.origin, region.group);
  share_out(patch);
  Vec3 mean_m{};
  std::vector<CellFace> own;
  for (std::size_t i = 0; i < patch.places.size(); ++i) {
    mean_m = mean_m + patch.shares[i] * position_of(mesh, patch.places[i]);
    own.push_back(patch.places[i].face);
  }
  patch.centre = nearest_on(mesh, own, mean_m);
  patch.normal = unit3(area_vector(mesh, patch.centre));
  return patch;
}

}  // namespace chladni
