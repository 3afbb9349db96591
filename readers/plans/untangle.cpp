#include "readers/plans/figures.hpp"

#include <algorithm>

namespace chladni {
namespace {

constexpr int kMostRepairs = 12;

Polyline part_of(const Polyline& points, std::size_t first, std::size_t end) {
  return {points.data() + first, points.data() + end};
}

// The longest side that crosses another.
std::optional<std::size_t> worst_jump(const Polyline& line, const std::vector<bool>& dropped) {
  std::optional<std::size_t> worst;
  const auto length = [&line](std::size_t side) { return norm(line[side + 1] - line[side]); };
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    for (std::size_t j = i + 2; j + 1 < line.size() && !dropped[i]; ++j) {
      if (dropped[j] || !segments_meet(line[i], line[i + 1], line[j], line[j + 1], -1e-300)) continue;
      const std::size_t longer = length(i) > length(j) ? i : j;
      if (!worst || length(longer) > length(*worst)) worst = longer;
    }
  }
  return worst;
}

}  // namespace

std::optional<Polyline> untangle_polygon(Polyline polygon) {
  const double gap = 1e-6 * bounding_box(polygon).diagonal();
  double lost = 0;
  for (int repair = 0; repair < 20 * kMostRepairs && polygon.size() >= 3; ++repair) {
    const std::optional<SegmentPair> crossing = find_self_crossing(polygon, gap);
    if (!crossing) return lost < 0.1 * std::abs(signed_area(polygon)) ? std::optional(polygon) : std::nullopt;
    const std::size_t count = polygon.size();
    const auto [i, j] = *crossing;
    if (j == (i + 1) % count) {
      polygon.erase(polygon.begin() + static_cast<long>(j));
      continue;
    }
    const Vec2 along = polygon[i + 1] - polygon[i];
    const Vec2 other = polygon[(j + 1) % count] - polygon[j];
    const double share =
        cross(along, other) != 0 ? cross(polygon[j] - polygon[i], other) / cross(along, other) : 0;
    const Vec2 meeting = polygon[i] + std::clamp(share, 0.0, 1.0) * along;
    Polyline between = part_of(polygon, i + 1, j + 1);
    between.push_back(meeting);
    polygon.erase(polygon.begin() + static_cast<long>(i) + 1, polygon.begin() + static_cast<long>(j) + 1);
    polygon.insert(polygon.begin() + static_cast<long>(i) + 1, meeting);
    if (std::abs(signed_area(between)) > std::abs(signed_area(polygon))) std::swap(between, polygon);
    lost += std::abs(signed_area(between));
  }
  return std::nullopt;
}

std::vector<Polyline> split_jumps(const Polyline& line) {
  const double gap = 1e-6 * bounding_box(line).diagonal();
  std::vector<Polyline> pieces;
  std::vector<bool> dropped(line.size());
  int repairs = 0;
  for (; const std::optional<std::size_t> jump = worst_jump(line, dropped); ++repairs) {
    if (repairs == kMostRepairs) return {};
    dropped[*jump] = true;
  }
  for (std::size_t i = 0; i < line.size(); ++i) {
    for (std::size_t j = i + 3; j < line.size() && !dropped[j - 1] && !dropped[j - 2] && !dropped[i]; ++j) {
      if (norm(line[j] - line[i]) > gap) continue;
      pieces.push_back(part_of(line, i, j + 1));
      std::fill(dropped.begin() + static_cast<long>(i), dropped.begin() + static_cast<long>(j), true);
    }
  }
  if (repairs == 0 && pieces.empty()) return {line};
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    if (!dropped[i]) pieces.push_back(part_of(line, i, i + 2));
  }
  return pieces;
}

}  // namespace chladni
