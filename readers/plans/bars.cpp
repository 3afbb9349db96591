#include "readers/plans/bars.hpp"

#include <algorithm>

#include "readers/plans/geos.hpp"
#include "readers/plans/likeness.hpp"
#include "readers/plans/network.hpp"

namespace chladni {
namespace {

// An end of a strip is where its outline folds back on itself most tightly.
Polyline centre_line(const Polyline& outline) {
  constexpr std::size_t kSamples = 2000;
  const Polyline around = points_around(outline, kSamples);
  const std::size_t count = around.size();
  const std::size_t reach =
      std::min(count / 8, 2 + static_cast<std::size_t>(kSamples * breadth(outline) / perimeter(outline)));
  std::vector<double> spreads(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t step = reach / 2; step <= reach; ++step)
      spreads[i] += norm(around[(i + step) % count] - around[(i + count - step) % count]);
  }
  const std::size_t start = std::ranges::min_element(spreads) - spreads.begin();
  std::size_t span = count / 4;
  for (std::size_t i = span; i < 3 * count / 4; ++i) {
    if (spreads[(start + i) % count] < spreads[(start + span) % count]) span = i;
  }
  Polyline far_side;
  for (std::size_t i = span; i <= count; ++i) far_side.push_back(around[(start + i) % count]);
  Polyline path{around[start]};
  for (std::size_t i = reach; i + reach < span; i += 5) {
    const Vec2 point = around[(start + i) % count];
    path.push_back(mix(point, point_along(far_side, fraction_along(far_side, point)), 0.5));
  }
  path.push_back(far_side.front());
  return simplified(path, 0.02 * breadth(outline));
}

bool is_centre_line(const DrawnBar& line, const DrawnBar& bar) {
  return !line.width && bar.width && std::ranges::all_of(std::array{0.25, 0.5, 0.75}, [&](double fraction) {
    const Vec2 point = point_along(line.path, fraction);
    return norm(point - point_along(bar.path, fraction_along(bar.path, point))) < *bar.width / 2;
  });
}

std::optional<DrawnBar> between_edges(const DrawnBar& one, const DrawnBar& other,
                                      std::optional<double> width) {
  if (one.width || other.width || one.path.size() != 2 || other.path.size() != 2) return std::nullopt;
  const Vec2 along = one.path[1] - one.path[0];
  const bool alike = dot(along, other.path[1] - other.path[0]) > 0;
  const Vec2 start = other.path[alike ? 0 : 1];
  const Vec2 end = other.path[alike ? 1 : 0];
  const double apart = std::abs(cross(unit(along), mix(start, end, 0.5) - one.path[0]));
  const bool is_near = (apart < norm(along) / 12 && apart < 2.5 * width.value_or(apart)) ||
                       (width && std::abs(apart - *width) < 0.25 * *width);
  if (!is_near || !(std::abs(cross(unit(along), end - start)) < 0.2 * apart) ||
      std::max(norm(start - one.path[0]), norm(end - one.path[1])) > 4 * apart)
    return std::nullopt;
  return DrawnBar{{mix(one.path[0], start, 0.5), mix(one.path[1], end, 0.5)}, apart};
}

}  // namespace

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

DrawnBar bar_of(const Polyline& line, bool must_have_width) {
  // An outline may be left open where it meets the rim.
  const double gap = norm(line.back() - line.front());
  if (line.size() < 4 || gap > 0.08 * path_length(line)) return {line, {}};
  const Polyline outline(line.begin(), line.end() - (gap > 1e-6 * path_length(line) ? 0 : 1));
  const double area = std::abs(signed_area(outline));
  if (!(area > 1e-6 * path_length(line) * path_length(line))) return {line, {}};
  const Polyline corners = narrowest_rectangle(outline);
  const double length = norm(corners[1] - corners[0]);
  const double width = norm(corners[2] - corners[1]);
  if ((length > 2.5 * width || must_have_width) && area > 0.8 * length * width)
    return {{mix(corners[0], corners[3], 0.5), mix(corners[1], corners[2], 0.5)}, area / length};
  if (perimeter(outline) < 8 * breadth(outline)) return {line, {}};
  const Polyline path = centre_line(outline);
  return {path, area / path_length(path)};
}

std::vector<DrawnBar> find_bars(const std::vector<Polyline>& lines, std::optional<double> width) {
  constexpr std::size_t kMostBars = 2000;
  const double longest = path_length(std::ranges::max(lines, {}, path_length));
  if (!(longest > 1e-30)) return {};
  std::vector<Polyline> runs;
  std::vector<Polyline> open;
  for (const Polyline& line : lines)
    (line.size() > 3 && norm(line.back() - line.front()) < 1e-6 * longest ? runs : open).push_back(line);
  Network network(open, 2e-4 * longest);
  network.bridge_facing_ends(1e-2 * longest);
  for (const Polyline& run : network.runs(true)) runs.push_back(run);
  if (runs.size() > kMostBars) throw TooTangled("they make over 2000 bars");
  std::vector<DrawnBar> bars;
  for (const Polyline& run : runs) {
    DrawnBar bar = bar_of(run, !width);
    bar.path = simplified(bar.path, 1e-4 * path_length(bar.path));
    const auto takes_as_edge = [&](DrawnBar& other) {
      const std::optional<DrawnBar> both = between_edges(other, bar, width);
      if (both) other = *both;
      return both.has_value();
    };
    if (std::ranges::none_of(bars, takes_as_edge)) bars.push_back(bar);
  }
  const std::vector<DrawnBar> all = bars;
  std::erase_if(bars, [&all](const DrawnBar& bar) {
    return std::ranges::any_of(all, [&bar](const DrawnBar& other) { return is_centre_line(bar, other); });
  });
  return bars;
}

}  // namespace chladni
