#include <catch2/catch.hpp>
#include <numbers>

#include "meshing/refine/imprint.hpp"
#include "meshing/refine/splittable_mesh.hpp"
#include "tests/support/figures.hpp"

namespace chladni::test {
namespace {

constexpr double kBulge = 0.3;

// The unit cube in Kuhn's six tetrahedra, with z stretched by 1 + bulge x. That map is quadratic, so the
// cells follow it exactly.
Tetrahedra cube(double bulge) {
  Tetrahedra mesh;
  std::map<Vec3, int> numbers;
  const auto node_at = [&](const Vec3& at) {
    if (numbers.emplace(at, mesh.nodes_m.size()).second)
      mesh.nodes_m.push_back({at[0], at[1], at[2] * (1 + bulge * at[0])});
    return numbers.at(at);
  };
  std::array<int, 3> axes{0, 1, 2};
  do {
    std::array<Vec3, 4> corners{};
    for (int i = 0; i < 3; ++i) {
      corners.at(i + 1) = corners.at(i);
      corners.at(i + 1).at(axes.at(i)) = 1;
    }
    if (dot(cross3(corners[1], corners[2]), corners[3]) < 0) std::swap(corners[1], corners[2]);
    std::array<int, 10>& cell = mesh.cells.emplace_back();
    for (int i = 0; i < 4; ++i) cell.at(i) = node_at(corners.at(i));
    for (int i = 0; i < 6; ++i) {
      const auto [a, b] = Tetrahedra::kEdges.at(i);
      cell.at(4 + i) = node_at(0.5 * (corners.at(a) + corners.at(b)));
    }
    mesh.parts.push_back(0);
  } while (std::next_permutation(axes.begin(), axes.end()));
  return mesh;
}

double area_of(const Tetrahedra& mesh, const std::vector<std::array<int, 3>>& faces) {
  double area = 0;
  for (const auto& [a, b, c] : faces)
    area += norm3(cross3(mesh.nodes_m[b] - mesh.nodes_m[a], mesh.nodes_m[c] - mesh.nodes_m[a])) / 2;
  return area;
}

Tetrahedra held_cube(const SolidRegion& region) {
  SolidModel solid;
  solid.high_m = {1, 1, 1};
  solid.volume_m3 = 1;
  solid.area_m2 = 6;
  solid.supports.push_back({region, {{0, 0, 1}}});
  return imprint_regions(cube(0), solid);
}

TEST_CASE("Bisected cells fill their curved parent, and leave no face open inside it") {
  SplittableMesh splittable(cube(kBulge));
  splittable.bisect({7, 0, 0, 2, 0, 0});
  const Tetrahedra mesh = std::move(splittable).finish();
  CHECK(mesh.cells.size() >= 128 + 4 + 4);
  check_relative("volume", mesh.volume_m3(), 1 + kBulge / 2, 1e-12);
  std::vector<std::array<int, 3>> faces;
  for (const CellFace& face : surface_faces(mesh)) faces.push_back(face.name(mesh));
  check_relative("area", area_of(mesh, faces), 5 + 2 * kBulge + std::hypot(1, kBulge), 1e-12);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) CHECK(mesh.cell(cell).is_valid());
}

TEST_CASE("A coarse mesh is halved until its edges are short enough") {
  SplittableMesh splittable(cube(0));
  splittable.limit_edges(0.5);
  const Tetrahedra mesh = std::move(splittable).finish();
  double longest = 0;
  for (const std::array<int, 10>& cell : mesh.cells) {
    for (const auto& [a, b] : Tetrahedra::kEdges)
      longest = larger(longest, distance(mesh.nodes_m[cell.at(a)], mesh.nodes_m[cell.at(b)]));
  }
  CHECK(longest == Approx(0.5));
  check_relative("volume", mesh.volume_m3(), 1, 1e-12);
}

TEST_CASE("A support in a box holds just the surface that lies in it, on any mesh") {
  const Tetrahedra mesh = held_cube({.origin = "", .box_m = {{Vec3{0.2, -1, 0.9}, Vec3{0.55, 0.4, 2}}}});
  const Tetrahedra::Group& group = mesh.groups.begin()->second;
  check_relative("area", area_of(mesh, group.faces), 0.35 * (0.4 + 0.1), 1e-9);
  check_relative("volume", mesh.volume_m3(), 1, 1e-12);
}

TEST_CASE("A support in a box without width holds a line") {
  const Tetrahedra mesh = held_cube({.origin = "", .box_m = {{Vec3{0.224, 0, 0}, Vec3{0.224, 1, 0}}}});
  const Tetrahedra::Group& group = mesh.groups.begin()->second;
  CHECK(group.faces.empty());
  double length = 0;
  for (const auto& [a, b] : group.edges) length += distance(mesh.nodes_m[a], mesh.nodes_m[b]);
  check_relative("length", length, 1, 1e-9);
}

TEST_CASE("A support around a point holds a disc") {
  const Tetrahedra mesh = held_cube({.origin = "", .at_m = {0.4, 0.55, 1}, .radius_m = 0.1});
  check_relative("area", area_of(mesh, mesh.groups.begin()->second.faces), std::numbers::pi * 0.01, 0.05);
}

}  // namespace
}  // namespace chladni::test
