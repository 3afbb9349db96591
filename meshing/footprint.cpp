#include "meshing/steps.hpp"

#include <algorithm>

#include "model/reject.hpp"

namespace chladni {
namespace {

// From each point of the path to the bar's left side.
std::vector<Vec2> mitres(const Polyline& path, double width) {
  std::vector<Vec2> offsets;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const std::size_t arriving = std::max<std::size_t>(i, 1);
    const std::size_t leaving = std::min(i + 1, path.size() - 1);
    const Vec2 in = left_of(unit(path[arriving] - path[arriving - 1]));
    const Vec2 out = left_of(unit(path[leaving] - path[leaving - 1]));
    offsets.push_back((width / 2 / (1 + dot(in, out))) * (in + out));
  }
  return offsets;
}

// Empty if a piece turns inside out; `trouble` then tells where.
std::vector<Footprint> trapezia(const Polyline& path, double width, std::size_t bar, Vec2& trouble) {
  const std::vector<Vec2> left = mitres(path, width);
  std::vector<Footprint> pieces;
  for (std::size_t i = 0; i + 1 < path.size(); ++i) {
    const std::array<Vec2, 4> corners{path[i] - left[i], path[i + 1] - left[i + 1], path[i + 1] + left[i + 1],
                                      path[i] + left[i]};
    if (!is_convex(corners, 0.1)) {
      trouble = norm(left[i]) >= norm(left[i + 1]) ? path[i] : path[i + 1];
      return {};
    }
    pieces.push_back({{corners.begin(), corners.end()}, {bar, turn({1, 0}, path[i + 1] - path[i])}});
  }
  return pieces;
}

}  // namespace

std::vector<Footprint> bar_footprints(const std::vector<Bar>& bars) {
  std::vector<Footprint> all;
  for (std::size_t index = 0; index < bars.size(); ++index) {
    const Bar& bar = bars[index];
    std::vector<Footprint> pieces;
    Vec2 trouble;
    // The coarser tolerance smooths away the jitter of a traced path.
    for (const double share : {0.01, 0.08}) {
      Polyline path;
      for (const std::size_t i : significant_points(bar.path, share * bar.width_m))
        path.push_back(bar.path[i]);
      pieces = trapezia(path, bar.width_m, index, trouble);
      if (!pieces.empty()) break;
    }
    if (pieces.empty())
      reject(
          "{} bends too tightly for its width near ({:g}, {:g}); ease the bend, or "
          "draw it as two bars",
          bar.origin, trouble.x, trouble.y);
    all.insert(all.end(), pieces.begin(), pieces.end());
  }
  return all;
}

}  // namespace chladni
