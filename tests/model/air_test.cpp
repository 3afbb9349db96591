// The tables [air], [lid] and [floor].
#include <catch2/catch.hpp>

#include "model/air.hpp"
#include "readers/toml/read_air.hpp"
#include "readers/toml/read_model.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"

namespace chladni::test {
namespace {

// `tables` start on line 7.
Model panel_among(const std::string& edge, const std::string& tables) {
  return parse_model(
      "[body]\nkind = 'plate'\noutline = [[0, 0], [1, 0], [0.8, 0.5], [0.1, 0.5]]\nthickness = 0.01\n"
      "material = 'steel'\nedge = " +
          edge + "\n" + tables,
      "panel.toml");
}

TEST_CASE("Free plates and boxes are in free air, and a held board is in a baffle") {
  const auto [edge, tables, baffle] = GENERATE(table<std::string, std::string, bool>({
      {"'free'", "", false},
      {"'supported'", "[box]\ndepth = 0.1", false},
      {"'clamped'", "", true},
      {"['free', 'free', 'clamped', 'free']", "", true},
      {"'clamped'", "[air]\nbaffle = false", false},
      {"'free'", "[air]\nbaffle = true", true},
      {"'free'", "[air]\nsides = 2", true},
      {"'free'", "[air]\nradiation = 'rayleigh'", true},
      {"'free'", "[air]\nradiation = 'rayleigh'\nbaffle = false", false},
      {"'supported'", "[box]\ndepth = 0.1\n[air]\nsides = 1", true},
  }));
  CAPTURE(edge, tables);
  CHECK(panel_among(edge, tables).air.baffle == baffle);
}

TEST_CASE("A lid is the outline, turned about its longest straight side") {
  const Model model =
      panel_among("'clamped'", "[lid]\nangle = 30\nheight = '195 mm'\n[floor]\ndistance = 0.695");
  const std::vector<Vec3>& corners_m = model.air.lid.value().corners_m;
  const double reach_m = 0.5 * std::sqrt(0.75);
  const std::vector<Vec3> expected_m{{0, 0, 0.2}, {1, 0, 0.2}, {0.8, reach_m, 0.45}, {0.1, reach_m, 0.45}};
  REQUIRE(corners_m.size() == expected_m.size());
  for (std::size_t i = 0; i < corners_m.size(); ++i) CHECK(distance(corners_m[i], expected_m[i]) < 1e-12);
  CHECK(describe_air(model.air) ==
        "an infinite baffle; a lid that rises at 30 degrees towards azimuth 90, from z = 0.2 to 0.45 m; a "
        "floor at z = -0.7 m");
  for (const AirPoint& listener : model.listeners) CHECK(listener.at[1] > 0.5);
}

TEST_CASE("A lid opens towards the body, whichever way its hinge is written") {
  const std::string hinge = GENERATE("[[0, 0.5], [1, 0.5]]", "[[1, 0.5], [0, 0.5]]");
  CHECK(describe_air(panel_among("'clamped'", "[lid]\nangle = 30\nz = 0.1\nhinge = " + hinge).air) ==
        "an infinite baffle; a lid that rises at 30 degrees towards azimuth 270, from z = 0.1 to 0.35 m");
}

TEST_CASE("The extent of a coarse surface has points within its faces") {
  const std::array<std::array<Vec3, 3>, 1> face{{{{{0, 0, 0}, {1, 0, 0}, {0, 0, 1}}}}};
  const std::vector<Vec3> points_m = extent_of_faces(face).points_m;
  for (const Vec3& place_m : {Vec3{0, 0, 0}, Vec3{1, 0, 0}, Vec3{0, 0, 1}, Vec3{0.3, 0, 0.4}})
    CHECK(std::ranges::any_of(points_m,
                              [&](const Vec3& point_m) { return distance(point_m, place_m) < 0.02; }));
}

TEST_CASE("A mistake in the air, the lid or the floor is reported with its line and cause") {
  const std::string ear = "[[listener]]\nname = 'ear'\nat = ";
  const auto [tables, line, cause] = GENERATE_COPY(table<std::string, int, std::string>({
      {"[air]\nbaffle = 'no'", 8, "true"},
      {"[air]\nbaffle = false\nsides = 1", 9, "both faces"},
      {"[air]\nradiation = 'boundary-elements'", 8, "baffle = false"},
      {"[lid]\nheight = 0.1", 7, "angle"},
      {"[lid]\nangle = 200", 8, "180"},
      {"[lid]\nangle = 30\nheight = 0.1\nz = 0.1", 9, "only one"},
      {"[lid]\nangle = 30\nhinge = [[0, 0], [0, 0]]", 9, "lie apart"},
      {"[lid]\nangle = 30\nz = -0.1", 7, "cuts the body"},
      {"[lid]\nangle = 0\nheight = 0", 7, "touches"},
      {"[lid]\nangle = 0\nz = -0.1", 7, "through the baffle"},
      {"[lid]\nangle = 30\nheight = 200", 7, "units"},
      {"[lid]\nangle = 0\nz = -0.5\n[floor]\nz = -0.3\n[air]\nbaffle = false\n" + ear + "[0, 0, 1]", 7,
       "under the floor"},
      {ear + "[0.5, 0.2, 0.3]\n[lid]\nangle = 0\nz = 0.3", 9, "in the lid"},
      {"[floor]", 7, "needs its height"},
      {"[floor]\nz = 0.1", 7, "under the body"},
      {"[floor]\ndistance = 800", 7, "units"},
      {"[floor]\nz = -1\n[air]\nsides = 1", 7, "out of reach"},
      {"[floor]\nz = -0.05\n[box]\ndepth = 0.1", 7, "down to z = -0.1 m"},
      {ear + "[0, 0, -2]\n[floor]\nz = -1", 9, "under the floor"},
      {ear + "[0.5, 0.2, -0.05]\n[box]\ndepth = 0.1", 9, "inside the box"},
      {ear + "[0.5, 0.2, -1]\n[box]\ndepth = 0.1\n[air]\nbaffle = true", 9, "behind the box"},
  }));
  const std::string text = tables;
  CHECK_THAT(complaint([&] { panel_among("'clamped'", text); }),
             Catch::StartsWith("panel.toml:" + std::to_string(line) + ":") && Catch::Contains(cause));
}

TEST_CASE("A listener in the plane of a plate in free air is warned of its silence") {
  const std::string ear = "[[listener]]\nname = 'ear'\nat = [2, 0, 0]";
  CHECK(panel_among("'clamped'", ear).warnings.empty());
  CHECK_THAT(panel_among("'free'", ear).warnings.at(0), Catch::Contains("cancel"));
}

TEST_CASE("A body of revolution refuses a baffle, a lid and a floor") {
  const std::string tables = GENERATE("[air]\nbaffle = true", "[lid]\nangle = 30", "[floor]\nz = -1");
  const std::string ring =
      "[body]\nkind = 'revolved'\nprofile = [[0.1, 0], [0.11, 0], [0.11, 0.1], [0.1, 0.1]]\nmaterial = "
      "'steel'\n";
  CHECK_FALSE(parse_model(ring, "ring.toml").air.baffle);
  CHECK_THAT(complaint([&] { parse_model(ring + tables, "ring.toml"); }),
             Catch::StartsWith("ring.toml:") && Catch::Contains("body of revolution"));
}

}  // namespace
}  // namespace chladni::test
