// What was measured on a real body, in SI units.
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "model/mounting.hpp"

namespace chladni {

enum class Quantity { kDisplacement, kVelocity, kAcceleration, kPressure };

/// A response over the force that caused it. The time factor is exp(+j w t).
struct ResponseSpectrum {
  std::string origin;
  std::string from;
  std::string to;
  Quantity quantity = Quantity::kVelocity;
  std::vector<double> frequency_hz{};  ///< Ascending.
  std::vector<std::complex<double>> values{};
};

struct Trace {
  std::string to;
  Quantity quantity = Quantity::kAcceleration;
  std::vector<float> samples{};
};

/// Signals that were recorded together, through one blow or several.
struct Take {
  std::string origin;
  std::string from;
  double rate_hz = 0;
  std::vector<float> force{};  ///< A hammer's; or empty.
  double released_n = 0;       ///< The pull of a wire as it breaks; or 0.
  std::vector<Trace> traces{};
};

/// Modes as a modal test has found them, at the nodes that it visited.
struct TestedModes {
  std::vector<double> frequency_hz;  ///< Ascending.
  std::vector<double> loss_factor;
  std::vector<int> nodes;
  std::vector<double> positions_m;  ///< [node][x, y, z], or empty.
  std::vector<float> displacement;  ///< [mode][node][x, y, z]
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
};

}  // namespace chladni
