#include "tests/support/plates.hpp"

#include <fmt/format.h>

#include <numbers>

#include "readers/toml/read_model.hpp"

namespace chladni::test {

std::string isotropic(double modulus_pa, double nu, double density, double loss_factor) {
  return fmt::format("\n[materials.m]\nE = {:e}\nnu = {}\ndensity = {}\nloss = {}\n", modulus_pa, nu, density,
                     loss_factor);
}

std::string rectangle(double length_m, double width_m) {
  return fmt::format("[[0, 0], [{0}, 0], [{0}, {1}], [0, {1}]]", length_m, width_m);
}

std::string circle(double radius_m, int points, Vec2 centre) {
  std::string text = "[";
  for (int i = 0; i < points; ++i) {
    const double angle = 2 * std::numbers::pi * i / points;
    text += fmt::format("[{}, {}], ", centre.x + radius_m * std::cos(angle),
                        centre.y + radius_m * std::sin(angle));
  }
  return text + "]";
}

Model plate(const std::string& outline, const std::string& thickness, const std::string& edge,
            const std::string& rest) {
  return parse_model(
      fmt::format("[body]\nkind = 'plate'\nmaterial = 'm'\noutline = {}\nthickness = {}\nedge = {}\n{}",
                  outline, thickness, edge, rest),
      "board.toml");
}

}  // namespace chladni::test
