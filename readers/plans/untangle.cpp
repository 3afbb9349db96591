#include "readers/plans/untangle.hpp"

#include <algorithm>
#include <optional>
#include <span>

#include "readers/plans/geos.hpp"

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

// With the same sense, and from the corner nearest to its start.
Polyline in_order_of(const Polyline& line, Polyline polygon) {
  if ((signed_area(polygon) > 0) != (signed_area(line) > 0)) std::ranges::reverse(polygon);
  std::rotate(
      polygon.begin(),
      std::ranges::min_element(polygon, {}, [&line](Vec2 point) { return norm(point - line.front()); }),
      polygon.end());
  return polygon;
}

double total_length(const std::vector<Polyline>& lines) {
  double length = 0;
  for (const Polyline& line : lines) length += path_length(line);
  return length;
}

// Among finely sampled curves, a jump is a lone side that is far longer than the rest.
std::vector<Polyline> without_long_sides(const Polyline& line) {
  constexpr std::size_t kMostPieces = 40;
  std::vector<double> lengths;
  for (std::size_t i = 1; i < line.size(); ++i) lengths.push_back(norm(line[i] - line[i - 1]));
  std::vector<double> sorted = lengths;
  std::ranges::sort(sorted);
  const double longest = std::max(12 * sorted[sorted.size() / 2], 0.02 * bounding_box(line).diagonal());
  const auto is_long = [&](std::size_t side) { return side < lengths.size() && lengths[side] > longest; };
  std::vector<Polyline> pieces{{line.front()}};
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    if (is_long(i) && !is_long(i - 1) && !is_long(i + 1)) pieces.emplace_back();
    pieces.back().push_back(line[i + 1]);
  }
  if (pieces.size() == 1 || pieces.size() > kMostPieces) return {};
  std::erase_if(pieces, [](const Polyline& piece) { return piece.size() < 2; });
  return pieces;
}

// Among few sides, a jump is one that crosses another. This gives the closed shapes, and the sides that
// remain.
std::vector<Polyline> split_jumps(const Polyline& line) {
  constexpr std::size_t kMostPoints = 2000;
  if (line.size() > kMostPoints) return {};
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
  if (repairs == 0 && pieces.empty()) return {};
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    if (!dropped[i]) pieces.push_back(part_of(line, i, i + 2));
  }
  return pieces;
}

}  // namespace

Polyline as_ring(Polyline polygon) {
  polygon.push_back(Vec2(polygon.front()));
  return polygon;
}

Untangled untangle(const Polyline& line, double grid) {
  if (line.size() < 3 || is_simple(line)) return {{line}};
  const std::vector<Polyline> noded = node_lines({line}, grid);
  const std::vector<Polyline> boundaries = outer_boundaries(noded);
  if (boundaries.empty()) return {noded};
  std::vector<Polyline> kept{as_ring(in_order_of(line, boundaries.front()))};
  double lost_area = 0;
  for (const Polyline& other : std::span(boundaries).subspan(1)) {
    if (contains(boundaries.front(), mix(other[0], other[1], 0.5)))
      kept.push_back(as_ring(other));
    else
      lost_area += std::abs(signed_area(other));
  }
  const bool is_one_shape = lost_area < 0.1 * std::abs(signed_area(boundaries.front()));
  if (is_one_shape && total_length(kept) >= 0.75 * total_length(noded))
    return {kept, Untangled::Repair::kTrimmed};
  std::vector<Polyline> pieces = without_long_sides(line);
  if (pieces.empty() && line.front() != line.back()) pieces = split_jumps(line);
  if (!pieces.empty()) return {pieces, Untangled::Repair::kSplit};
  kept.resize(is_one_shape ? 1 : 0);
  return {kept, Untangled::Repair::kScribble};
}

}  // namespace chladni
