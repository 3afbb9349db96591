// Plates and boxes in free air, under a lid and over a floor, from their models, against closed forms.
#include <fmt/format.h>

#include "body/plate/plate_shapes.hpp"
#include "chladni/response.hpp"
#include "solver/solve_model.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

using Pressure = std::complex<double>;

constexpr Air kRoomAir;
constexpr double kDiscRadiusM = 0.1;
constexpr double kDiscKg = 1000 * 0.004 * pi * kDiscRadiusM * kDiscRadiusM;

double wavenumber_at(double frequency_hz) { return 2 * pi * frequency_hz / kRoomAir.sound_speed; }

std::string ears_at(const std::vector<Vec3>& places_m) {
  std::string text;
  for (std::size_t i = 0; i < places_m.size(); ++i)
    text += fmt::format("[[listener]]\nname = 'ear{}'\nat = [{}]\n", i, fmt::join(places_m[i], ", "));
  return text;
}

// So stiff that it bounces on its springs as a whole.
ModalBody sprung_disc(double frequency_hz, const std::string& tables) {
  const double spring = kDiscKg * std::pow(2 * pi * frequency_hz, 2) / (2 * pi * kDiscRadiusM);
  return solve_model(plate(circle(kDiscRadiusM, 100), "0.004", fmt::format("{{ translation = {} }}", spring),
                           "[modes]\ncount = 1\n[[point]]\nname = 'centre'\nat = [0, 0]\n" + tables +
                               isotropic(1e15, 0.3, 1000)),
                     Workers{2});
}

// At a listener, for a unit velocity at the first point.
Pressure pressure_per_velocity(const ModalBody& body, std::size_t listener, double frequency_hz) {
  return pressure_response(body.playback, 0, listener, frequency_hz) /
         mobility(body.playback, 0, 0, frequency_hz);
}

// Rayleigh's integral over a baffled piston, in rings of equal area. Its underside has the opposite phase.
Pressure piston_pressure(const Vec3& at_m, double frequency_hz) {
  constexpr int kSteps = 80;
  Pressure sum;
  for (int ring = 0; ring < kSteps; ++ring) {
    for (int step = 0; step < kSteps; ++step) {
      const Vec2 place = rotate({kDiscRadiusM * std::sqrt((ring + 0.5) / kSteps), 0}, 2 * pi * step / kSteps);
      const double distance_m = distance(at_m, {place.x, place.y, 0});
      sum += std::polar(1 / distance_m, -wavenumber_at(frequency_hz) * distance_m);
    }
  }
  return Pressure(0, std::copysign(kRoomAir.density * frequency_hz, at_m[2])) * pi *
         std::pow(kDiscRadiusM / kSteps, 2) * sum;
}

TEST_CASE("A baffled piston is heard with its images in a floor and a wide lid") {
  const Vec3 ear_m{4, 1, 1.5};
  const ModalBody over_floor = sprung_disc(1000, ears_at({ear_m}) + "[floor]\nz = -0.8\n");
  const ModalBody under_lid = sprung_disc(
      1000, ears_at({ear_m}) + "[lid]\nangle = 0\nz = 2\noutline = [[-9, -9], [9, -9], [9, 9], [-9, 9]]\n");
  for (const double hz : {100.0, 500.0, 1000.0, 1500.0}) {
    const Pressure direct = piston_pressure(ear_m, hz);
    const auto error = [&](const ModalBody& body, double image_z_m) {
      return 100 *
             std::abs((pressure_per_velocity(body, 0, hz) - piston_pressure({4, 1, image_z_m}, hz)) / direct -
                      1.0);
    };
    check_error("floor", error(over_floor, -3.1), 2, "%");
    check_error("lid", error(under_lid, 2.5), 2, "%");
  }
  CHECK(under_lid.record->caveats.size() == 2);
}

TEST_CASE("A tilted lid throws a baffled piston's beam sideways, and shades what is behind it") {
  // The lid is the plane z = x + 3.
  const ModalBody body = sprung_disc(3000, ears_at({{4, 0.1, 3}, {0, 0.1, 7}}) +
                                               "[lid]\nangle = 45\nz = 1\nhinge = [[-2, 0], [-2, "
                                               "1]]\noutline = [[-2, -3], [4, -3], [4, 3], [-2, 3]]\n");
  const Pressure beam = piston_pressure({0, 0.1, 7}, 3000);
  check_error(
      "echo",
      100 *
          std::abs((pressure_per_velocity(body, 0, 3000) - piston_pressure({4, 0.1, 3}, 3000)) / beam - 1.0),
      2, "%");
  CHECK(std::abs(pressure_per_velocity(body, 1, 3000) / beam) < 0.02);
}

// Lamb: a small disc carries the mass 8/3 density a^3, and the force on that mass is a dipole.
constexpr double kCarriedKg = 8.0 / 3 * kRoomAir.density * kDiscRadiusM * kDiscRadiusM * kDiscRadiusM;

Pressure dipole_pressure(const Vec3& at_m, double frequency_hz) {
  const double k = wavenumber_at(frequency_hz);
  const double r = norm3(at_m);
  return Pressure(0, 2 * pi * frequency_hz) * kCarriedKg * Pressure(1 / r, k) * at_m[2] / r *
         std::polar(1 / (4 * pi * r), -k * r);
}

TEST_CASE("A disc without a baffle is Lamb's dipole") {
  const std::vector<Vec3> ears_m{{0, 0, 2}, {1.5, 0.5, -1}};
  const ModalBody body = sprung_disc(60, ears_at(ears_m) + "[air]\nbaffle = false\nloading = true\n");
  const double hz = body.playback.elastic.frequency_hz[0];
  check_relative("added mass", std::pow(body.record->vacuum_frequency_hz[0] / hz, 2) - 1,
                 kCarriedKg / kDiscKg, 0.03);
  const double resistance =
      std::pow(kCarriedKg, 2) * std::pow(wavenumber_at(hz), 3) / (12 * pi * kRoomAir.density);
  check_relative("damping", body.record->radiation_loss_factor[0], resistance / (kDiscKg + kCarriedKg), 0.03);
  for (std::size_t i = 0; i < ears_m.size(); ++i)
    check_error("pressure",
                100 * std::abs(pressure_per_velocity(body, i, hz) / dipole_pressure(ears_m[i], hz) - 1.0), 3,
                "%");
  const Directivity& far = dynamic_cast<const PlateShapes&>(*body.shapes).directivity;
  REQUIRE(far.polar_deg.back() == 180);
  const double on_axis = wavenumber_at(hz) * kCarriedKg / (4 * pi * std::sqrt(kDiscKg + kCarriedKg));
  for (std::size_t row = 0; row < far.polar_deg.size(); ++row)
    check_relative("directivity", std::abs(far.values[row * far.azimuth_deg.size()]) / on_axis,
                   std::abs(std::cos(far.polar_deg[row] * pi / 180)), 0.03, 1);
}

TEST_CASE("A disc in free air is heard with its image in a floor") {
  const ModalBody body =
      sprung_disc(100, ears_at({{1, 0, 1}}) + "[air]\nbaffle = false\n[floor]\nz = -0.7\n");
  const Pressure direct = dipole_pressure({1, 0, 1}, 100);
  check_error(
      "pressure",
      100 *
          std::abs((pressure_per_velocity(body, 0, 100) - dipole_pressure({1, 0, -2.4}, 100)) / direct - 1.0),
      3, "%");
}

// A small source has the pressure density * volume'' / (4 pi r) all around.
void check_monopole(const ModalBody& body, std::size_t mode, double volume_per_root_kg) {
  const double k = wavenumber_at(body.playback.elastic.frequency_hz.at(mode));
  const double strength = kRoomAir.density * volume_per_root_kg / (4 * pi);
  check_relative("damping", body.record->radiation_loss_factor[mode], k * strength * volume_per_root_kg,
                 0.05);
  const Directivity& far = dynamic_cast<const PlateShapes&>(*body.shapes).directivity;
  const std::size_t directions = far.polar_deg.size() * far.azimuth_deg.size();
  for (const std::size_t direction : {std::size_t{0}, directions / 2, directions - 1})
    check_relative("directivity", std::abs(far.values.at(mode * directions + direction)), strength, 0.05);
}

TEST_CASE("The sound hole of a small stiff box is a monopole") {
  const ModalBody body =
      solve_model(plate(rectangle(0.15, 0.15), "0.004", "'clamped'",
                        "holes = [" + circle(0.005, 24, {0.075, 0.075}) +
                            "]\n[box]\ndepth = 0.12\n[modes]\ncount = 1" + isotropic(200e9, 0.3, 2000)),
                  Workers{2});
  // The mode's stiffness, density c^2 volume^2 / V, is omega^2.
  const double k = wavenumber_at(body.playback.elastic.frequency_hz[0]);
  check_monopole(body, 0, k * std::sqrt(0.15 * 0.15 * 0.12 / kRoomAir.density));
}

TEST_CASE("A small box whose top and back breathe is a monopole, and is not when they sway") {
  const ModalBody body =
      solve_model(plate(rectangle(0.2, 0.2), "0.002", "'supported'",
                        "[box]\ndepth = 0.1\n[back]\nthickness = 0.002\nmaterial = 'm'\n[modes]\ncount = 2" +
                            isotropic(20e9, 0.3, 16000)),
                  Workers{2});
  // Each plate's sine sweeps 4 / pi^2 of its area, with a quarter of its mass.
  check_monopole(body, 1, 2 * 4 * 0.04 / (pi * pi) / std::sqrt(2 * 16000 * 0.002 * 0.04 / 4));
  CHECK(body.record->radiation_loss_factor[0] < 0.01 * body.record->radiation_loss_factor[1]);
}

}  // namespace
}  // namespace chladni::test
