#include "model/thickness_map.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>

namespace chladni {

Polyline points_around(Polyline polygon, int count) {
  polygon.push_back(polygon.front());
  Polyline points;
  for (int i = 0; i < count; ++i) points.push_back(point_along(polygon, static_cast<double>(i) / count));
  return points;
}

Arching::Arching(const Polyline& outline, double height_m) : scale_m_(1), harmonics_(13) {
  const Box box = bounding_box(outline);
  centre_ = mix(box.low, box.high, 0.5);
  radius_m_ = box.diagonal() / 2;
  const Eigen::Index unknowns = 2 * std::ssize(harmonics_);
  Eigen::MatrixXd normal = 1e-12 * Eigen::MatrixXd::Identity(unknowns, unknowns);
  Eigen::VectorXd right = Eigen::VectorXd::Zero(unknowns);
  for (const Vec2 point : points_around(outline, 400)) {
    const std::complex<double> z = std::complex(point.x - centre_.x, point.y - centre_.y) / radius_m_;
    Eigen::VectorXd terms(unknowns);
    for (Eigen::Index i = 0; i < unknowns; i += 2) {
      const std::complex<double> power = std::pow(z, static_cast<int>(i / 2));
      terms.segment<2>(i) << power.real(), -power.imag();
    }
    normal += terms * terms.transpose();
    right += std::norm(z) * terms;
  }
  const Eigen::VectorXd solution = normal.partialPivLu().solve(right);
  for (Eigen::Index i = 0; i < unknowns; i += 2) harmonics_[i / 2] = {solution[i], solution[i + 1]};
  constexpr int kSteps = 60;
  double highest = 1e-12;
  for (int row = 1; row < kSteps; ++row) {
    for (int column = 1; column < kSteps; ++column) {
      const Vec2 point{std::lerp(box.low.x, box.high.x, 1.0 * column / kSteps),
                       std::lerp(box.low.y, box.high.y, 1.0 * row / kSteps)};
      if (at(point) > highest && contains(outline, point)) highest = at(point);
    }
  }
  scale_m_ = height_m / highest;
}

std::vector<double> Arching::dome() const {
  std::vector<double> numbers{centre_.x, centre_.y, radius_m_, scale_m_};
  for (const std::complex<double> term : harmonics_)
    numbers.insert(numbers.end(), {term.real(), term.imag()});
  return numbers;
}

double Arching::at(Vec2 point) const {
  if (harmonics_.empty()) return spline_.unbounded_at(point);
  const std::complex<double> z = std::complex(point.x - centre_.x, point.y - centre_.y) / radius_m_;
  std::complex<double> sum;
  for (std::size_t i = harmonics_.size(); i-- > 0;) sum = sum * z + harmonics_[i];
  return scale_m_ * (sum.real() - std::norm(z));
}

}  // namespace chladni
