#include <fmt/format.h>
#include <gmsh.h>

#include <catch2/catch.hpp>
#include <functional>

#include "meshing/gmsh_session.hpp"
#include "meshing/solid/mesh_solid.hpp"
#include "readers/toml/read_model.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/files.hpp"

namespace chladni::test {
namespace {

namespace occ = gmsh::model::occ;

// In millimetres.
Model drawn_solid(const std::function<void()>& draw, const std::string& tables = "") {
  const Scratch scratch;
  {
    const GmshSession session;
    draw();
    occ::synchronize();
    gmsh::write(scratch.path("shape.brep"));
  }
  return read_model(scratch.write(
      "solid.toml",
      "[body]\nkind = 'solid'\nmaterial = 'steel'\nshape = { file = 'shape.brep', units = 'mm' }\n" +
          tables));
}

void cut_out(int whole, int hole) {
  gmsh::vectorpair left;
  std::vector<gmsh::vectorpair> pieces;
  occ::cut({{3, whole}}, {{3, hole}}, left, pieces);
}

// At the points of a lattice, by differences of the quadratic mapping, which are exact.
double least_jacobian(const CurvedTetrahedron& cell) {
  constexpr int kSteps = 6;
  const auto position = [&cell](const Vec3& at) {
    const std::array weights{1 - at[0] - at[1] - at[2], at[0], at[1], at[2]};
    Vec3 sum{};
    for (std::size_t i = 0; i < 4; ++i) sum = sum + weights.at(i) * cell.corners.at(i);
    for (std::size_t i = 0; i < 6; ++i)
      sum = sum + 4 * weights.at(Tetrahedra::kEdges.at(i)[0]) * weights.at(Tetrahedra::kEdges.at(i)[1]) *
                      cell.bulges.at(i);
    return sum;
  };
  double least = HUGE_VAL;
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; i + j <= kSteps; ++j) {
      for (int k = 0; i + j + k <= kSteps; ++k) {
        const Vec3 at = (1.0 / kSteps) * Vec3{1.0 * i, 1.0 * j, 1.0 * k};
        const auto slope = [&](const Vec3& half) { return position(at + half) - position(at - half); };
        least = -larger(-least, -dot(slope({0.5, 0, 0}), cross3(slope({0, 0.5, 0}), slope({0, 0, 0.5}))));
      }
    }
  }
  return least;
}

// That of the faces that belong to one cell, which is the solid's own only if the cells conform.
double outer_area_mm2(const Tetrahedra& mesh) {
  std::map<std::array<int, 3>, CurvedTriangle> outer;
  for (std::size_t number = 0; number < mesh.cells.size(); ++number) {
    const CurvedTetrahedron cell = mesh.cell(number);
    for (const std::array<int, 3>& slots : Tetrahedra::kFaces) {
      CurvedTriangle face;
      std::array<int, 3> corners{};
      for (std::size_t i = 0; i < 3; ++i) {
        corners.at(i) = mesh.cells[number].at(slots.at(i));
        face.corners.at(i) = cell.corners.at(slots.at(i));
        for (std::size_t edge = 0; edge < 6; ++edge) {
          const auto [a, b] = Tetrahedra::kEdges.at(edge);
          if (edge_key(a, b) == edge_key(slots.at(i), slots.at((i + 1) % 3)))
            face.bulges.at(i) = cell.bulges.at(edge);
        }
      }
      if (outer.erase(ascending(corners)) == 0) outer[ascending(corners)] = face;
    }
  }
  double area_m2 = 0;
  for (const auto& [corners, face] : outer) {
    for (const auto& [place, weight] : kSixPointRule) area_m2 += weight * norm3(face.area_normal(place));
  }
  return 1e6 * area_m2;
}

struct KnownSolid {
  std::string name;
  std::function<void()> draw;
  double volume_mm3;
  double area_mm2;
};

std::vector<KnownSolid> known_solids() {
  return {
      {"ball", [] { occ::addSphere(0, 0, 0, 50); }, 4 * pi / 3 * 125000, 4 * pi * 2500},
      {"rod", [] { occ::addCylinder(0, 0, 0, 300, 0, 0, 4); }, pi * 16 * 300, 2 * pi * 4 * 304},
      {"ring", [] { occ::addTorus(0, 0, 0, 50, 8); }, 2 * pi * pi * 50 * 64, 4 * pi * pi * 50 * 8},
      {"cone", [] { occ::addCone(0, 0, 0, 0, 0, 40, 30, 0); }, pi * 900 * 40 / 3, pi * 30 * 80},
      {"thin tube",
       [] { cut_out(occ::addCylinder(0, 0, 0, 0, 0, 150, 170), occ::addCylinder(0, 0, 0, 0, 0, 150, 169)); },
       pi * 339 * 150, 2 * pi * 339 * 151},
      {"hollow ball", [] { cut_out(occ::addSphere(0, 0, 0, 50), occ::addSphere(0, 0, 0, 48)); },
       4 * pi / 3 * (125000 - 110592), 4 * pi * (2500 + 2304)},
      {"plate with a hole",
       [] { cut_out(occ::addBox(0, 0, 0, 300, 200, 1), occ::addCylinder(90, 80, -1, 0, 0, 3, 5)); },
       60000 - 25 * pi, 121000 - 40 * pi},
  };
}

TEST_CASE("Curved cells fill thick and thin solids") {
  constexpr double kLargestM = 0.06;
  for (const KnownSolid& known : known_solids()) {
    CAPTURE(known.name);
    const Model model = drawn_solid(known.draw);
    const Tetrahedra mesh = mesh_solid(model.drawn<SolidModel>(), kLargestM, 1e5);
    check_relative("volume", 1e9 * mesh.volume_m3(), known.volume_mm3, 1e-3);
    check_relative("area", outer_area_mm2(mesh), known.area_mm2, 2e-3);
    CHECK(mesh.cells.size() < 2000);
    for (std::size_t number = 0; number < mesh.cells.size(); ++number) {
      const CurvedTetrahedron cell = mesh.cell(number);
      REQUIRE(least_jacobian(cell) > 0);
      for (const auto& [a, b] : Tetrahedra::kEdges)
        REQUIRE(distance(cell.corners.at(a), cell.corners.at(b)) < 1.5 * kLargestM);
    }
  }
}

// Cells lock if their edges bend along the wall.
TEST_CASE("The edges in a thin tube bend only across its wall") {
  const Model model = drawn_solid(
      [] { cut_out(occ::addCylinder(0, 0, 0, 0, 0, 150, 170), occ::addCylinder(0, 0, 0, 0, 0, 150, 169)); });
  const Tetrahedra mesh = mesh_solid(model.drawn<SolidModel>(), 0.08, 1e5);
  std::vector<double> shifts_m;
  for (std::size_t number = 0; number < mesh.cells.size(); ++number) {
    for (std::size_t edge = 0; edge < 6; ++edge) {
      const Vec3& middle = mesh.nodes_m[mesh.cells[number].at(4 + edge)];
      shifts_m.push_back(norm3(cross3(mesh.cell(number).bulges.at(edge), unit3({middle[0], middle[1], 0}))));
    }
  }
  constexpr double kWallM = 0.001;
  CHECK(largest_magnitude(shifts_m) < kWallM / 2);
}

TEST_CASE("Volumes that touch share their faces, and keep their parts") {
  const Model model = drawn_solid(
      [] {
        occ::addBox(0, 0, 0, 100, 20, 10);
        occ::addCylinder(50, 10, 10, 0, 0, 30, 6);
      },
      "[[part]]\nat = [0.05, 0.01, 0.02]\nmaterial = 'titanium'");
  const SolidModel& solid = model.drawn<SolidModel>();
  Tetrahedra mesh = mesh_solid(solid, 0.03, 1e5);
  CHECK(outer_area_mm2(mesh) == Approx(6400 + 360 * pi).epsilon(1e-3));
  std::size_t cell = 0;
  std::erase_if(mesh.cells, [&](const std::array<int, 10>&) {
    return solid.parts[mesh.parts[cell++]].material.name != "titanium";
  });
  CHECK(1e9 * mesh.volume_m3() == Approx(pi * 36 * 30).epsilon(1e-3));
}

TEST_CASE("A solid that needs too many cells is refused") {
  const Model model = drawn_solid([] { occ::addTorus(0, 0, 0, 50, 8); });
  for (const double largest_m : {1e-5, 1.0})
    CHECK_THAT(complaint([&] { mesh_solid(model.drawn<SolidModel>(), largest_m, 100); }),
               Catch::Contains("solid.toml:4") && Catch::Contains("room for 100"));
}

}  // namespace
}  // namespace chladni::test
