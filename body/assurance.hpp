// The modal assurance criterion, (a . b)^2 / (|a|^2 |b|^2).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "body/shapes.hpp"

namespace chladni {

/// Below this, two shapes have too little in common to be called one mode.
inline constexpr double kLeastMac = 0.2;

using SampledShapes = std::vector<std::vector<float>>;  ///< [mode][sample]

/// To unit length, and padded for `unit_mac`.
inline void normalise(SampledShapes& shapes) {
  for (std::vector<float>& shape : shapes) {
    double squares = 0;
    for (const float value : shape) squares += std::pow(value, 2);
    for (float& value : shape) value = squares > 0 ? static_cast<float>(value / std::sqrt(squares)) : 0;
    shape.resize((shape.size() + 7) / 8 * 8);
  }
}

/// Of two shapes that are normalised.
inline double unit_mac(const std::vector<float>& a, const std::vector<float>& b) {
  std::array<float, 8> sums{};
  for (std::size_t i = 0; i < a.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  double sum = 0;
  for (const float part : sums) sum += part;
  return std::min(1.0, sum * sum);
}

/// The modes of two bodies that look alike at the same samples. Modes whose frequencies differ by less than
/// the share `same_within` may be any mixture of each other, so a shape is held against all of them together.
std::vector<ModePair> alike_samples(std::array<SampledShapes, 2> shapes, const ModeSet& a, const ModeSet& b,
                                    double same_within);

}  // namespace chladni
