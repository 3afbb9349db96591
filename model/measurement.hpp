// What was measured on a real body, in SI units.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "model/mounting.hpp"

namespace chladni {

enum class Quantity { kDisplacement, kVelocity, kAcceleration, kPressure };

/// What is known of the unit of a channel's numbers.
struct ChannelUnit {
  enum class Source {
    kNamed,    ///< By the file or by the user. The numbers are in SI.
    kAssumed,  ///< Bare numbers, which are taken to be in SI.
    kUnknown,  ///< Volts, or a level without a reference.
  };
  Source source = Source::kAssumed;
  std::string name{};  ///< For messages.

  [[nodiscard]] bool is_known() const { return source != Source::kUnknown; }
};

/// What a spectrum was divided by.
enum class Reference {
  kForce,   ///< Or a voltage that stands for one.
  kMotion,  ///< Or a pressure: a transmissibility.
  kNone,    ///< It is the spectrum of a signal, seen through a window.
};

/// A response over the force that caused it, or as much of that as a file holds. The time factor is
/// exp(+j w t).
struct ResponseSpectrum {
  std::string origin;
  std::string from;
  std::string to;
  std::optional<Quantity> quantity = Quantity::kVelocity;
  std::vector<double> frequency_hz{};  ///< Ascending.
  std::vector<std::complex<double>> values{};
  bool has_phase = true;  ///< Otherwise the values are magnitudes.
  Reference reference = Reference::kForce;
  ChannelUnit response_unit{};
  ChannelUnit force_unit{};
  double smoothing_octaves = 0;
  /// By how much the response's channel lags the force's, if the user has said so.
  std::optional<double> delay_s{};
  bool is_said_to_be_at_force = false;  ///< Whether `to` is `from` by more than a default.
};

struct Trace {
  std::string to;
  Quantity quantity = Quantity::kAcceleration;
  std::vector<float> samples{};
  ChannelUnit unit{};
};

/// Signals that were recorded together, through one blow or several.
struct Take {
  std::string origin;
  std::string from;
  double rate_hz = 0;
  std::vector<float> force{};  ///< A hammer's; or empty.
  double released_n = 0;       ///< The pull of a wire as it breaks; or 0.
  std::vector<Trace> traces{};
  ChannelUnit force_unit{};
  std::optional<double> delay_s{};  ///< As in a spectrum.
};

/// A mode of which the shape and the mass are not known.
struct Resonance {
  double frequency_hz = 0;
  double loss_factor = 0;
  double height = 0;  ///< The magnitude at its peak, in the spectrum's own unit; 0 if it is not known.
};

/// Modes as a modal test has found them, at the nodes that it visited.
struct TestedModes {
  std::vector<double> frequency_hz;  ///< Ascending.
  std::vector<double> loss_factor;
  std::vector<int> nodes;
  std::vector<double> positions_m;  ///< [node][x, y, z], or empty.
  std::vector<float> displacement;  ///< [mode][node][x, y, z]
  bool have_masses = true;
};

/// Which of x, y and z holds most of a list of displacement vectors. A tie goes to the later.
inline std::size_t main_axis(const std::vector<float>& displacement) {
  std::array<double, 3> squares{};
  for (std::size_t i = 0; i < displacement.size(); ++i) squares.at(i % 3) += std::pow(displacement[i], 2);
  return 2 - (std::max_element(squares.rbegin(), squares.rend()) - squares.rbegin());
}

struct MeasuredPoint {
  std::string name;
  std::array<double, 3> position_m{};
  std::optional<std::pair<int, int>> keys{};  ///< Whose strings end here.
};

struct Measurement {
  std::string file;
  std::string text{};
  std::vector<std::string> files{};  ///< That a model names.
  std::vector<MeasuredPoint> points{};
  std::vector<Listener> listeners{};
  std::vector<ResponseSpectrum> spectra{};
  std::vector<Take> takes{};
  TestedModes modes{};
  std::optional<double> lowest_hz{};
  std::optional<double> highest_hz{};
  Mounting instrument{};
  bool has_bridge = true;  ///< Whether a piano's keys are shared out over the points.
  std::vector<std::string> warnings{};
  std::vector<Resonance> listed{};  ///< By a table of modes. Ascending.
  /// Whether nothing says where its one response was measured, which is then presumed to be at the force.
  bool presumes_driving_point = false;
};

/// What one volt, or one bare number, of a channel stands for.
struct SensorScale {
  std::string origin;  ///< The flag or the key.
  double size = 1;     ///< In SI.
  std::optional<Quantity> quantity{};
};

/// What a user says of a file's channels.
struct ChannelSettings {
  std::optional<SensorScale> force{};
  std::optional<SensorScale> response{};
  std::optional<double> delay_s{};
};

}  // namespace chladni
