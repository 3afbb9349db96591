// Rayleigh's integral on visible faces, on bodies that are several wavelengths across.
#include "solver/air/visible_faces.hpp"

#include "tests/solver/surfaces.hpp"
#include "tests/support/figures.hpp"

namespace chladni::test {
namespace {

constexpr double kBallRadius = 0.1;

// Over the acceleration of the only mode, at its frequency.
std::vector<std::complex<double>> visible_pressures(const RadiatingSurface& surface,
                                                    const std::vector<Vec3>& places_m, const Air& air) {
  return kernel_pressures(visible_kernels(surface, listeners_at(places_m), air, Workers{1}), 0,
                          surface.frequency_hz[0]);
}

// The same for a pulsating sphere.
std::complex<double> ball_pressure(double wavenumber, double distance_m) {
  return kOpenAir.density * kBallRadius * kBallRadius / distance_m *
         std::polar(1.0, -wavenumber * (distance_m - kBallRadius)) /
         std::complex<double>(1, wavenumber * kBallRadius);
}

RadiatingSurface pulsating_ball(double wavenumber) {
  RadiatingSurface ball;
  add_ball(ball, {}, kBallRadius);
  set_only_mode(ball, wavenumber, [](Vec3) { return 1; });
  return ball;
}

TEST_CASE("The visible faces of a large sphere radiate as the sphere does") {
  for (const double ka : {7.0, 12.0, 30.0}) {
    const double k = ka / kBallRadius;
    const RadiatingSurface ball = pulsating_ball(k);
    const std::complex<double> heard = visible_pressures(ball, {{1, 2, 2}}, kOpenAir)[0];
    check_error("pressure", decibels(std::abs(heard / ball_pressure(k, 3))), 1, "dB");
    CHECK(std::abs(std::arg(heard / ball_pressure(k, 3))) < 0.2);
    const AirLoad load = visible_load(ball, kOpenAir, Workers{1});
    std::vector<double> errors;
    for (const std::complex<double> far : load.directivity)
      errors.push_back(std::abs(far * std::polar(1.0, -k) / ball_pressure(k, 1) - 1.0));
    CHECK(largest_magnitude(errors) < 0.2);
    const double efficiency = ka * ka / (1 + ka * ka);
    check_error("efficiency", decibels(load.efficiency[0] / efficiency) / 2, 1, "dB");
    CHECK(
        load.loss_factor[0] ==
        Approx(load.efficiency[0] * kOpenAir.density * 4 * pi * kBallRadius * kBallRadius / k).epsilon(0.01));
  }
}

TEST_CASE("A sheet is heard as a piston on either side, and fades through its plane without a jump") {
  constexpr double kSide = 0.3;
  constexpr double kWavenumber = 100;
  RadiatingSurface sheet = thin_square(kSide, 2);
  set_only_mode(sheet, kWavenumber, [](Vec3) { return 1; });
  const std::vector<std::complex<double>> heard = visible_pressures(
      sheet, {{0, 0, 200}, {0, 0, -200}, {100, 0, 173.2}, {200, 0, 0.2}, {200, 0, 0.4}}, kOpenAir);
  const double on_axis = kOpenAir.density * kSide * kSide / (2 * pi * 200);
  check_relative("pressure", std::abs(heard[0]), on_axis, 0.01);
  CHECK(std::abs(heard[0] + heard[1]) < 1e-4 * on_axis);
  const double half_phase = kWavenumber * kSide / 4;
  check_relative("pressure", std::abs(heard[2]), on_axis * std::abs(std::sin(half_phase)) / half_phase, 0.02);
  CHECK(std::abs(heard[4] / heard[3]) == Approx(2).epsilon(0.01));
}

TEST_CASE("Short waves on a sheet carry a layer of air, and radiate only above coincidence") {
  constexpr double kSide = 0.5;
  constexpr double kBending = 16 * pi / kSide;
  RadiatingSurface sheet = thin_square(kSide, 120);
  const auto load_at = [&](double wavenumber) {
    set_only_mode(sheet, wavenumber,
                  [](Vec3 at) { return std::sin(kBending * at[0]) * std::cos(pi * at[1] / kSide); });
    return visible_load(sheet, kOpenAir, Workers{1});
  };
  const AirLoad slow = load_at(kBending / 2);
  check_relative("added mass", slow.added_mass[0],
                 2 * kOpenAir.density * kSide * kSide / 4 / (kBending * std::sqrt(0.75)), 0.05);
  CHECK(slow.efficiency[0] < 0.05);
  check_relative("efficiency", load_at(2 * kBending).efficiency[0], 1 / std::sqrt(0.75), 0.03);
}

TEST_CASE("A body casts a shadow on itself that is neither sudden nor silent") {
  constexpr double kWavenumber = 200;
  RadiatingSurface pair;
  add_ball(pair, {}, 0.03);
  add_ball(pair, {0.35, 0, 0}, 0.15);
  set_only_mode(pair, kWavenumber, [](Vec3 at) { return norm3(at) < 0.04 ? 1 : 0; });
  std::vector<Vec3> places_m;
  for (int degrees = 0; degrees <= 120; degrees += 2)
    places_m.push_back({3 * std::cos(degrees * pi / 180), 3 * std::sin(degrees * pi / 180), 0});
  const std::vector<std::complex<double>> heard = visible_pressures(pair, places_m, kOpenAir);
  const double shadow_db = decibels(std::abs(heard.front() / heard.back()));
  CHECK(shadow_db < -10);
  CHECK(shadow_db > -30);
  // Behind a knife's edge at a distance d, the pressure rises by about sqrt(k d / 2 pi) in a radian.
  const double steepest = std::sqrt(kWavenumber * 0.35 / (2 * pi)) * 2 * pi / 180;
  for (std::size_t i = 1; i < heard.size(); ++i)
    CHECK(std::abs(std::abs(heard[i]) - std::abs(heard[i - 1])) < steepest * std::abs(heard.back()));
}

TEST_CASE("The visible faces have images in a floor and a lid") {
  constexpr double kWavenumber = 150;
  const RadiatingSurface ball = pulsating_ball(kWavenumber);
  const Vec3 ear_m{2, 0, 0};
  const std::complex<double> direct = visible_pressures(ball, {ear_m}, kOpenAir)[0];
  const std::complex<double> echo = visible_pressures(ball, {{2, 0, 1}}, kOpenAir)[0];
  Air floored = kOpenAir;
  floored.floor_z_m = -0.5;
  CHECK(std::abs(visible_pressures(ball, {ear_m}, floored)[0] - direct - echo) < 0.01 * std::abs(echo));
  const std::vector<std::complex<float>> far = visible_load(ball, floored, Workers{1}).directivity;
  const std::vector<std::complex<float>> free = visible_load(ball, kOpenAir, Workers{1}).directivity;
  for (std::size_t row = 0; row <= 36; ++row) {
    const double comb = 2 * std::cos(kWavenumber * 0.5 * std::cos(static_cast<double>(row) * pi / 36));
    CHECK(std::abs(far[36 * row] / free[36 * row]) == Approx(row > 18 ? 0 : std::abs(comb)).margin(0.02));
  }

  Air covered = kOpenAir;
  covered.lid = Lid{{{-1, -1, 0.5}, {3, -1, 0.5}, {3, 1, 0.5}, {-1, 1, 0.5}}};
  const std::vector<std::complex<double>> heard = visible_pressures(ball, {ear_m, {0, 0, 2}}, covered);
  CHECK(std::abs(heard[0] - direct - echo) < 0.01 * std::abs(echo));
  CHECK(std::abs(heard[1]) < 0.1 * std::abs(direct));
}

}  // namespace
}  // namespace chladni::test
