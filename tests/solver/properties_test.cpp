// Laws that hold for every plate, on random ones.
#include <fmt/format.h>

#include <numbers>
#include <random>

#include "body/plate/plate_shapes.hpp"
#include "chladni/load.hpp"
#include "chladni/response.hpp"
#include "exporter/database/database_file.hpp"
#include "solver/solve_model.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

struct Change {
  double size = 1;
  double stiffness = 1;
  double density = 1;
  double turn_rad = 0;
  double mirror = 1;
  double stretch_x = 1;
};

// A pentagon of spruce with a rib and three points, and for every other seed an arch.
Model random_plate(unsigned seed, const Change& change = {}) {
  std::mt19937 random(seed);
  const auto between = [&random](double low, double high) {
    return std::lerp(low, high, static_cast<double>(random()) / 4294967296.0);
  };
  const auto place = [&change](Vec2 point) {
    const Vec2 moved =
        change.size * rotate({change.stretch_x * point.x, change.mirror * point.y}, change.turn_rad);
    return fmt::format("[{}, {}]", moved.x, moved.y);
  };
  std::vector<std::string> corners;
  for (int i = 0; i < 5; ++i) {
    const double radius_m = between(0.2, 0.3);
    corners.push_back(place(rotate({radius_m, 0}, 1.2566 * i + between(-0.2, 0.2))));
  }
  const double grain = change.mirror * between(0, 180) + change.turn_rad * 180 / std::numbers::pi;
  std::string rest =
      fmt::format("grain = {}\narching = {}\n[modes]\ncount = 6\n", grain, seed % 2 * 0.005 * change.size);
  const std::string start = place({-0.1, between(-0.08, 0.08)});
  rest += fmt::format("[[rib]]\npath = [{}, {}]\nwidth = {}\nheight = {}\n", start,
                      place({0.1, between(-0.08, 0.08)}), 0.02 * change.size, 0.008 * change.size);
  for (int i = 0; i < 3; ++i)
    rest += fmt::format("[[point]]\nname = 'p{}'\nat = {}\n", i, place(rotate({0.1, 0}, between(0, 6))));
  rest += fmt::format("[materials.m]\ndensity = {}\nnu_LR = 0.37\nnu_LT = 0.47\nnu_RT = 0.43\n",
                      450 * change.density);
  using Modulus = std::pair<const char*, double>;
  for (const auto& [name, gigapascals] :
       {Modulus{"E_L", 12}, {"E_R", 0.9}, {"E_T", 0.5}, {"G_LR", 0.75}, {"G_LT", 0.7}, {"G_RT", 0.04}})
    rest += fmt::format("{} = {}\n", name, 1e9 * gigapascals * change.stiffness);
  return plate(fmt::format("[{}]", fmt::join(corners, ", ")), fmt::format("{}", 0.005 * change.size),
               std::array{"'free'", "'clamped'", "'supported'"}.at(seed % 3), rest);
}

std::vector<double> elastic_hz(const Modes& modes) {
  return {modes.frequency_hz.data() + modes.rigid, modes.frequency_hz.data() + modes.size()};
}

// Each solve has a mesh of its own, and may be 8 cents off.
TEST_CASE("Random plates scale, turn and mirror") {
  const unsigned seed = GENERATE(1, 2, 3);
  const std::vector<double> original = elastic_hz(solve(random_plate(seed)));
  check_frequencies(solve(random_plate(seed, {.stiffness = 3, .density = 0.6})), original, 0.002,
                    std::sqrt(5));
  check_frequencies(solve(random_plate(seed, {.size = 2.7})), original, 0.002, 1 / 2.7);
  check_frequencies(solve(random_plate(seed, {.turn_rad = 1.1, .mirror = -1})), original, 0.002);
}

TEST_CASE("Fine steps of a density or a dimension make no frequency jump") {
  std::vector<double> before = elastic_hz(solve(random_plate(4)));
  for (int step = 1; step <= 8; ++step) {
    const Modes modes =
        solve(random_plate(4, {.density = std::pow(1.0004, step), .stretch_x = std::pow(1.0002, step)}));
    check_frequencies(modes, before, 0.002);
    before = elastic_hz(modes);
  }
}

TEST_CASE("Random plates are reciprocal and passive, and come back whole from their files") {
  const ModalBody solution = solve_model(random_plate(GENERATE(3, 4, 5)), Workers{2});
  const Scratch scratch;
  write_database(solution, scratch.path("plate.h5"));
  const ModalBody contents = read_database(scratch.path("plate.h5"));
  const ModalDatabase& loaded = contents.playback;
  for (ModeSet ModalDatabase::*set : {&ModalDatabase::elastic, &ModalDatabase::rigid}) {
    const auto all = [set](const ModalDatabase& database) {
      const ModeSet& modes = database.*set;
      return std::tie(modes.frequency_hz, modes.loss_factor, modes.label, modes.port_shape, modes.kernel);
    };
    CHECK((all(loaded) == all(solution.playback)));
  }
  CHECK(dynamic_cast<const PlateShapes&>(*contents.shapes).elastic ==
        dynamic_cast<const PlateShapes&>(*solution.shapes).elastic);
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  for (double hz = 1; hz < 1e4; hz *= 1.3) {
    const std::array<double, 3> forces{normal(random), normal(random), normal(random)};
    double power = 0;
    for (std::size_t i = 0; i < 9; ++i) {
      const std::complex<double> there = mobility(loaded, i / 3, i % 3, hz);
      CHECK(std::abs(there - mobility(loaded, i % 3, i / 3, hz)) <= 1e-6 * std::abs(there));
      power += forces.at(i / 3) * forces.at(i % 3) * there.real();
    }
    CHECK(power >= 0);
  }
}

}  // namespace
}  // namespace chladni::test
