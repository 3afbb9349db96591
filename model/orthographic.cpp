#include "model/orthographic.hpp"

#include <map>
#include <set>

namespace chladni {
namespace {

// Lines are snapped to a grid finer than a picture shows, so that a million facets make a small drawing.
constexpr double kGridSteps = 1500;
using GridPoint = std::array<long, 2>;
using GridLines = std::map<GridPoint, std::set<GridPoint>>;

bool is_drawn(const Facets& surface, std::span<const FacetEdges::Use> uses, const Vec3& to_eye) {
  constexpr double kSharpCosine = 0.85;
  if (uses.size() != 2) return true;
  const Vec3 first = unit3(surface.triangle(uses[0].facet).flat_normal());
  Vec3 second = unit3(surface.triangle(uses[1].facet).flat_normal());
  if (surface.facets[uses[0].facet].corners[uses[0].side] ==
      surface.facets[uses[1].facet].corners[uses[1].side])
    second = -1 * second;
  return dot(first, second) < kSharpCosine || (dot(first, to_eye) > 1e-4) != (dot(second, to_eye) > 1e-4);
}

std::vector<Polyline> chained(GridLines lines, Vec2 origin, double step) {
  std::vector<Polyline> paths;
  for (auto& [start, onward] : lines) {
    while (!onward.empty()) {
      Polyline path;
      for (GridPoint at = start;;) {
        path.push_back(origin + step * Vec2{static_cast<double>(at[0]), static_cast<double>(at[1])});
        std::set<GridPoint>& ways = lines.at(at);
        if (ways.empty()) break;
        const GridPoint next = ways.extract(ways.begin()).value();
        lines.at(next).erase(at);
        at = next;
      }
      paths.push_back(simplified(path, step));
    }
  }
  return paths;
}

LineDrawing draw_view(const FacetTree& tree, const FacetEdges& edges, const OrthographicView& view) {
  constexpr double kPieceSteps = 30;
  const double step = tree.bounds().diagonal() / kGridSteps;
  const Vec2 origin = view(tree.bounds().low);
  const auto snapped = [&](const Vec3& point) {
    const Vec2 place = (1 / step) * (view(point) - origin);
    return GridPoint{std::lround(place.x), std::lround(place.y)};
  };
  // An outline is seen if the eye sees a place just beside it.
  const auto is_seen = [&](const Vec3& point) {
    return std::ranges::any_of(std::array<Vec2, 4>{{{2, 1}, {-1, 2}, {-2, -1}, {1, -2}}}, [&](Vec2 aside) {
      Vec3 from = point + 4 * step * view.to_eye;
      from[view.across] += aside.x * step;
      from[view.up] += aside.y * step;
      return !tree.first_hit(from, view.to_eye);
    });
  };
  GridLines seen;
  GridLines hidden;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    if (!is_drawn(tree.surface(), edges.uses(edge), view.to_eye)) continue;
    const auto [first, second] = ends_of(edges.uses(edge).front().edge);
    const Vec3& from = tree.surface().vertices[first];
    const Vec3 along = tree.surface().vertices[second] - from;
    const Vec3 bulge = middle_of(tree.surface(), edges.uses(edge).front()) - (from + 0.5 * along);
    const int pieces = 1 + static_cast<int>(norm(view(along)) / (kPieceSteps * step));
    const auto at = [&](double piece) {
      const double fraction = piece / pieces;
      return from + fraction * along + 4 * fraction * (1 - fraction) * bulge;
    };
    for (int piece = 0; piece < pieces; ++piece) {
      const GridPoint a = snapped(at(piece));
      const GridPoint b = snapped(at(piece + 1));
      if (a == b) continue;
      GridLines& lines = is_seen(at(piece + 0.5)) ? seen : hidden;
      lines[a].insert(b);
      lines[b].insert(a);
    }
  }
  return {chained(std::move(seen), origin, step), chained(std::move(hidden), origin, step)};
}

}  // namespace

std::array<LineDrawing, 3> draw_views(const FacetTree& tree) {
  std::array<LineDrawing, 3> drawings;
  if (tree.surface().facets.empty() || !(tree.bounds().diagonal() > 0)) return drawings;
  const FacetEdges edges(tree.surface().facets);
  for (std::size_t view = 0; view < 3; ++view)
    drawings[view] = draw_view(tree, edges, kOrthographicViews[view]);
  return drawings;
}

}  // namespace chladni
