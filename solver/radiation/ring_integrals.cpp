#include "solver/radiation/ring_integrals.hpp"

#include <algorithm>

#include "solver/eigen/dense.hpp"
#include "solver/element_space.hpp"

namespace chladni {
namespace {

int whole_lanes(double count) {
  return static_cast<int>(kRingLanes) * static_cast<int>(std::ceil(count / kRingLanes));
}

// On [0, pi]. The integrand is periodic, so evenly spaced points are best.
QuadratureRule even_rule(int count) {
  QuadratureRule rule{{}, std::vector<double>(count, pi / count)};
  for (int i = 0; i < count; ++i) rule.points.push_back(pi * (i + 0.5) / count);
  return rule;
}

// The same for a peak at 0 that is 4^-level wide, with `count` points away from it.
QuadratureRule graded_rule(int count, int level) {
  const double knee = std::min(1.0, 4.0 / count);
  const double width = std::pow(4.0, -level);
  const double stretch = std::asinh(knee / width);
  QuadratureRule rule = gauss_rule(whole_lanes(5 + 1.7 * stretch));
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    rule.weights[i] *= width * stretch * std::cosh(stretch * rule.points[i]);
    rule.points[i] = width * std::sinh(stretch * rule.points[i]);
  }
  const QuadratureRule& rest = gauss_rule(count);
  for (int i = 0; i < count; ++i) {
    rule.points.push_back(std::lerp(knee, pi, rest.points[i]));
    rule.weights.push_back((pi - knee) * rest.weights[i]);
  }
  return rule;
}

}  // namespace

// `oscillations` bounds the radians of phase for each radian of the ring, and `closeness` is the width of the
// peak.
const RingIntegrals::Rule& RingIntegrals::rule_for(double oscillations, double closeness) {
  const double even_count = 0.55 * oscillations + 4 + 5 / closeness;
  const double graded_count = 0.75 * oscillations + 7;
  const int level = even_count < graded_count + 16
                        ? 0
                        : std::clamp(static_cast<int>(std::ceil(-std::log2(closeness) / 2)), 1, 16);
  const int count = whole_lanes(level == 0 ? even_count : graded_count);
  Rule& rule = rules_[{count, level}];
  if (rule.chords.size() > 0) return rule;
  const QuadratureRule angles = level == 0 ? even_rule(count) : graded_rule(count, level);
  rule.chords.resize(std::ssize(angles.points));
  rule.weights.resize(harmonics_.count, rule.chords.size());
  for (Index i = 0; i < rule.chords.size(); ++i) {
    rule.chords[i] = std::pow(2 * std::sin(angles.points[i] / 2), 2);
    for (int m = 0; m < harmonics_.count; ++m)
      rule.weights(m, i) = angles.weights[i] * std::cos((harmonics_.first + m) * angles.points[i]) / (2 * pi);
  }
  return rule;
}

const MatrixXd& RingIntegrals::evaluate(std::span<const Pair> pairs) {
  double radius_m = 0;
  double flatness = 1e-6;  // The largest r r' / gap^2.
  for (const auto& [point, ring] : pairs) {
    const double gap_squared = dot(point - ring, point - ring);
    // The distance changes no faster than the smaller circle is walked.
    radius_m = std::max(radius_m, std::min(point.x, ring.x));
    flatness = std::max(flatness, point.x * ring.x / gap_squared);
  }
  const Rule& rule = rule_for(k_ * radius_m + harmonics_.first + harmonics_.count,
                              2 * std::asinh(0.5 / std::sqrt(flatness)));
  const Index count = rule.chords.size();
  // Pieces this small stay in the cache.
  constexpr Index kPiece = 8;
  samples_.resize(4 * count * kPiece);
  integrals_.resize(harmonics_.count, 4 * std::ssize(pairs));
  for (Index first = 0; first < std::ssize(pairs); first += kPiece) {
    const Index width = std::min(kPiece, std::ssize(pairs) - first);
    for (Index i = 0; i < width; ++i) {
      const auto& [point, ring] = pairs[first + i];
      sample_ring(k_, dot(point - ring, point - ring), point.x * ring.x, rule.chords.data(), count,
                  &samples_[4 * count * i]);
    }
    multiply(rule.weights, Eigen::Map<const MatrixXd>(samples_.data(), count, 4 * width), 0,
             integrals_.middleCols(4 * first, 4 * width));
  }
  return integrals_;
}

}  // namespace chladni
