#include "readers/channel_units.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "model/units.hpp"

namespace chladni {
namespace {

// The unit of what a sensor measures, for one volt or one of whatever else the file holds.
std::optional<SignalUnit> parse_scale(std::string_view text, bool of_force) {
  const std::string plain = with_decimal_point(trim(text));
  std::string_view rest = plain;
  const std::optional<double> number = take_number(rest);
  if (!number || !(std::abs(*number) > 1e-12 && std::abs(*number) < 1e12)) return std::nullopt;
  if (trim(rest).empty() && of_force) return SignalUnit{*number, std::nullopt, true};
  const std::optional<RatioUnit> ratio = parse_ratio_unit(rest);
  if (!ratio) return std::nullopt;
  const double size = *number * ratio->above.size / (ratio->below ? ratio->below->size : 1);
  const bool is_sensitivity = ratio->above.is_voltage() && ratio->below;
  SignalUnit unit = is_sensitivity ? *ratio->below : ratio->above;
  unit.size = is_sensitivity ? 1 / size : size;
  return (of_force ? unit.is_force : unit.quantity.has_value()) ? std::optional(unit) : std::nullopt;
}

// Whether the unit was still open. It is not afterwards.
bool settle(ChannelUnit& unit) {
  return std::exchange(unit.source, ChannelUnit::Source::kNamed) != ChannelUnit::Source::kNamed;
}

void multiply(std::vector<float>& samples, const SensorScale& scale) {
  for (float& sample : samples) sample = static_cast<float>(sample * scale.size);
}

void scale_forces(const SensorScale& scale, Measurement& measurement) {
  bool used = false;
  for (ResponseSpectrum& spectrum : measurement.spectra) {
    if (spectrum.reference == Reference::kNone || !settle(spectrum.force_unit)) continue;
    used = true;
    spectrum.reference = Reference::kForce;
    for (std::complex<double>& value : spectrum.values)
      value /= spectrum.has_phase ? scale.size : std::abs(scale.size);
  }
  for (Take& take : measurement.takes) {
    if (take.force.empty() || !settle(take.force_unit)) continue;
    used = true;
    multiply(take.force, scale);
  }
  if (!used) reject("{}: {} holds no force whose unit is left open", scale.origin, measurement.file);
}

void scale_responses(const SensorScale& scale, Measurement& measurement) {
  // A microphone's scale is not an accelerometer's.
  const auto suits = [&scale](const std::optional<Quantity>& quantity) {
    return !quantity || (quantity == Quantity::kPressure) == (scale.quantity == Quantity::kPressure);
  };
  bool used = false;
  for (ResponseSpectrum& spectrum : measurement.spectra) {
    if (!suits(spectrum.quantity) || !settle(spectrum.response_unit)) continue;
    used = true;
    spectrum.quantity = scale.quantity;
    for (std::complex<double>& value : spectrum.values)
      value *= spectrum.has_phase ? scale.size : std::abs(scale.size);
  }
  for (Take& take : measurement.takes) {
    for (Trace& trace : take.traces) {
      if (!suits(trace.quantity) || !settle(trace.unit)) continue;
      used = true;
      trace.quantity = scale.quantity.value_or(trace.quantity);
      multiply(trace.samples, scale);
    }
  }
  if (!used) reject("{}: {} holds no such response whose unit is left open", scale.origin, measurement.file);
}

}  // namespace

std::optional<SignalUnit> parse_signal_unit(std::string_view text) {
  std::string name = lower_case(trim(text));
  std::erase_if(name, [](char letter) { return letter == '(' || letter == ')'; });
  if (name.empty()) return std::nullopt;
  if (name == "v" || name == "volt" || name == "volts") return SignalUnit{};
  if (name == "mv") return SignalUnit{1e-3};
  if (name == "newton" || name == "newtons") name = "n";
  if (name.ends_with("/s/s")) name.replace(name.size() - 2, 2, "2");
  if (const std::optional<double> size = unit_size(name, Dimension::kForce))
    return SignalUnit{*size, std::nullopt, true};
  constexpr std::array kDimensions{Dimension::kLength, Dimension::kSpeed, Dimension::kAcceleration,
                                   Dimension::kPressure};
  for (std::size_t i = 0; i < kDimensions.size(); ++i) {
    if (const std::optional<double> size = unit_size(name, kDimensions.at(i)))
      return SignalUnit{*size, static_cast<Quantity>(i)};
  }
  return std::nullopt;
}

std::optional<RatioUnit> parse_ratio_unit(std::string_view text) {
  std::string label = lower_case(text);
  std::erase_if(label, [](char letter) { return letter == '(' || letter == ')' || letter == ' '; });
  if (const std::size_t star = label.find('*'); label.starts_with("1/") && star != std::string::npos)
    label = label.substr(star + 1) + label.substr(1, star - 1);
  if (label == "m/ns" || label == "m/n*s" || label == "m/n/s" || label == "s/kg") label = "m/s/n";
  if (label == "1/kg") label = "m/s2/n";
  if (const std::optional<SignalUnit> alone = parse_signal_unit(label)) return RatioUnit{*alone};
  for (std::size_t slash = label.find('/'); slash < 16; slash = label.find('/', slash + 1)) {
    const std::optional<SignalUnit> above = parse_signal_unit(label.substr(0, slash));
    const std::optional<SignalUnit> below = parse_signal_unit(label.substr(slash + 1));
    if (above && below) return RatioUnit{*above, below};
  }
  return std::nullopt;
}

SensorScale parse_force_scale(std::string_view text, const std::string& origin) {
  const std::optional<SignalUnit> unit = parse_scale(text, true);
  if (!unit)
    reject(R"({} must be the force that one volt stands for, as in "440 N", or a sensitivity, as in )"
           R"("2.27 mV/N")",
           origin);
  return {origin, unit->size};
}

SensorScale parse_response_scale(std::string_view text, const std::string& origin) {
  const std::optional<SignalUnit> unit = parse_scale(text, false);
  if (!unit)
    reject(R"({} must be what one volt stands for, as in "100 g", "25 mm/s" or "20 Pa", or a sensitivity, )"
           R"(as in "10 mV/g")",
           origin);
  return {origin, unit->size, unit->quantity};
}

std::optional<double> parse_delay(std::string_view text, const std::string& origin) {
  const std::string word = lower_case(trim(text));
  if (word == "auto") return std::nullopt;
  const std::optional<double> delay_s =
      word == "off" ? 0 : parse_quantity(with_decimal_point(word), Dimension::kTime);
  if (!delay_s || std::abs(*delay_s) > 0.1)
    reject(R"({} must be "auto", "off" or a time of at most 100 ms either way, as in "0.25 ms")", origin);
  return delay_s;
}

void apply_settings(const ChannelSettings& settings, Measurement& measurement) {
  if (settings.force) scale_forces(*settings.force, measurement);
  if (settings.response) scale_responses(*settings.response, measurement);
  if (!settings.delay_s) return;
  for (ResponseSpectrum& spectrum : measurement.spectra) spectrum.delay_s = settings.delay_s;
  for (Take& take : measurement.takes) take.delay_s = settings.delay_s;
}

}  // namespace chladni
