#include <catch2/catch.hpp>

#include "model/notes.hpp"
#include "readers/toml/materials.hpp"
#include "readers/toml/read_model.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"

namespace chladni::test {
namespace {

const std::string kBoard = R"([body]
kind = "plate"
outline = [[0, 0], [1, 0], [1, 0.5], [0, 0.5]]
thickness = "8 mm"
material = "wood"
edge = ["clamped", "free", "supported", { rotation = 100 }]
holes = [[[0.1, 0.1], [0.2, 0.1], [0.2, 0.2]]]
[[rib]]
path = [[0.5, -0.1], [0.5, 0.6]]
width = "1 in"
height = 0.02
[[bridge]]
path = [[0.1, 0.4], [0.9, 0.4]]
width = 0.03
height = [0.01, 0.03]
keys = ["C4", 64]
[[point]]
name = "a"
at = [0.3, 0.3]
[[listener]]
name = "b"
at = [0.3, 0.3, 1]
[modes]
count = 5
[materials.wood]
density = "0.4 g/cm3"
E_L = "11 GPa"
E_R = 0.9e9
E_T = 0.5e9
G_LR = 0.7e9
G_LT = 0.7e9
G_RT = 0.03e9
nu_LR = 0.37
nu_LT = 0.47
nu_RT = 0.43
)";

Model board_with(const std::string& from, const std::string& to) {
  std::string text = kBoard;
  return parse_model(text.replace(text.find(from), from.size(), to), "board.toml");
}

TEST_CASE("Quantities with units arrive in SI") {
  const Model model = parse_model(kBoard, "board.toml");
  CHECK(plate_of(model).thickness.at({}) == Approx(0.008));
  CHECK(plate_of(model).bars[0].width_m == Approx(0.0254));
  CHECK(plate_of(model).bars[1].height_at({0.3, 0.4}) == Approx(0.015));
  CHECK(plate_of(model).material.plies[0].solid.density == Approx(400));
  CHECK(plate_of(model).material.plies[0].solid.E_L == Approx(11e9));
  CHECK(plate_of(model).area_m2() == Approx(0.495));
  CHECK(parse_quantity("3/8in", Dimension::kLength).value_or(0) == Approx(0.009525));
  for (const char* text : {"19 3/4 in", "19-3/4in", "19¾\"", "19 ¾ inches", "1422 pt"})
    CHECK(parse_quantity(text, Dimension::kLength).value_or(0) == Approx(0.50165));
  CHECK(parse_quantity("-0 1/2 in", Dimension::kLength).value_or(0) == Approx(-0.0127));
  for (const char* text : {"1.5 1/2 in", "1 3/2 in", "1 1/0 in", "1 2 in", "1 1/2/3 in"})
    CHECK_FALSE(parse_quantity(text, Dimension::kLength));
  CHECK_FALSE(parse_quantity("3 Hz", Dimension::kLength));
}

TEST_CASE("A bridge spreads its keys evenly from end to end") {
  const std::vector<SurfacePoint> points = parse_model(kBoard, "board.toml").points;
  REQUIRE(points.size() == 6);
  CHECK(points[2].key == 61);
  CHECK(points[2].at.x == Approx(0.3));
  CHECK(points[5].at.x == Approx(0.9));
  CHECK(parse_note("Bb3") == 58);
  CHECK(parse_note("a0") == 21);
  CHECK_FALSE(parse_note("H2"));
}

TEST_CASE("A clockwise outline keeps each edge condition on its segment") {
  const Loop loop =
      plate_of(board_with("[1, 0], [1, 0.5], [0, 0.5]]", "[0, 0.5], [1, 0.5], [1, 0], [0, 0]]")).loops[0];
  REQUIRE(loop.points.size() == 4);
  CHECK(loop.points[1].x == 1);
  CHECK(loop.edges[0].rotation_n_rad == 100);
  CHECK(loop.edges[3].kind == EdgeKind::kClamped);
}

TEST_CASE("A mistake is reported with its file, line and cause") {
  using Mistake = std::array<std::string, 4>;
  const std::vector<Mistake> mistakes{
      {"thickness", "thicknes", "board.toml:4:", "did you mean \"thickness\""},
      {"[[rib]]", "[[ribs]]", "board.toml:8:", "did you mean \"rib\""},
      {"[1, 0], [1, 0.5]", "[1, 0.5], [1, 0]", "board.toml:3:", "crosses itself"},
      {"[1, 0.5], [0, 0.5]]", "[2, 0], [3, 0]]", "board.toml:3:", "crosses itself"},
      {"[1, 0], [1, 0.5]", "[1000, 0], [1000, 500]", "board.toml:3:", "Bare numbers are metres"},
      {"\"wood\"", "\"sitka-sprouce\"", "board.toml:5:", "did you mean \"sitka-spruce\""},
      {"\"free\", ", "", "board.toml:6:", "3 conditions for 4 segments"},
      {"[0.2, 0.2]]]", "[0.2, 0.7]]]", "board.toml:7:", "inside the outline"},
      {"[0.5, -0.1], [0.5, 0.6]", "[2, 0], [2, 1]", "board.toml:9:", "off the plate"},
      {"height = 0.02", "height = 24", "board.toml:11: rib 1: height 24", "\"24 mm\""},
      {"height = 0.02", "height = nan", "board.toml:11:", "finite"},
      {"\"1 in\"", "\"1 GPa\"", "board.toml:10:", "mm"},
      {"[0.9, 0.4]]", "[1.9, 0.4]]", "board.toml:16:", "off the plate"},
      {"at = [0.3, 0.3]", "at = [0.18, 0.12]", "board.toml:19:", "not on the plate"},
      {"0.3, 1]", "0.3, 0]", "board.toml:22:", "inside the plate"},
      {"\"8 mm\"", "[[0, 0, 0.002], [400, 300, 0.004]]", "board.toml:4:", "far off the plate"},
      {"name = \"a\"", "name = \"key60\"", "board.toml:18:", "kept for"},
      {"count = 5", "count = 0", "board.toml:24:", "from 1 to"},
      {"count = 5", "count = = 5", "board.toml:24:", "not valid TOML"},
      {"\"11 GPa\"", "11", "board.toml:27:", "\"11 GPa\""},
      {"G_RT = 0.03e9", "G_RT = -1e8", "board.toml:32:", "greater than zero"},
      {"nu_LR = 0.37", "nu_LR = 4", "board.toml:33:", "not positive definite"},
      {"nu_RT = 0.43", "nu_RT = 1.33", "board.toml:25:", "positive definite"},
      {"E_T = 0.5e9", "", "board.toml:25:", "lacks \"E_T\""},
  };
  for (const Mistake& mistake : mistakes) {
    CHECK_THAT(complaint([&] { board_with(mistake[0], mistake[1]); }),
               Catch::StartsWith(mistake[2]) && Catch::Contains(mistake[3]));
  }
  CHECK_THAT(complaint([] { plate(rectangle(1, 1), "0.01", "'free'", isotropic(1e9, 0.5, 1000)); }),
             Catch::Contains("Poisson"));
}

TEST_CASE("A thickness map passes through its readings and reproduces a taper") {
  const ThicknessMap bumpy(
      {{{0, 0}, 2e-3}, {{1, 0}, 3e-3}, {{0, 1}, 3e-3}, {{1, 1}, 2e-3}, {{0.4, 0.5}, 4e-3}});
  CHECK(bumpy.at({0.4, 0.5}) == Approx(4e-3));
  CHECK(bumpy.at({1, 0}) == Approx(3e-3));
  const ThicknessMap taper({{{0, 0}, 2e-3}, {{1, 0}, 4e-3}});
  CHECK(taper.at({0.25, 7}) == Approx(2.5e-3));
  CHECK(taper.at({3, 0}) == Approx(4e-3));
}

TEST_CASE("The library's spruce has the Wood Handbook's ratios") {
  const Solid spruce = plate_of(board_with("\"wood\"", "\"sitka-spruce\"")).material.plies[0].solid;
  CHECK(spruce.E_L == Approx(1.1 * 10.8e9));
  CHECK(spruce.E_R / spruce.E_L == Approx(0.078).epsilon(1e-3));
  CHECK(spruce.G_RT / spruce.E_L == Approx(0.003).epsilon(1e-3));
  CHECK(plate_of(board_with("\"wood\"", "\"birch-plywood\"")).material.plies.size() == 5);
}

}  // namespace
}  // namespace chladni::test
