// The units of a measurement's channels, as files and users write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/measurement.hpp"

namespace chladni {

/// The unit of one signal. It is a voltage if it is neither a force nor a quantity.
struct SignalUnit {
  double size = 1;  ///< In SI, or in volts.
  std::optional<Quantity> quantity{};
  bool is_force = false;

  [[nodiscard]] bool is_voltage() const { return !quantity && !is_force; }
};

/// "mm/s", "g", "lbf" or "mV".
std::optional<SignalUnit> parse_signal_unit(std::string_view text);

struct RatioUnit {
  SignalUnit above;
  std::optional<SignalUnit> below{};
};

/// A signal's unit, alone or over another: "m/s", "g/N", "(1/N)*(m/s^2)" or "V/V".
std::optional<RatioUnit> parse_ratio_unit(std::string_view text);

/// "440 N", "440 N/V" or the sensitivity "2.27 mV/N". Throws InputError, which starts with `origin`.
SensorScale parse_force_scale(std::string_view text, const std::string& origin);
/// The same for a motion or a pressure, which its unit tells apart: "100 g", "10 mV/g" or "25 mm/s/V".
SensorScale parse_response_scale(std::string_view text, const std::string& origin);
/// A time, or 0 for "off", or nothing for "auto".
std::optional<double> parse_delay(std::string_view text, const std::string& origin);

/// Gives a delay to all responses, and a scale to the channels whose unit their file does not name. Throws
/// InputError if a scale finds no such channel.
void apply_settings(const ChannelSettings& settings, Measurement& measurement);

}  // namespace chladni
