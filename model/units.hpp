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

/// "8 mm", "8mm", "3/8 in", "19 3/4 in" or "8" in base units; a bare number is multiplied by `bare_unit`.
std::optional<double> parse_quantity(std::string_view text, Dimension dimension, double bare_unit = 1);

/// Whether a number's one mark has three digits after it and one to three before, as in "1,200".
bool could_be_thousands(std::string_view text, char mark);

/// "3,5" as "3.5". With marks of both kinds, or blanks between the digits, the last mark is the decimal one.
std::string with_decimal_point(std::string_view text);

/// Whether it is the unit of anything.
bool is_unit(std::string_view text);

/// What `parse_quantity` accepts, for messages: "a number, with one of the units m, cm, ...".
std::string describe_units(Dimension dimension);

}  // namespace chladni
