// A result may claim only what has been checked, and may be reused only for the very same body.
#include <fmt/format.h>

#include <numbers>

#include "readers/toml/read_model.hpp"
#include "solver/plate/solve_modes.hpp"
#include "solver/revolved/solve_body.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

RoundBody round_body(const std::string& text) {
  return parse_model(text, "round.toml").drawn<RoundModel>().bodies.front();
}

TEST_CASE("The fingerprint follows all that the modes depend on, and not the losses") {
  const Model model = plate(rectangle(0.4, 0.3), "0.003", "'clamped'", isotropic(1e10, 0.3, 500));
  const auto arched = [&model](const Arching& arching) {
    Plate changed = plate_of(model);
    changed.arching = arching;
    return fingerprint(changed, model.modes);
  };
  const auto spline = [](double corner_m) {
    return Arching({{{0.2, 0.15}, 0.01}, {{0, 0}, 0}, {{0.4, 0}, 0}, {{0.4, 0.3}, 0}, {{0, 0.3}, corner_m}});
  };
  CHECK(arched(spline(0)) == arched(spline(0)));
  CHECK(arched(spline(0)) != arched(spline(0.001)));
  // No height that is sampled from the spline shows this edit.
  CHECK(arched(spline(0)) != arched(spline(1e-30)));
  const Polyline outline = plate_of(model).loops.front().points;
  CHECK(arched({outline, 0.01}) != arched({outline, 0.011}));
  CHECK(arched({outline, 0.01}) != arched({}));

  ModeRequest stricter = model.modes;
  stricter.strictness = 2;
  CHECK(fingerprint(plate_of(model), stricter) != arched({}));
  ModeRequest in_plane = model.modes;
  in_plane.with_in_plane = true;
  CHECK(fingerprint(plate_of(model), in_plane) != arched({}));
  Plate lossy = plate_of(model);
  lossy.material.plies.front().solid.loss_factor *= 2;
  CHECK(fingerprint(lossy, model.modes) == arched({}));
}

TEST_CASE("A solid is counted only if all its harmonics are solved and it has no added mass") {
  RoundBody body = read_model(source_file("tests/reference/bell.toml")).drawn<RoundModel>().bodies.front();
  body.modes.count = 6;
  const CircumferentialModes whole = solve_circumferential(body, Workers{2});
  CHECK(whole.counted >= 6);
  CHECK(whole.counted_below_hz > whole.all.back().frequency_hz);
  CHECK(whole.caveats.empty());
  CHECK(whole.from_spectra >= whole.all.size());

  Revolved& solid = std::get<Revolved>(body.shape);
  const bool by_harmonics = GENERATE(true, false);
  if (by_harmonics) solid.harmonics = {2, 3};
  if (!by_harmonics) solid.masses = {{solid.profile.points.front(), 0, 0.1}};
  const CircumferentialModes partial = solve_circumferential(body, Workers{2});
  CHECK(partial.counted == 0);
  CHECK(partial.counted_below_hz == 0);
  REQUIRE(partial.caveats.size() == 1);
  CHECK_THAT(partial.caveats.front(), Catch::Contains(by_harmonics ? "harmonics 2, 3" : "first order"));
}

// A clamped head moves as J_m(a r) + C I_m(b r), with b^2 = a^2 + T / D. Its deflection and slope vanish at
// the rim if a J_(m+1) / J_m + b I_(m+1) / I_m = 0 there. Then density w^2 = T a^2 + D a^4.
double clamped_head_hz(int m, double radius_m, double tension_n_m, double bending_n_m, double density_kg_m2) {
  const double root = next_root(
      [=](double x) {
        const double y = std::sqrt(x * x + tension_n_m / bending_n_m * radius_m * radius_m);
        return x * std::cyl_bessel_j(m + 1, x) +
               y * std::cyl_bessel_j(m, x) * std::cyl_bessel_i(m + 1, y) / std::cyl_bessel_i(m, y);
      },
      1, 0.1);
  const double a2 = std::pow(root / radius_m, 2);
  return std::sqrt((tension_n_m + bending_n_m * a2) * a2 / density_kg_m2) / (2 * std::numbers::pi);
}

TEST_CASE("A drum claims no count, and says how much higher a stiff head would ring if it were clamped") {
  const auto solved = [](double thickness_m) {
    return solve_circumferential(
        round_body(fmt::format("[body]\nkind = 'drum'\ndiameter = 0.26\ndepth = 0.1\n[[head]]\ntension = "
                               "3500\nmaterial = 'm'\n"
                               "thickness = {}\n[modes]\ncount = 5\n[air]\nloading = false",
                               thickness_m) +
                   isotropic(4e9, 0.38, 1243.4)),
        Workers{2});
  };
  const CircumferentialModes stiff = solved(0.0005);
  CHECK(stiff.counted == 0);
  CHECK(stiff.counted_below_hz == 0);
  REQUIRE(stiff.caveats.size() == 2);
  const std::string& caveat = stiff.caveats.back();
  const double said_percent = std::stod(caveat.substr(caveat.find_first_of("0123456789")));
  const double bending_n_m = 4e9 * std::pow(0.0005, 3) / (12 * (1 - 0.38 * 0.38));
  for (int m = 0; m < 3; ++m) {
    const double exact_percent =
        100 * (clamped_head_hz(m, 0.13, 3500, bending_n_m, 1243.4 * 0.0005) / stiff.all[m].frequency_hz - 1);
    check_relative("rise", said_percent, exact_percent, 0.03);
  }
  CHECK(solved(0.0001).caveats.size() == 1);
}

}  // namespace
}  // namespace chladni::test
