#include "readers/plans/figures.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace chladni {
namespace {

double enclosed(const std::vector<Polyline>& polygons) {
  double area = 0;
  for (const Polyline& polygon : polygons) area += std::abs(signed_area(polygon));
  return area;
}

// At the least tolerance that closes nearly all that any does.
Chained close_gaps(const std::vector<Polyline>& open, double size) {
  Chained best;
  for (const double share : {1e-6, 1e-4, 1e-3, 3e-3, 1e-2, 2.5e-2}) {
    Chained trial = chain_loops(open, share * size);
    if (enclosed(trial.polygons) > 1.002 * enclosed(best.polygons)) best = std::move(trial);
  }
  return best;
}

}  // namespace

Figures find_figures(const std::vector<Polyline>& lines) {
  Polyline corners;
  for (const Polyline& line : lines)
    corners.insert(corners.end(), {bounding_box(line).low, bounding_box(line).high});
  const double size = bounding_box(corners).diagonal();
  const auto is_closed = [size](const Polyline& line) {
    return norm(line.back() - line.front()) <= 1e-6 * size;
  };
  Figures figures;
  std::vector<Polyline> closed;
  std::vector<Polyline> open;
  int scribbles = 0;
  int split = 0;
  for (const Polyline& line : lines) {
    if (path_length(line) <= 1e-6 * size) continue;
    const Polyline plain = simplified(line, 5e-6 * size);
    const std::vector<Polyline> pieces = is_closed(plain) ? std::vector<Polyline>{plain} : split_jumps(plain);
    scribbles += pieces.empty() ? 1 : 0;
    split += pieces.size() > 1 ? 1 : 0;
    for (const Polyline& piece : pieces) (is_closed(piece) ? closed : open).push_back(piece);
  }
  const Chained chained = close_gaps(open, size);
  closed.insert(closed.end(), chained.polygons.begin(), chained.polygons.end());
  if (chained.widest_gap > 1e-4 * size)
    figures.repairs.push_back(fmt::format("has gaps of up to {:.2g}% of its size, which were closed",
                                          100 * chained.widest_gap / size));
  if (const Polyline path = open.empty() ? Polyline{} : chain_path(open, 1e-3 * size);
      std::abs(signed_area(path)) > 1.1 * enclosed(closed)) {
    figures.repairs.push_back(fmt::format(
        "is open between ({:g}, {:g}) and ({:g}, {:g}), and was closed there with a straight line",
        path.back().x, path.back().y, path.front().x, path.front().y));
    closed.push_back(path);
  }
  for (Polyline& polygon : closed) {
    if (is_closed(polygon)) polygon.pop_back();
    if (polygon.size() < 3 || std::abs(signed_area(polygon)) < 1e-7 * size * size) continue;
    const std::optional<Polyline> simple = untangle_polygon(polygon);
    simple ? figures.polygons.push_back(*simple) : static_cast<void>(++scribbles);
    if (simple && std::abs(std::abs(signed_area(*simple) / signed_area(polygon)) - 1) > 1e-4)
      figures.repairs.emplace_back("has a curve that crosses itself; the smaller part was cut off");
  }
  if (split > 0)
    figures.repairs.push_back(
        fmt::format("has {} lines that jump from shape to shape, which were split", split));
  if (scribbles > 0)
    figures.repairs.push_back(
        fmt::format("has {} lines that cross themselves beyond repair, which were left out", scribbles));
  std::ranges::stable_sort(figures.polygons, std::greater<>(),
                           [](const Polyline& polygon) { return std::abs(signed_area(polygon)); });
  if (!figures.polygons.empty() && bounding_box(figures.polygons.front()).diagonal() < size / 2)
    figures.repairs.emplace_back(
        "has lines that reach far beyond its largest closed shape; if they are the outline, trim and join "
        "their ends");
  return figures;
}

}  // namespace chladni
