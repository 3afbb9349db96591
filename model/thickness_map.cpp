#include "model/thickness_map.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <limits>

namespace chladni {
namespace {

double spline_basis(Vec2 offset) {
  const double squared = dot(offset, offset);
  return squared > 0 ? squared * std::log(squared) : 0;
}

}  // namespace

ThicknessMap::ThicknessMap(const std::vector<ThicknessReading>& readings)
    : readings_(readings),
      thinnest_(readings.front().thickness_m),
      thickest_(thinnest_),
      origin_(readings.front().at) {
  Vec2 reach;
  for (const ThicknessReading& reading : readings) {
    thinnest_ = std::min(thinnest_, reading.thickness_m);
    thickest_ = std::max(thickest_, reading.thickness_m);
    if (norm(reading.at - origin_) > norm(reach)) reach = reading.at - origin_;
  }
  if (thinnest_ == thickest_) return;
  axis_ = (1 / dot(reach, reach)) * reach;
  collinear_ = std::ranges::all_of(
      readings, [this](const ThicknessReading& reading) { return std::abs(local(reading.at).y) < 1e-9; });
  for (const ThicknessReading& reading : readings) centres_.push_back(local(reading.at));

  const Eigen::Index count = std::ssize(readings);
  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(count + 3, count + 3);
  Eigen::VectorXd values = Eigen::VectorXd::Zero(count + 3);
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index j = 0; j < count; ++j) system(i, j) = spline_basis(centres_[i] - centres_[j]);
    system(i, count) = system(count, i) = 1;
    system(i, count + 1) = system(count + 1, i) = centres_[i].x;
    system(i, count + 2) = system(count + 2, i) = centres_[i].y;
    values[i] = readings[i].thickness_m;
  }
  if (collinear_) system(count + 2, count + 2) = 1;
  const Eigen::VectorXd solution = system.partialPivLu().solve(values);
  weights_.assign(solution.data(), solution.data() + count);
  plane_ = {solution[count], solution[count + 1], solution[count + 2]};
}

Vec2 ThicknessMap::local(Vec2 point) const {
  return {dot(axis_, point - origin_), collinear_ ? 0 : cross(axis_, point - origin_)};
}

double ThicknessMap::at(Vec2 point) const { return std::clamp(unbounded_at(point), thinnest_, thickest_); }

double ThicknessMap::unbounded_at(Vec2 point) const {
  if (centres_.empty()) return thinnest_;
  const Vec2 place = local(point);
  double value = plane_[0] + plane_[1] * place.x + plane_[2] * place.y;
  for (std::size_t i = 0; i < centres_.size(); ++i) value += weights_[i] * spline_basis(place - centres_[i]);
  return value;
}

ThicknessMap ThicknessMap::thinned(double by_m) const {
  ThicknessMap less = *this;
  for (double* thickness : {&less.thinnest_, &less.thickest_, less.plane_.data()}) *thickness -= by_m;
  for (ThicknessReading& reading : less.readings_) reading.thickness_m -= by_m;
  return less;
}

double ThicknessMap::detail_m() const {
  if (centres_.empty()) return std::numeric_limits<double>::infinity();
  std::vector<double> gaps;
  for (const Vec2 centre : centres_) {
    double nearest = std::numeric_limits<double>::infinity();
    for (const Vec2 other : centres_) {
      if (norm(other - centre) > 0) nearest = std::min(nearest, norm(other - centre));
    }
    gaps.push_back(nearest);
  }
  std::ranges::sort(gaps);
  return gaps[gaps.size() / 2] / norm(axis_);
}

}  // namespace chladni
