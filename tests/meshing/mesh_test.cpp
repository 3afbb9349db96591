#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <numbers>
#include <random>

#include "meshing/mesh.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"

namespace chladni::test {
namespace {

using std::numbers::pi;

// The area under a bar or, without one, of the whole mesh.
double area(const Mesh& mesh, std::optional<std::size_t> bar = std::nullopt) {
  double sum = 0;
  for (const Quad& cell : mesh.cells) {
    if (bar && std::ranges::count(mesh.regions[cell.region], *bar, &Cover::bar) == 0) continue;
    Polyline corners;
    for (const int vertex : cell.vertices) corners.push_back(mesh.vertices[vertex]);
    sum += signed_area(corners);
  }
  return sum;
}

std::string rib(const std::string& path, double width_m) {
  return fmt::format("\n[[rib]]\npath = {}\nwidth = {}\nheight = 0.01\n", path, width_m);
}

Mesh mesh_of(const std::string& outline, const std::string& rest) {
  return mesh_plate(plate_of(plate(outline, "0.004", "'free'", rest + isotropic(1e10, 0.3, 500))),
                    {0.06, 0.005, 2});
}

TEST_CASE("Bars are clipped by the outline and by holes") {
  const Mesh mesh =
      mesh_of(rectangle(1, 0.5), "holes = [[[0.4, 0.2], [0.6, 0.2], [0.6, 0.3], [0.4, 0.3]]]" +
                                     rib("[[0.5, -1], [0.5, 1]]", 0.02) + rib("[[-1, 0.1], [2, 0.1]]", 0.03));
  CHECK(area(mesh) == Approx(0.48));
  CHECK(area(mesh, 0) == Approx(0.4 * 0.02));
  CHECK(area(mesh, 1) == Approx(0.03));
}

TEST_CASE("A curved bar covers its length times its width") {
  std::string arc = "[";
  for (int i = 0; i <= 300; ++i)
    arc += fmt::format("[{}, {}],", 0.5 + 0.3 * std::cos(pi * i / 300), 0.1 + 0.3 * std::sin(pi * i / 300));
  CHECK(area(mesh_of(rectangle(1, 0.5), rib(arc + "]", 0.02)), 0) == Approx(pi * 0.3 * 0.02).epsilon(1e-3));
  CHECK_THAT(
      complaint([] { mesh_of(rectangle(1, 0.5), rib("[[0.2, 0.2], [0.6, 0.2], [0.2, 0.21]]", 0.05)); }),
      Catch::Contains("board.toml:8: rib 1 bends too tightly"));
}

TEST_CASE("Thousands of traced points keep their area and do not force thousands of cells") {
  const Mesh mesh = mesh_of(circle(0.3, 5000), "");
  CHECK(area(mesh) == Approx(pi * 0.09).epsilon(1e-5));
  CHECK(mesh.cells.size() < 2000);
}

TEST_CASE("Bars may graze the edge and each other") {
  for (const double gap : {0.0, 1e-9, -1e-7, 1e-6, 2e-5, -8e-5, 8e-5, 1e-4, 3e-4, 2e-3}) {
    INFO("gap " << gap);
    const Mesh mesh =
        mesh_of(rectangle(1, 0.5), rib(fmt::format("[[0.1, {0}], [0.9, {0}]]", 0.01 + gap), 0.02) +
                                       rib(fmt::format("[[0.2, {}], [0.8, 0.03]]", 0.03 + 2 * gap), 0.02));
    CHECK(area(mesh) == Approx(0.5).epsilon(3e-4));
    CHECK(area(mesh, 0) == Approx(0.016).epsilon(0.01));
    CHECK(area(mesh, 1) == Approx(0.012).epsilon(0.01));
  }
}

TEST_CASE("Random outlines with random bars are filled exactly") {
  std::mt19937 generator(5);
  std::uniform_real_distribution<double> unit_random(0, 1);
  for (int trial = 0; trial < 25; ++trial) {
    Polyline star;
    std::string outline = "[";
    for (int i = 0, count = 5 + trial; i < count; ++i) {
      star.push_back((0.2 + 0.3 * unit_random(generator)) *
                     Vec2{std::cos(2 * pi * i / count), std::sin(2 * pi * i / count)});
      outline += fmt::format("[{}, {}],", star.back().x, star.back().y);
    }
    std::string bars;
    for (int i = 0; i < 6; ++i) {
      const std::array<double, 5> r{unit_random(generator), unit_random(generator), unit_random(generator),
                                    unit_random(generator), unit_random(generator)};
      bars +=
          rib(fmt::format("[[{}, {}], [{}, {}]]", 0.2 * r[0] - 0.1, 0.2 * r[1] - 0.1, r[2] - 0.5, r[3] - 0.5),
              0.005 + 0.03 * r[4]);
    }
    INFO(outline << bars);
    CHECK(area(mesh_of(outline + "]", bars)) == Approx(signed_area(star)).epsilon(3e-4));
  }
}

}  // namespace
}  // namespace chladni::test
