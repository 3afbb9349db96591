#include "readers/plans/figures.hpp"

#include <algorithm>
#include <numeric>

namespace chladni {
namespace {

// End 2 i is the start of line i, and end 2 i + 1 its finish. A way along a line is named by the end it
// leaves.
class Network {
 public:
  Network(const std::vector<Polyline>& lines, double tolerance)
      : lines_(lines), node_(2 * lines.size()), ways_(node_.size()) {
    std::iota(node_.begin(), node_.end(), 0);
    std::vector<std::size_t> by_x = node_;
    std::ranges::sort(by_x, {}, [this](std::size_t end) { return point(end, 0).x; });
    for (std::size_t i = 0; i < by_x.size(); ++i) {
      for (std::size_t j = i + 1; j < by_x.size() && point(by_x[j], 0).x - point(by_x[i], 0).x <= tolerance;
           ++j) {
        // The two ends of a short line stay apart, or a curve of short lines would shrink to a point.
        if (by_x[i] != (by_x[j] ^ 1U) || path_length(lines[by_x[i] / 2]) > 4 * tolerance)
          consider(by_x[i], by_x[j], tolerance);
      }
    }
    std::ranges::sort(gaps_, {}, &Gap::width);
    std::vector<bool> joined(node_.size());
    for (const Gap& gap : gaps_) {
      if (gap.width > 1e-4 * tolerance && joined[gap.a] && joined[gap.b]) continue;
      joined[gap.a] = joined[gap.b] = true;
      node_[root(gap.a)] = root(gap.b);
    }
    for (std::size_t end = 0; end < node_.size(); ++end) ways_[root(end)].push_back(end);
    for (std::size_t end = 0; end < node_.size(); ++end) prune(root(end));
  }

  // Every face, of which those that run clockwise are the outsides of figures.
  Chained outsides() {
    Chained chained;
    std::vector<bool> walked(node_.size());
    for (std::size_t first = 0; first < node_.size(); ++first) {
      if (walked[first] || std::ranges::count(ways_[root(first)], first) == 0) continue;
      Polyline polygon;
      double widest = 0;
      for (std::size_t way = first; !walked[way]; way = next_way(way)) {
        walked[way] = true;
        const std::size_t count = lines_[way / 2].size();
        for (std::size_t i = 0; i < count; ++i) {
          if (polygon.empty() || norm(point(way, i) - polygon.back()) > 0) polygon.push_back(point(way, i));
        }
        widest = std::max(widest, norm(point(next_way(way), 0) - polygon.back()));
      }
      if (signed_area(polygon) >= 0) continue;
      chained.polygons.push_back(polygon);
      chained.widest_gap = std::max(chained.widest_gap, widest);
    }
    return chained;
  }

 private:
  struct Gap {
    std::size_t a = 0;
    std::size_t b = 0;
    double width = 0;
  };

  [[nodiscard]] Vec2 point(std::size_t way, std::size_t step) const {
    const Polyline& line = lines_[way / 2];
    return line[way % 2 == 0 ? step : line.size() - 1 - step];
  }

  void consider(std::size_t a, std::size_t b, double tolerance) {
    constexpr std::size_t kMostGaps = 2000000;
    const double width = norm(point(a, 0) - point(b, 0));
    if (width <= tolerance && gaps_.size() < kMostGaps) gaps_.push_back({a, b, width});
  }

  std::size_t root(std::size_t end) {
    while (node_[end] != end) end = node_[end] = node_[node_[end]];
    return end;
  }

  void prune(std::size_t node) {
    while (ways_[node].size() == 1) {
      const std::size_t back = ways_[node].front() ^ 1U;
      ways_[node].clear();
      node = root(back);
      std::erase(ways_[node], back);
    }
  }

  // The sharpest turn to the left keeps one face on that side.
  std::size_t next_way(std::size_t way) {
    const std::size_t back = way ^ 1U;
    const auto bearing = [this](std::size_t out) {
      const Vec2 step = point(out, 1) - point(out, 0);
      return std::pair(std::atan2(step.y, step.x),
                       out % 2 == 0 ? static_cast<double>(out) : -static_cast<double>(out));
    };
    std::vector<std::size_t>& ways = ways_[root(back)];
    std::ranges::sort(ways, {}, bearing);
    const std::size_t place = std::ranges::find(ways, back) - ways.begin();
    return ways[(place + ways.size() - 1) % ways.size()];
  }

  const std::vector<Polyline>& lines_;
  std::vector<std::size_t> node_;
  std::vector<std::vector<std::size_t>> ways_;  // [node]
  std::vector<Gap> gaps_;
};

}  // namespace

Chained chain_loops(const std::vector<Polyline>& lines, double tolerance) {
  return Network(lines, tolerance).outsides();
}

Polyline chain_path(std::vector<Polyline> lines, double tolerance) {
  std::ranges::stable_sort(lines, {}, path_length);
  Polyline path = lines.back();
  lines.pop_back();
  for (int end = 0; end < 2; ++end) {
    const auto gap = [&path](const Polyline& line) {
      return std::min(norm(line.front() - path.back()), norm(line.back() - path.back()));
    };
    while (!lines.empty() && gap(*std::ranges::min_element(lines, {}, gap)) <= tolerance) {
      std::iter_swap(std::ranges::min_element(lines, {}, gap), lines.end() - 1);
      Polyline& next = lines.back();
      if (norm(next.back() - path.back()) < norm(next.front() - path.back())) std::ranges::reverse(next);
      path.insert(path.end(), next.begin() + 1, next.end());
      lines.pop_back();
    }
    std::ranges::reverse(path);
  }
  return path;
}

}  // namespace chladni
