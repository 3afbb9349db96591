#include "solver/radiation/sound_field.hpp"

#include <algorithm>
#include <cmath>

namespace chladni {
namespace {

using Complex = std::complex<double>;

// J_m and its slope, by cubic interpolation.
class BesselTable {
 public:
  BesselTable(int order, double largest) : step_(std::min(0.08, std::max(largest, 1e-9) / 100)) {
    for (int i = 0; i * step_ < largest + 2 * step_; ++i) {
      const double x = i * step_;
      knots_.push_back({jn(order, x), (jn(order - 1, x) - jn(order + 1, x)) / 2 * step_});
    }
  }

  [[nodiscard]] Vec2 at(double x) const {
    const std::size_t knot = static_cast<std::size_t>(x / step_);
    const double t = x / step_ - static_cast<double>(knot);
    const auto [value, slope] = knots_[knot];
    const double rise = knots_[knot + 1].x - value;
    const double cubic = slope + knots_[knot + 1].y - 2 * rise;
    const double square = rise - slope - cubic;
    return {value + t * (slope + t * (square + t * cubic)),
            (slope + t * (2 * square + 3 * t * cubic)) / step_};
  }

 private:
  double step_;
  Polyline knots_;
};

struct Source {
  Vec2 at;
  Vec2 normal;
  Complex pressure;  // Both times the weight of the point.
  double acceleration = 0;
};

}  // namespace

FieldWeights field_weights(const BoundaryMesh& mesh, double k, HarmonicRange harmonics, Vec2 point,
                           bool rayleigh) {
  RingIntegrals rings(k, {harmonics.first - 1, harmonics.count + 2});
  FieldWeights weights{Eigen::MatrixXcd::Zero(harmonics.count, mesh.values()),
                       Eigen::MatrixXcd::Zero(harmonics.count, mesh.values())};
  for (const BoundaryElement& element : mesh.elements()) {
    const Vec2 normal = outward(element.from, element.to);
    if (rayleigh && dot(normal, point - element.from) <= 0) continue;
    const bool near = distance_to_segment(element.from, element.to, point) < element.length_m();
    const ElementSamples samples(element,
                                 near ? rule_towards(element, point) : gauss_rule(element.degree + 3));
    std::vector<RingIntegrals::Pair> pairs;
    for (const Vec2 ring : samples.points) pairs.emplace_back(point, ring);
    const MatrixXd& integrals = rings.evaluate(pairs);
    for (Index j = 0; j < samples.values.rows(); ++j) {
      const Vec2 ring = samples.points[j];
      const auto g = [&](Index row) { return Complex(integrals(row, 4 * j), integrals(row, 4 * j + 1)); };
      const auto h = [&](Index row) { return Complex(integrals(row, 4 * j + 2), integrals(row, 4 * j + 3)); };
      for (Index m = 0; m < harmonics.count; ++m) {
        const Complex dipole =
            dot(normal, point - ring) * h(m + 1) - normal.x * point.x * (h(m + 1) - (h(m) + h(m + 2)) / 2.0);
        for (Index i = 0; i < element.values(); ++i) {
          const double weight = ring.x * samples.values(j, i);
          weights.of_pressure(m, element.first + i) += (rayleigh ? 0 : weight) * dipole;
          weights.of_acceleration(m, element.first + i) += (rayleigh ? 2 : 1) * weight * g(m + 1);
        }
      }
    }
  }
  return weights;
}

std::vector<Complex> far_field(const BoundaryMesh& mesh, double k, int harmonic,
                               const Eigen::VectorXcd& pressure, const VectorXd& acceleration,
                               double centre_z_m, std::size_t angles) {
  const bool rayleigh = pressure.size() == 0;
  std::vector<Source> sources;
  double radius_m = 0;
  for (const BoundaryElement& element : mesh.elements()) {
    const ElementSamples samples(element, gauss_rule(element.degree + 2));
    for (Index j = 0; j < samples.values.rows(); ++j) {
      Source source{samples.points[j] - Vec2{0, centre_z_m}, outward(element.from, element.to), {}};
      for (Index i = 0; i < element.values(); ++i) {
        const double weight = source.at.x * samples.values(j, i);
        if (!rayleigh) source.pressure += weight * pressure[element.first + i];
        source.acceleration += (rayleigh ? 2 : 1) * weight * acceleration[element.first + i];
      }
      sources.push_back(source);
      radius_m = std::max(radius_m, source.at.x);
    }
  }
  const BesselTable bessel(harmonic, k * radius_m);
  std::vector<Complex> field;
  for (std::size_t angle = 0; angle < angles; ++angle) {
    const double polar = pi * static_cast<double>(angle) / static_cast<double>(angles - 1);
    const Vec2 direction{std::abs(std::sin(polar)), std::cos(polar)};
    Complex sum;
    for (const Source& source : sources) {
      if (rayleigh && dot(source.normal, direction) <= 0) continue;
      const auto [value, slope] = bessel.at(k * source.at.x * direction.x);
      const Complex dipole(k * source.normal.x * direction.x * slope,
                           k * source.normal.y * direction.y * value);
      const Complex delay(std::polar(1.0F, static_cast<float>(k * source.at.y * direction.y)));
      sum += (source.acceleration * value + source.pressure * dipole) * delay;
    }
    field.push_back(std::polar(0.5, pi / 2 * (harmonic % 4)) * sum);
  }
  return field;
}

}  // namespace chladni
