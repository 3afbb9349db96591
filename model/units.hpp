// Quantities written with a unit, such as "8 mm".
#pragma once

#include <numbers>
#include <optional>
#include <string>
#include <string_view>

namespace chladni {

/// The base unit of each is SI, but for angles (degrees) and intervals (cents).
enum class Dimension {
  kNumber,
  kLength,
  kPressure,
  kDensity,
  kLinearDensity,
  kMass,
  kForce,
  kFrequency,
  kTime,
  kSpeed,
  kAcceleration,
  kAngle,
  kInterval,
  kRotationSpring,
  kTension,
  kSurfaceDensity,
};

constexpr double to_radians(double degrees) { return degrees * std::numbers::pi / 180; }

/// The size of a unit in base units. An empty unit is the base unit.
std::optional<double> unit_size(std::string_view unit, Dimension dimension);

/// "8 mm", "8mm", "3/8 in" or "8" in base units; a bare number is multiplied by `bare_unit`.
std::optional<double> parse_quantity(std::string_view text, Dimension dimension, double bare_unit = 1);

/// What `parse_quantity` accepts, for messages: "a number, with one of the units m, cm, ...".
std::string describe_units(Dimension dimension);

}  // namespace chladni
