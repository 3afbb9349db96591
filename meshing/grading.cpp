#include "meshing/steps.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "meshing/outline.hpp"

namespace chladni {
namespace {

// Cuts every side that has exactly one marked end, near that end, and the cells to match.
// The marked corners of a cell must be next to each other.
class Splitter {
 public:
  Splitter(const Mesh& mesh, const std::vector<bool>& marked, double distance_m)
      : coarse_(mesh),
        marked_(marked),
        distance_m_(distance_m),
        fine_{mesh.vertices, {}, mesh.regions, mesh.loops} {}

  Mesh split() {
    for (const Quad& cell : coarse_.cells) split_cell(cell);
    return fine_;
  }

 private:
  static constexpr double kLargestShare = 0.3;

  [[nodiscard]] double share(int from, int to) const {
    return std::min(kLargestShare, distance_m_ / norm(coarse_.vertices[to] - coarse_.vertices[from]));
  }

  int add_vertex(Vec2 place) {
    fine_.vertices.push_back(place);
    return static_cast<int>(fine_.vertices.size()) - 1;
  }

  int cut(int marked, int other) {
    if (!cuts_.contains({marked, other})) {
      cuts_[{marked, other}] =
          add_vertex(mix(coarse_.vertices[marked], coarse_.vertices[other], share(marked, other)));
    }
    return cuts_.at({marked, other});
  }

  // Splits a cell in three around a new vertex near its corner v[0], drawn in until all three are convex.
  void add_three(const std::array<int, 4>& v, double along, double across, std::array<Quad, 3> cells) {
    const std::vector<Vec2>& x = coarse_.vertices;
    const Vec2 far = mix(mix(x[v[0]], x[v[1]], along), mix(x[v[3]], x[v[2]], along), across);
    const int inner = add_vertex(far);
    for (Quad& cell : cells) std::ranges::replace(cell.vertices, kInner, inner);
    const auto is_valid = [this](const Quad& cell) {
      const std::vector<Vec2>& p = fine_.vertices;
      return is_convex({p[cell.vertices[0]], p[cell.vertices[1]], p[cell.vertices[2]], p[cell.vertices[3]]});
    };
    for (const double pull : {0.0, 0.1, -0.1, 0.2, -0.2, 0.3, -0.3, 0.4, -0.6}) {
      fine_.vertices[inner] = mix(far, x[v[0]], pull);
      if (std::ranges::all_of(cells, is_valid)) break;
    }
    fine_.cells.insert(fine_.cells.end(), cells.begin(), cells.end());
  }

  void split_cell(const Quad& cell) {
    std::array<int, 4> v = cell.vertices;
    const std::size_t region = cell.region;
    const std::ptrdiff_t count = std::ranges::count_if(v, [this](int vertex) { return marked_[vertex]; });
    if (count == 0 || count == 4) {
      fine_.cells.push_back(cell);
      return;
    }
    while (!marked_[v[0]] || marked_[v[count == 3 ? 2 : 3]]) std::rotate(v.begin(), v.begin() + 1, v.end());
    if (count == 1) {
      const int a = cut(v[0], v[1]);
      const int b = cut(v[0], v[3]);
      add_three(v, share(v[0], v[1]), share(v[0], v[3]),
                {{{{v[0], a, kInner, b}, region},
                  {{a, v[1], v[2], kInner}, region},
                  {{b, kInner, v[2], v[3]}, region}}});
    } else if (count == 2) {
      const int a = cut(v[1], v[2]);
      const int b = cut(v[0], v[3]);
      fine_.cells.push_back({{v[0], v[1], a, b}, region});
      fine_.cells.push_back({{b, a, v[2], v[3]}, region});
    } else {
      const int a = cut(v[1], v[2]);
      const int b = cut(v[3], v[2]);
      add_three(v, share(v[3], v[2]), share(v[1], v[2]),
                {{{{v[0], v[1], a, kInner}, region},
                  {{v[0], kInner, b, v[3]}, region},
                  {{kInner, a, v[2], b}, region}}});
    }
  }

  static constexpr int kInner = -1;
  const Mesh& coarse_;
  const std::vector<bool>& marked_;
  double distance_m_;
  Mesh fine_;
  std::map<std::pair<int, int>, int> cuts_;
};

// How many more rings of cells a point of the boundary needs than an ordinary singular corner; empty for
// none.
std::optional<int> extra_levels(const Loop& loop, std::size_t point) {
  constexpr double kDegree = pi / 180;
  const Edge& arriving = loop.edges[(point + loop.points.size() - 1) % loop.points.size()];
  const Edge& leaving = loop.edges[point];
  const double turning = turn_at(loop, point);
  if (arriving != leaving) return turning < 60 * kDegree ? 2 : 0;
  if (is_on_curve(loop, point)) return std::nullopt;
  // Between supported edges the deflection goes as r^(pi / angle), which is barely admissible when obtuse.
  if (leaving.is_hinged() && turning < 85 * kDegree) return 3;
  if (turning < -35 * kDegree) return 0;
  return std::nullopt;
}

}  // namespace

void grade_corners(Mesh& mesh, int levels) {
  std::map<int, int> wanted;
  int deepest = 0;
  for (const BoundarySide& side : boundary_sides(mesh)) {
    const Loop& loop = mesh.loops[side.loop];
    const Vec2 start = mesh.vertices[side.from];
    if (norm(start - loop.points[side.segment]) > 0.1 * norm(mesh.vertices[side.to] - start)) continue;
    if (const std::optional<int> extra = extra_levels(loop, side.segment)) {
      wanted[side.from] = levels + *extra;
      deepest = std::max(deepest, levels + *extra);
    }
  }
  for (int level = 0; level < deepest; ++level) {
    std::vector<bool> marked(mesh.vertices.size());
    for (const auto& [vertex, depth] : wanted) marked[vertex] = level < depth;
    mesh = Splitter(mesh, marked, std::numeric_limits<double>::infinity()).split();
  }
}

void line_free_edges(Mesh& mesh, double width_m) {
  std::vector<bool> marked(mesh.vertices.size());
  for (const BoundarySide& side : boundary_sides(mesh)) {
    const Edge& edge = mesh.loops[side.loop].edges[side.segment];
    if (edge.kind == EdgeKind::kFree ||
        (edge.kind == EdgeKind::kSprung && std::isfinite(edge.translation_n_m2))) {
      marked[side.from] = marked[side.to] = true;
    }
  }
  // Two opposite corners alone have no template; a third makes one.
  for (bool changed = true; changed;) {
    changed = false;
    for (const Quad& cell : mesh.cells) {
      const std::array<int, 4>& v = cell.vertices;
      if (marked[v[0]] == marked[v[2]] && marked[v[1]] == marked[v[3]] && marked[v[0]] != marked[v[1]]) {
        marked[v[0]] = marked[v[1]] = changed = true;
      }
    }
  }
  mesh = Splitter(mesh, marked, width_m).split();
}

}  // namespace chladni
