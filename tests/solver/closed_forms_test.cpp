#include <fmt/format.h>

#include <numbers>

#include "solver/solve_model.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

using std::numbers::pi;

std::string wood(const std::string& name) {
  return "\n[materials." + name +
         "]\ndensity = 400\nE_L = 12e9\nE_R = 1e9\nE_T = 0.5e9\nG_LR = 0.75e9\nG_LT = 0.7e9\nG_RT = 0.04e9\n"
         "nu_LR = 0.4\nnu_LT = 0.45\nnu_RT = 0.4\n";
}

// The lowest values of frequency(kx, ky) on a supported rectangle of 0.8 by 0.5 m.
std::vector<double> navier(std::size_t count, const std::function<double(double, double)>& frequency_hz) {
  std::vector<double> all;
  for (int m = 1; m < 30; ++m) {
    for (int n = 1; n < 30; ++n) all.push_back(frequency_hz(m * pi / 0.8, n * pi / 0.5));
  }
  std::ranges::sort(all);
  all.resize(count);
  return all;
}

// A thin plate of that wood, with a share of its bending stiffness turned across.
std::vector<double> thin_wood(std::size_t count, double thickness_m, double turned) {
  const double scale = 1 / (1 - 0.16 / 12);
  return navier(count, [=](double x, double y) {
    const double stiffness = scale * (std::lerp(12e9, 1e9, turned) * std::pow(x, 4) +
                                      std::lerp(1e9, 12e9, turned) * std::pow(y, 4)) +
                             2 * (scale * 0.4e9 + 2 * 0.75e9) * x * x * y * y;
    return thickness_m * std::sqrt(stiffness / (12 * 400)) / (2 * pi);
  });
}

// A strip 1 m long with no Poisson effect bends as a beam. Its parameter is (k L)^2.
const std::string kStrip = "[modes]\ncount = 3" + isotropic(1e11, 0, 4000);
double beam_hz(double thickness_m) { return thickness_m * std::sqrt(1e11 / (12 * 4000)) / (2 * pi); }

TEST_CASE("A supported orthotropic plate has Navier's frequencies, however it is turned") {
  const std::string rest = "[modes]\ncount = 20" + wood("m");
  check_frequencies(solve(plate(rectangle(0.8, 0.5), "0.0005", "'supported'", rest)),
                    thin_wood(20, 0.0005, 0), 0.002);
  check_frequencies(solve(plate(rectangle(0.8, 0.5), "0.0005", "'supported'", "grain = 90\n" + rest)),
                    thin_wood(20, 0.0005, 1), 0.002);
  check_frequencies(solve(plate("[[0, 0], [0.64, 0.48], [0.34, 0.88], [-0.3, 0.4]]", "0.0005", "'supported'",
                                "grain = 36.869898\n" + rest)),
                    thin_wood(20, 0.0005, 0), 0.002);
}

TEST_CASE("A cross-ply laminate follows lamination theory") {
  const std::string plies =
      "[materials.m]\nplies = [{material = 'v', thickness = 1}, {material = 'v', thickness = 2, angle = 90},"
      " {material = 'v', thickness = 1}]\n";
  check_frequencies(
      solve(plate(rectangle(0.8, 0.5), "0.0005", "'supported'", "[modes]\ncount = 10\n" + plies + wood("v"))),
      thin_wood(10, 0.0005, 1.0 / 8), 0.002);
}

TEST_CASE("A sandwich shears in its core") {
  const std::string plies =
      "[materials.m]\nplies = [{material = 'skin', thickness = 0.1}, {material = 'core', thickness = 9.8},"
      " {material = 'skin', thickness = 0.1}]\n[materials.skin]\nE = 70e9\nnu = 0\ndensity = 2700\n"
      "[materials.core]\nE = 1e7\nnu = 0\ndensity = 50\n";
  // Allen's thin faces: D = E t d^2 / 2 and S = G d^2 / c, in series.
  const double bending = 70e9 * 1e-4 * 0.0099 * 0.0099 / 2;
  const double shear = 5e6 * 0.0099 * 0.0099 / 0.0098;
  check_frequencies(
      solve(plate(rectangle(0.8, 0.5), "0.01", "'supported'", "[modes]\ncount = 5\n" + plies)),
      navier(5,
             [=](double x, double y) {
               const double k2 = x * x + y * y;
               return 1 / std::sqrt((0.54 + 0.49) * (1 / (bending * k2 * k2) + 1 / (shear * k2))) / (2 * pi);
             }),
      0.005);
}

TEST_CASE("The error of a thick plate against Mindlin's solution is within twice its estimate") {
  const double bending = 1e10 * 1e-6 / (12 * 0.91);
  const double shear = 5.0 / 6 * 1e10 / 2.6 * 0.01;
  const std::vector<double> exact = navier(30, [=](double x, double y) {
    const double k2 = x * x + y * y;
    const double a = 5 * 5e-4 / 12;  // The mass times the rotary inertia.
    const double b = 5 * (bending * k2 + shear) + 5e-4 / 12 * shear * k2;
    const double c = shear * bending * k2 * k2;
    return std::sqrt(2 * c / (b + std::sqrt(b * b - 4 * a * c))) / (2 * pi);
  });
  const Model model =
      plate(rectangle(0.8, 0.5), "0.01", "'supported'", "[modes]\ncount = 30" + isotropic(1e10, 0.3, 500));
  for (const Resolution& resolution : {Resolution{2, {0.05}}, Resolution{3, {0.1}}, Resolution{4, {0.13}}}) {
    const Modes modes = solve_modes(plate_of(model), model.modes, resolution, Workers{2});
    double errors = 0;
    double estimates = 0;
    for (std::size_t i = 0; i < exact.size(); ++i) {
      const double error = std::abs(1200 * std::log2(modes.frequency_hz[i] / exact[i]));
      CHECK(error <= 2 * modes.error_cents[i]);
      errors += error;
      estimates += modes.error_cents[i];
    }
    CHECK(estimates < 4 * errors);
  }
  Model exacting = model;
  exacting.modes.accuracy_cents = 0.02;
  check_frequencies(solve(exacting), exact, std::exp2(0.02 / 1200) - 1);
}

TEST_CASE("A polygon that traces a supported circle rings as the circle") {
  // J1/J0 + I1/I0 = 2 x / (1 - nu)
  const double root = next_root(
      [](double x) {
        return std::cyl_bessel_j(1, x) +
               std::cyl_bessel_j(0, x) * (std::cyl_bessel_i(1, x) / std::cyl_bessel_i(0, x) - 2 * x / 0.7);
      },
      1, 0.1);
  check_frequencies(solve(plate(circle(1, 48), "0.002", "'supported'",
                                "[modes]\ncount = 1" + isotropic(0.91e11, 0.3, 4000))),
                    {root * root}, 0.003, beam_hz(0.002));
}

TEST_CASE("A free disc clamped at a small hub needs no refining") {
  // Southwell (1922): held at its centre, the disc's umbrella mode has the parameter 3.752. It comes after a
  // pair of rocking modes, which fall to zero with the hub.
  const Model model = plate(circle(1, 48), "0.001", "'free'",
                            "holes = [{ outline = " + circle(0.005, 24) +
                                ", edge = 'clamped' }]\n[modes]\ncount = 3" + isotropic(0.91e11, 0.3, 4000));
  const Modes modes = solve(model);
  check_relative("umbrella mode", modes.frequency_hz[2], 3.752 * beam_hz(0.001), 0.01);
  CHECK(modes.surface.degree == choose_resolution(plate_of(model), modes.frequency_hz[2], {}).degree);
}

TEST_CASE("A thin free ring bends in its plane as Hoppe found") {
  const std::string hole = "holes = [" + circle(0.49, 64) + "]\n[modes]\ncount = 2";
  const Modes modes = solve(plate(circle(0.51, 64), "0.08", "'free'", hole + isotropic(1e11, 0, 4000)));
  CHECK(modes.rigid == 6);
  check_frequencies(modes, {6 / std::sqrt(5), 6 / std::sqrt(5)}, 0.005, beam_hz(0.02) / 0.25);
}

TEST_CASE("Rotational springs hold a strip between supported and clamped") {
  // k L / D = 10. The symmetric mode has 2 x cos(x/2) + 10 (sin(x/2) + cos(x/2) tanh(x/2)) = 0.
  const std::string spring = fmt::format("{{ rotation = {} }}", 10 * 1e11 * 8e-9 / 12);
  const double root = next_root(
      [](double x) { return (2 * x + 10 * std::tanh(x / 2)) * std::cos(x / 2) + 10 * std::sin(x / 2); }, 3,
      0.1);
  check_frequencies(
      solve(plate(rectangle(1, 0.1), "0.002", fmt::format("['free', {0}, 'free', {0}]", spring), kStrip)),
      {root * root}, 0.001, beam_hz(0.002));
}

TEST_CASE("Stiff springs hold a ribbed plate as a hinge or a clamp does") {
  const auto modes_with = [](const std::string& edge) {
    return solve(plate(rectangle(0.3, 0.2), "0.003", edge,
                       kStrip + "[[rib]]\npath = [[0.1, -1], [0.1, 1]]\nwidth = 0.02\nheight = 0.01"));
  };
  check_frequencies(modes_with("{ translation = 1e15 }"), modes_with("'supported'").frequency_hz, 0.003);
  check_frequencies(modes_with("{ translation = 1e15, rotation = 1e12 }"),
                    modes_with("'clamped'").frequency_hz, 0.003);
}

TEST_CASE("A plate hinged along one edge has one rigid mode") {
  const Modes modes =
      solve(plate(rectangle(1, 0.1), "0.002", "['free', 'free', 'free', 'supported']", kStrip));
  CHECK(modes.rigid == 1);
  const double root = next_root([](double x) { return std::tan(x) - std::tanh(x); }, 3.2, 0.1);
  check_frequencies(modes, {root * root}, 0.001, beam_hz(0.002));
}

// The first frequency of a cantilever of 1 m, by Stodola's iteration on its stiffness and mass per length.
double cantilever_hz(const std::function<double(double)>& stiffness,
                     const std::function<double(double)>& mass) {
  constexpr int kSteps = 4000;
  std::vector<double> shape(kSteps, 1);
  const auto integrate = [&shape](auto from, auto to) {
    for (double sum = 0; from != to; ++from) {
      const double step = *from / static_cast<double>(shape.size());
      *from = sum + step / 2;
      sum += step;
    }
  };
  double tip = 1;
  for (int iteration = 0; iteration < 20; ++iteration) {
    for (int i = 0; i < kSteps; ++i) shape[i] *= mass((i + 0.5) / kSteps) / tip;
    for (int twice = 0; twice < 2; ++twice) integrate(shape.rbegin(), shape.rend());
    for (int i = 0; i < kSteps; ++i) shape[i] /= stiffness((i + 0.5) / kSteps);
    for (int twice = 0; twice < 2; ++twice) integrate(shape.begin(), shape.end());
    tip = shape.back();
  }
  return 1 / std::sqrt(tip) / (2 * pi);
}

TEST_CASE("A tapered cantilever rings as a tapered beam, whether the panel or a rib tapers") {
  const double expected = cantilever_hz([](double x) { return 1e11 * std::pow(0.006 - 0.004 * x, 3) / 12; },
                                        [](double x) { return 4000 * (0.006 - 0.004 * x); });
  const std::string edge = "['free', 'free', 'free', 'clamped']";
  check_frequencies(solve(plate(rectangle(1, 0.1), "[[0, 0, 0.006], [1, 0, 0.002]]", edge, kStrip)),
                    {expected}, 0.001);
  const Modes ribbed =
      solve(plate(rectangle(1, 0.1), "0.002", edge,
                  kStrip + "[[rib]]\npath = [[0, 0.05], [1, 0.05]]\nwidth = 0.2\nheight = [0.004, 0]"));
  check_frequencies(ribbed, {expected}, 0.001);
  CHECK(ribbed.mass_kg == Approx(4000 * 0.1 * 0.004).epsilon(1e-4));
}

TEST_CASE("Crossing ribs are weighed once") {
  const Modes modes = solve(plate(rectangle(0.3, 0.2), "0.003", "'free'",
                                  "[[rib]]\npath = [[-1, 0.1], [1, 0.1]]\nwidth = 0.02\nheight = 0.01\n"
                                  "[[rib]]\npath = [[0.1, -1], [0.1, 1]]\nwidth = 0.01\nheight = 0.006\n" +
                                      kStrip));
  CHECK(modes.mass_kg == Approx(4000 * (0.3 * 0.2 * 0.003 + 0.3 * 0.02 * 0.01 + 0.18 * 0.01 * 0.006)));
  CHECK(modes.rigid == 6);
}

TEST_CASE("A mode is normalised to unit mass, and loses energy where it is strained") {
  // A layer of the panel's thickness and stiffness holds half of the bending energy.
  const std::string layer =
      "[[bridge]]\npath = [[-1, 0.25], [2, 0.25]]\nwidth = 0.7\nheight = 0.001\nmaterial = 'lossy'\n"
      "[materials.lossy]\nE = 1e11\nnu = 0\ndensity = 4000\nloss = 0.05\n[[point]]\nname = 'p'\nat = [0.2, "
      "0.25]\n";
  const ModalBody solution =
      solve_model(plate(rectangle(0.8, 0.5), "0.001", "'clamped'", layer + kStrip), Workers{2});
  CHECK(solution.record->material_loss_factor[0] == Approx(0.03).epsilon(1e-3));
  const ModalBody bare = solve_model(plate(rectangle(0.8, 0.5), "0.001", "'supported'",
                                           "[[point]]\nname = 'p'\nat = [0.2, 0.25]\n" + kStrip),
                                     Workers{2});
  CHECK(std::abs(bare.playback.elastic.port_shape[0]) ==
        Approx(2 / std::sqrt(1.6) * std::sin(pi / 4)).epsilon(1e-4));
}

TEST_CASE("A band with no modes and a job too large are refused at once") {
  const std::string steel = isotropic(200e9, 0.3, 8000);
  CHECK_THAT(
      complaint([&] { solve(plate(rectangle(1, 1), "0.01", "'free'", "[modes]\nup_to = 5" + steel)); }),
      Catch::StartsWith("board.toml:8:") && Catch::Contains("no modes"));
  CHECK_THAT(
      complaint([&] { solve(plate(rectangle(20, 20), "0.001", "'free'", "[modes]\nup_to = 2e4" + steel)); }),
      Catch::Contains("fewer modes"));
}

}  // namespace
}  // namespace chladni::test
