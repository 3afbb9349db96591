// Half-edge collapses, the cheapest first. The usual quadric error would leave a flat face with no points
// inside it, so the cost here is first of all the length of the edges that a collapse makes.
#include "report/scene/simplify.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace chladni {
namespace {

class Collapser {
 public:
  Collapser(const std::vector<Vec3>& points, std::vector<Corners> triangles)
      : points_(points), triangles_(std::move(triangles)), fans_(points.size()) {
    for (std::size_t triangle = 0; triangle < triangles_.size(); ++triangle) {
      for (const int point : triangles_[triangle]) fans_[point].push_back(triangle);
    }
  }

  std::vector<Corners> reduce_to(std::size_t most_points) {
    using Candidate = std::pair<double, int>;  // A cost that may be out of date, and the point to go.
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
    for (int point = 0; point < std::ssize(points_); ++point) {
      if (!fans_[point].empty()) queue.emplace(0, point);
    }
    for (std::size_t left = queue.size(); left > most_points && !queue.empty();) {
      const auto [queued_cost, point] = queue.top();
      queue.pop();
      const auto [cost, onto] = cheapest_collapse(point);
      if (cost > queued_cost) {
        if (onto >= 0) queue.emplace(cost, point);
        continue;
      }
      collapse(point, onto);
      --left;
    }
    std::erase(triangles_, kGone);
    return std::move(triangles_);
  }

 private:
  static constexpr Corners kGone{-1, -1, -1};
  // A step off the surface, or off its border, costs as much as an edge that is so many times as long.
  static constexpr double kDeviationWeight = 12;
  // No triangle may turn further than to this cosine.
  static constexpr double kLeastCosine = 0.3;

  struct Blade {  // A triangle of the fan around a point.
    int from = 0;
    int to = 0;
    Vec3 normal{};
  };

  // The cost is infinite, and the target -1, if the point must stay.
  [[nodiscard]] std::pair<double, int> cheapest_collapse(int point) const {
    std::vector<Blade> blades;
    std::vector<int> ends;
    for (const std::size_t triangle : fans_[point]) {
      const Corners& corners = triangles_[triangle];
      const std::size_t own = std::ranges::find(corners, point) - corners.begin();
      const int from = corners.at((own + 1) % 3);
      const int to = corners.at((own + 2) % 3);
      blades.push_back(
          {from, to, unit3(cross3(points_[from] - points_[point], points_[to] - points_[point]))});
      ends.insert(ends.end(), {from, to});
    }
    std::vector<int> border;
    std::ranges::copy_if(ends, std::back_inserter(border),
                         [&ends](int end) { return std::ranges::count(ends, end) != 2; });
    std::ranges::sort(ends);
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    std::pair<double, int> best{HUGE_VAL, -1};
    for (const int onto : border.empty() ? ends : border)
      best = std::min(best, {cost_of(point, onto, blades, border), onto});
    return best;
  }

  [[nodiscard]] double cost_of(int point, int onto, const std::vector<Blade>& blades,
                               const std::vector<int>& border) const {
    const Vec3 step = points_[onto] - points_[point];
    double longest = 0;
    double deviation = 0;
    for (const auto& [from, to, normal] : blades) {
      if (from == onto || to == onto) continue;
      const std::array<Vec3, 2> edges{points_[from] - points_[onto], points_[to] - points_[onto]};
      const Vec3 turned = cross3(edges[0], edges[1]);
      if (!(dot(turned, normal) > kLeastCosine * norm3(turned))) return HUGE_VAL;
      longest = std::max({longest, dot(edges[0], edges[0]), dot(edges[1], edges[1])});
      deviation = std::max(deviation, std::abs(dot(step, normal)));
    }
    if (longest == 0) return HUGE_VAL;
    for (const int end : border)
      deviation = std::max(deviation, norm3(cross3(step, unit3(points_[end] - points_[point]))));
    return std::sqrt(longest) + kDeviationWeight * deviation;
  }

  void collapse(int point, int onto) {
    for (const std::size_t triangle : std::exchange(fans_[point], {})) {
      Corners& corners = triangles_[triangle];
      if (std::ranges::count(corners, onto) == 0) {
        std::ranges::replace(corners, point, onto);
        fans_[onto].push_back(triangle);
        continue;
      }
      for (const int corner : corners) std::erase(fans_[corner], triangle);
      corners = kGone;
    }
  }

  const std::vector<Vec3>& points_;
  std::vector<Corners> triangles_;
  std::vector<std::vector<std::size_t>> fans_;  // The triangles around each point.
};

}  // namespace

std::vector<Corners> simplify_surface(const std::vector<Vec3>& points, std::vector<Corners> triangles,
                                      std::size_t most_points) {
  return Collapser(points, std::move(triangles)).reduce_to(most_points);
}

}  // namespace chladni
