#include <fmt/format.h>

#include <numbers>

#include "body/plate/plate_shapes.hpp"
#include "chladni/response.hpp"
#include "solver/solve_model.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"
#include "tests/support/sound.hpp"

namespace chladni::test {
namespace {

using Complex = std::complex<double>;
using std::numbers::pi;

constexpr double kAir = 1.204;
constexpr double kSound = 343;
constexpr double kRadius = 0.1;
constexpr double kPistonHz = 2500;

std::string listener(const std::string& name, double x, double y, double z) {
  return fmt::format("[[listener]]\nname = '{}'\nat = [{}, {}, {}]\n", name, x, y, z);
}

// A disc so stiff that it bounces on its springs as a whole. Listeners 0 and 1 are on its axis, and the rest
// far off.
ModalBody piston() {
  const double spring = 1000 * 0.02 * kRadius / 2 * std::pow(2 * pi * kPistonHz, 2);
  std::string rest = "[modes]\ncount = 1\n[[point]]\nname = 'centre'\nat = [0, 0]\n" +
                     listener("near", 0, 0, 0.05) + listener("below", 0, 0, -0.4);
  for (const int degrees : {0, 20, 40, 60, 85}) {
    rest += listener(std::to_string(degrees), 300 * std::sin(degrees * pi / 180), 0,
                     300 * std::cos(degrees * pi / 180));
  }
  return solve_model(plate(circle(kRadius, 400), "0.02", fmt::format("{{ translation = {} }}", spring),
                           rest + isotropic(1e15, 0.3, 1000)),
                     Workers{2});
}

double beam_pattern(double x) { return x == 0 ? 1 : 2 * std::cyl_bessel_j(1, x) / x; }

void check_piston_pressure(const ModalDatabase& database, double frequency_hz) {
  INFO(frequency_hz << " Hz");
  const double k = 2 * pi * frequency_hz / kSound;
  const Complex velocity = mobility(database, 0, 0, frequency_hz);
  for (std::size_t i = 0; i < 2; ++i) {
    const double z = database.listeners[i].position_m[2];
    const Complex exact = std::copysign(kAir * kSound, z) * velocity *
                          (std::polar(1.0, -k * std::abs(z)) - std::polar(1.0, -k * std::hypot(z, kRadius)));
    const double error = std::abs(pressure_response(database, 0, i, frequency_hz) / exact - 1.0);
    CHECK(error < 0.01);
    check_error("pressure", 100 * error, 1, "%");
  }
  const double on_axis = kAir * kSound * k * kRadius * kRadius / 2 * std::abs(velocity) / 300;
  for (std::size_t i = 2; i < database.listeners.size(); ++i) {
    const double exact = std::abs(beam_pattern(k * kRadius * database.listeners[i].position_m[0] / 300));
    check_relative("directivity", std::abs(pressure_response(database, 0, i, frequency_hz)) / on_axis, exact,
                   0.01, 0.01);
  }
}

TEST_CASE("A baffled piston radiates as the closed forms say") {
  const ModalBody solution = piston();
  REQUIRE(solution.playback.elastic.frequency_hz[0] == Approx(kPistonHz).epsilon(1e-3));
  for (const double frequency_hz : {20.0, 300.0, 2500.0, 7000.0, 19000.0})
    check_piston_pressure(solution.playback, frequency_hz);

  const double ka = 2 * pi * kPistonHz / kSound * kRadius;
  const double mass_kg = 1000 * 0.02 * pi * kRadius * kRadius;
  const double efficiency = 1 - std::cyl_bessel_j(1, 2 * ka) / ka;
  check_relative("efficiency and damping", solution.record->radiation_efficiency[0], efficiency, 0.01);
  const double loss =
      2 * kAir * kSound * pi * kRadius * kRadius * efficiency / (2 * pi * kPistonHz * mass_kg);
  check_relative("efficiency and damping", solution.playback.elastic.loss_factor[0] - 0.01, loss, 0.01);
  const double on_axis = kAir * kRadius * kRadius / 2 / std::sqrt(mass_kg);
  const Directivity& far = dynamic_cast<const PlateShapes&>(*solution.shapes).directivity;
  for (std::size_t i = 0; i < far.values.size(); ++i) {
    const double exact =
        std::abs(beam_pattern(ka * std::sin(far.polar_deg[i / far.azimuth_deg.size()] * pi / 180)));
    check_relative("directivity", std::abs(far.values[i]) / on_axis, exact, 0.01, 0.01);
  }
}

TEST_CASE("The air lowers a clamped disc by Lamb's added mass") {
  // Lamb (1920): 0.6689 times the fluid's density times the radius, for each wetted side. He assumed the
  // shape (1 - r^2)^2, which is within 3% of the true mode in this.
  for (const int sides : {1, 2}) {
    const std::string rest = fmt::format("[modes]\ncount = 1\n[air]\nloading = true\nsides = {}", sides);
    const ModalBody solution = solve_model(
        plate(circle(0.2, 40), "0.0005", "'clamped'", rest + isotropic(1e9, 0.3, 1000)), Workers{2});
    const double added =
        std::pow(solution.record->vacuum_frequency_hz[0] / solution.playback.elastic.frequency_hz[0], 2) - 1;
    check_relative("added mass", added, sides * 0.6689 * kAir * 0.2 / 0.5, 0.03);
  }
}

TEST_CASE("A supported panel's first modes radiate as Wallace's monopole and dipole") {
  const ModalBody solution = solve_model(
      plate(rectangle(0.3, 0.2), "0.0001", "'supported'", "[modes]\ncount = 2" + isotropic(1e10, 0.3, 4000)),
      Workers{2});
  const auto wavenumber = [&](int mode) {
    return 2 * pi * solution.record->vacuum_frequency_hz[mode] / kSound;
  };
  check_relative("efficiency", solution.record->radiation_efficiency[0],
                 32 * 0.06 * std::pow(wavenumber(0), 2) / std::pow(pi, 5), 0.01);
  check_relative("efficiency", solution.record->radiation_efficiency[1],
                 8 * 0.06 * 0.09 * std::pow(wavenumber(1), 4) / (3 * 4 * std::pow(pi, 5)), 0.01);
}

TEST_CASE("The runtime's impulse response is the frequency response, between resonances too") {
  const std::string rest =
      "grain = 10\n[modes]\ncount = 60\n[materials.m]\nplies = [{material = 'sitka-spruce', thickness = 1}]\n"
      "[[point]]\nname = 'p'\nat = [0.13, 0.08]\n" +
      listener("ear", 0.7, 0.1, 0.5);
  const double bound = 1 - std::pow(10, -0.5 / 20);
  std::vector<double> errors;
  for (const std::string edge : {"'clamped'", "'free'"}) {
    const ModalDatabase database =
        solve_model(plate(rectangle(0.5, 0.3), "0.006", edge, rest), Workers{2}).playback;
    for (const double rate_hz : {44100.0, 48000.0, 192000.0}) {
      PlayerSettings settings{rate_hz, {"p"}};
      settings.statistical_modes = false;
      Player player(database, settings);
      const Sound sound = play(player, 4, {}, rate_hz, 1);
      for (double frequency_hz = 40; frequency_hz < 18000; frequency_hz *= 1.043) {
        INFO(edge << " at " << rate_hz << ", " << frequency_hz << " Hz");
        const Complex delay =
            std::polar(1.0, -2 * pi * frequency_hz * static_cast<double>(player.frames_early()) / rate_hz);
        const Complex ratio = delay * sound.spectrum(frequency_hz, false) / rate_hz /
                              pressure_response(database, 0, 0, frequency_hz);
        errors.push_back(std::abs(ratio - 1.0));
        CHECK(errors.back() < bound);
      }
    }
  }
  check_error("pressure", 100 * largest_magnitude(errors), 100 * bound, "%");
}

}  // namespace
}  // namespace chladni::test
