#include "meshing/solid/surface_mesh.hpp"

namespace chladni {
namespace {

constexpr double kFairQuality = 0.3;
// Of an edge's length. It is that of an arc of 50 degrees, from which a parabola strays by 0.1% of the
// radius.
constexpr double kMostBulge = 0.11;
// Of the way to the next surface, so that the flat triangles bound the volumes too.
constexpr double kMostSag = 0.5;

EdgeKey side_key(const std::array<int, 3>& corners, std::size_t side) {
  return edge_key(corners.at(side), corners.at((side + 1) % 3));
}

int apex_over(const std::array<int, 3>& corners, EdgeKey edge) {
  return corners[0] + corners[1] + corners[2] - ends_of(edge)[0] - ends_of(edge)[1];
}

// Where curved sides make a corner's angle nearly straight, it is the side across from that. Where they close
// the angle, it is the more curved of them.
std::optional<std::size_t> distorting_side(const CurvedTriangle& shape) {
  constexpr double kLeastShare = 0.25;
  const Vec3 flat = shape.flat_normal();
  for (std::size_t corner = 0; corner < 3; ++corner) {
    const std::size_t next = (corner + 1) % 3;
    const std::size_t last = (corner + 2) % 3;
    const Vec3 onward = shape.corners.at(next) - shape.corners.at(corner) + 4 * shape.bulges.at(corner);
    const Vec3 back = shape.corners.at(last) - shape.corners.at(corner) + 4 * shape.bulges.at(last);
    if (dot(cross3(onward, back), flat) >= kLeastShare * dot(flat, flat)) continue;
    if (dot(onward, back) < 0) return next;
    return norm3(shape.bulges.at(corner)) > norm3(shape.bulges.at(last)) ? corner : last;
  }
  return std::nullopt;
}

}  // namespace

SurfaceMesh::SurfaceMesh(const SurfaceGuide& guide, double largest_m)
    : guide_(guide), largest_m_(largest_m), curves_(guide.curves()) {
  const Facets& source = guide.surface();
  for (const Vec3& at : source.vertices) vertices_.push_back({at, guide.is_corner(vertices_.size())});
  for (const auto& [edge, curve] : curves_) {
    for (const int end : ends_of(edge)) vertices_[end].is_on_curve = true;
  }
  for (std::size_t facet = 0; facet < source.facets.size(); ++facet) {
    const CurvedTriangle shape = source.triangle(facet);
    const Vec3 across = shape.flat_normal();
    Triangle triangle{source.facets[facet].corners, guide.patch_of(facet),
                      norm3(across) > 0 ? unit3(across) : across, shape.bulges};
    triangle.quality = quality_of(triangle);
    add(triangle);
  }
}

std::vector<int> SurfaceMesh::triangles_at(EdgeKey edge) const {
  const auto [a, b] = ends_of(edge);
  std::vector<int> found;
  for (const int triangle : vertices_[a].triangles) {
    if (std::ranges::count(triangles_[triangle].corners, b) > 0) found.push_back(triangle);
  }
  return found;
}

std::vector<int> SurfaceMesh::neighbours(int vertex) const {
  std::vector<int> found;
  for (const int triangle : vertices_[vertex].triangles) {
    for (const int corner : triangles_[triangle].corners) {
      if (corner != vertex) found.push_back(corner);
    }
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

double SurfaceMesh::length(EdgeKey edge) const {
  return norm3(vertices_[ends_of(edge)[0]].at - vertices_[ends_of(edge)[1]].at);
}

// Those near the latest changes, from the shortest.
std::vector<EdgeKey> SurfaceMesh::edges_by_length() const {
  std::vector<std::pair<double, EdgeKey>> sorted;
  for (int vertex = 0; vertex < std::ssize(vertices_); ++vertex) {
    for (const int other : neighbours(vertex)) {
      if (other > vertex && !(is_settled(vertex) && is_settled(other)))
        sorted.emplace_back(length(edge_key(vertex, other)), edge_key(vertex, other));
    }
  }
  std::ranges::sort(sorted);
  std::vector<EdgeKey> edges;
  edges.reserve(sorted.size());
  for (const auto& [size, edge] : sorted) edges.push_back(edge);
  return edges;
}

CurvedTriangle SurfaceMesh::shape_of(const Triangle& triangle) const {
  const auto [a, b, c] = triangle.corners;
  return {{vertices_[a].at, vertices_[b].at, vertices_[c].at}, triangle.bulges};
}

std::optional<int> SurfaceMesh::curve_of(EdgeKey edge, const Change& change) const {
  for (const auto& [added, curve] : change.curve_edges) {
    if (added == edge) return curve;
  }
  if (!vertices_[ends_of(edge)[0]].is_on_curve || !vertices_[ends_of(edge)[1]].is_on_curve)
    return std::nullopt;
  const auto found = curves_.find(edge);
  return found == curves_.end() ? std::nullopt : std::optional(found->second);
}

SurfaceMesh::Limits SurfaceMesh::worst_of(const std::vector<int>& triangles) const {
  Limits worst{1, 1};
  for (const int triangle : triangles) {
    worst.quality = std::min(worst.quality, triangles_[triangle].quality);
    worst.misfit = std::max(worst.misfit, triangles_[triangle].misfit);
  }
  return worst;
}

// The least Jacobian over that of an equilateral triangle with such edges.
double SurfaceMesh::quality_of(const Triangle& triangle) const {
  const CurvedTriangle shape = shape_of(triangle);
  double least = dot(shape.flat_normal(), triangle.facing);
  // One that stands up from the surface is worth no more than one without breadth.
  least = std::min(least, 3 * least - 1.5 * norm3(shape.flat_normal()));
  for (const Vec2 corner : {Vec2{0, 0}, {1, 0}, {0, 1}})
    least = std::min(least, dot(shape.area_normal(corner), triangle.facing));
  std::array<double, 3> squares{};
  for (std::size_t side = 0; side < 3; ++side)
    squares.at(side) = std::pow(length(side_key(triangle.corners, side)), 2);
  std::ranges::sort(squares);
  const double quality = 2 * std::sqrt(3) * least / (squares[0] + squares[1] + squares[2]);
  // The rim of a thin wall is a narrow strip between two curves, which needles fill well.
  constexpr double kStripBonus = 6;
  const bool spans_strip =
      std::ranges::all_of(triangle.corners, [this](int corner) { return vertices_[corner].is_on_curve; });
  const double sine = least / std::sqrt(squares[0] * squares[1]);  // Of the largest angle.
  return spans_strip
             ? std::max(quality, std::min({kStripBonus * quality, sine, 1.2 * kFairQuality + quality / 10}))
             : quality;
}

// That of a side of an added triangle. An edge keeps what it has.
std::optional<Vec3> SurfaceMesh::bulge_of(EdgeKey edge, std::size_t added, const Change& change) const {
  const auto own = [edge](const Triangle& triangle) -> std::optional<Vec3> {
    for (std::size_t side = 0; side < 3; ++side) {
      if (side_key(triangle.corners, side) == edge) return triangle.bulges.at(side);
    }
    return std::nullopt;
  };
  for (const int triangle : change.removed) {
    if (const std::optional<Vec3> known = own(triangles_[triangle])) return known;
  }
  for (std::size_t earlier = 0; earlier < added; ++earlier) {
    if (const std::optional<Vec3> known = own(change.added[earlier])) return known;
  }
  const Vec3 middle = 0.5 * (vertices_[ends_of(edge)[0]].at + vertices_[ends_of(edge)[1]].at);
  if (const std::optional<int> curve = curve_of(edge, change))
    return guide_.onto_curve(middle, *curve).at - middle;
  const Triangle& triangle = change.added[added];
  const std::optional<SurfaceGuide::Foot> foot =
      guide_.onto_patch(middle, triangle.patch, triangle.facing, length(edge));
  return foot ? std::optional(foot->at - middle) : std::nullopt;
}

// Sets its facing, quality and misfit. It gives up beyond the most.
void SurfaceMesh::measure(Triangle& triangle, const Change& change, double most_misfit) const {
  constexpr std::array<Vec2, 7> kSamples{
      {{1.0 / 3, 1.0 / 3}, {0.25, 0}, {0.75, 0.25}, {0, 0.75}, {0.6, 0.1}, {0.3, 0.6}, {0.1, 0.3}}};
  const CurvedTriangle shape = shape_of(triangle);
  const auto note = [&triangle](double misfit) { triangle.misfit = std::max(triangle.misfit, misfit); };
  triangle.misfit = 0;
  for (std::size_t side = 0; side < 3; ++side) {
    const EdgeKey edge = side_key(triangle.corners, side);
    note(norm3(shape.bulges.at(side)) / (kMostBulge * length(edge)));
    const std::optional<int> curve = curve_of(edge, change);
    if (!curve) continue;
    for (const double along : {0.2, 0.35, 0.65, 0.8}) {
      const Vec3 point = (1 - along) * shape.corners.at(side) + along * shape.corners.at((side + 1) % 3) +
                         4 * along * (1 - along) * shape.bulges.at(side);
      const SurfaceGuide::Foot foot = guide_.onto_curve(point, *curve);
      note(norm3(foot.at - point) / foot.tolerance_m);
    }
  }
  for (std::size_t i = 0; i < kSamples.size() && triangle.misfit <= most_misfit; ++i) {
    const Vec3 point = shape.at(kSamples.at(i));
    const std::optional<SurfaceGuide::Foot> foot =
        guide_.onto_patch(point, triangle.patch, triangle.facing, shape.longest_edge());
    if (!foot) return note(Bounds::kFar);
    if (i == 0) triangle.facing = foot->normal;
    note(std::abs(dot(foot->at - point, foot->normal)) / foot->tolerance_m);
    const double sag_m = dot(point - shape.flat_at(kSamples.at(i)), foot->normal);
    note(std::max(sag_m / foot->thickness_m, -sag_m / foot->air_gap_m) / kMostSag);
  }
  triangle.quality = quality_of(triangle);
}

bool SurfaceMesh::attempt(Change change, Limits limits) {
  for (Triangle& triangle : change.added) {
    // Its flat shape is a quick first test.
    triangle.bulges = {};
    const Vec3 across = shape_of(triangle).flat_normal();
    if (dot(across, triangle.facing) > 0.3 * norm3(across)) triangle.facing = unit3(across);
    if (!(quality_of(triangle) >= limits.quality)) return false;
  }
  for (std::size_t added = 0; added < change.added.size(); ++added) {
    Triangle& triangle = change.added[added];
    for (std::size_t side = 0; side < 3; ++side) {
      const std::optional<Vec3> bulge = bulge_of(side_key(triangle.corners, side), added, change);
      if (!bulge) return false;
      triangle.bulges.at(side) = *bulge;
    }
    measure(triangle, change, limits.misfit);
    if (!(triangle.misfit <= limits.misfit && triangle.quality >= limits.quality)) return false;
  }
  for (const int triangle : change.removed) {
    triangles_[triangle].is_alive = false;
    vacant_.push_back(triangle);
    for (const int corner : triangles_[triangle].corners) std::erase(vertices_[corner].triangles, triangle);
  }
  for (const Triangle& triangle : change.added) add(triangle);
  curves_.insert(change.curve_edges.begin(), change.curve_edges.end());
  return true;
}

void SurfaceMesh::add(const Triangle& triangle) {
  if (vacant_.empty()) {
    vacant_.push_back(static_cast<int>(triangles_.size()));
    triangles_.emplace_back();
  }
  triangles_[vacant_.back()] = triangle;
  for (const int corner : triangle.corners) {
    vertices_[corner].triangles.push_back(vacant_.back());
    vertices_[corner].changed = pass_;
  }
  vacant_.pop_back();
}

SurfaceMesh::Change SurfaceMesh::replacing(int vertex, int by) const {
  Change change{vertices_[vertex].triangles};
  for (const int number : change.removed) {
    Triangle triangle = triangles_[number];
    if (std::ranges::count(triangle.corners, by) > 0) continue;
    std::ranges::replace(triangle.corners, vertex, by);
    change.added.push_back(triangle);
  }
  for (const int other : vertices_[vertex].is_on_curve ? neighbours(vertex) : std::vector<int>()) {
    const auto curve = curves_.find(edge_key(vertex, other));
    if (other != by && curve != curves_.end())
      change.curve_edges.emplace_back(edge_key(by, other), curve->second);
  }
  return change;
}

bool SurfaceMesh::collapse(int from, int to) {
  const EdgeKey edge = edge_key(from, to);
  if (vertices_[from].is_corner || (vertices_[from].is_on_curve && !curves_.contains(edge))) return false;
  const std::size_t wings = triangles_at(edge).size();
  if (wings == 0) return false;
  const std::vector<int> kept = neighbours(to);
  std::size_t shared = 0;
  double longest_m = 0;
  double longest_before_m = largest_m_;
  for (const int other : neighbours(from)) {
    const bool is_shared = std::ranges::binary_search(kept, other);
    if (is_shared && curves_.contains(edge_key(from, other))) return false;
    shared += is_shared ? 1 : 0;
    if (!is_shared) longest_m = std::max(longest_m, length(edge_key(to, other)));
    longest_before_m = std::max(longest_before_m, length(edge_key(from, other)));
  }
  // More shared neighbours would pinch the surface.
  if (shared != wings || longest_m > (longest_before_m > largest_m_ ? 1.1 : 1) * longest_before_m)
    return false;
  const Limits before = worst_of(vertices_[from].triangles);
  return attempt(replacing(from, to),
                 {std::min(kFairQuality, before.quality - 0.02 * std::abs(before.quality)), before.misfit});
}

bool SurfaceMesh::split(EdgeKey edge) {
  Change change{triangles_at(edge)};
  if (change.removed.empty()) return false;
  const auto [a, b] = ends_of(edge);
  const int middle = static_cast<int>(vertices_.size());
  const std::optional<int> curve = curve_of(edge, change);
  vertices_.push_back({0.5 * (vertices_[a].at + vertices_[b].at) + bulge_of(edge, 0, change).value(), false,
                       curve.has_value()});
  if (curve) change.curve_edges = {{edge_key(a, middle), *curve}, {edge_key(b, middle), *curve}};
  for (const int number : change.removed) {
    for (const int end : {a, b}) {
      change.added.push_back(triangles_[number]);
      std::ranges::replace(change.added.back().corners, end, middle);
    }
  }
  // A sliver's halves may stand up from the surface, until their short edges are collapsed.
  const double least = std::min(0.0, worst_of(change.removed).quality) - 0.05;
  if (!attempt(std::move(change), {least, 1e9})) {
    vertices_.pop_back();
    return false;
  }
  curves_.erase(edge);
  return true;
}

bool SurfaceMesh::flip(EdgeKey edge) {
  Change change{triangles_at(edge)};
  if (change.removed.size() != 2 || curves_.contains(edge)) return false;
  change.added = {triangles_[change.removed[0]], triangles_[change.removed[1]]};
  const std::array apexes{apex_over(change.added[0].corners, edge), apex_over(change.added[1].corners, edge)};
  const EdgeKey flipped = edge_key(apexes[0], apexes[1]);
  if (apexes[0] == apexes[1] || !triangles_at(flipped).empty() ||
      length(flipped) > std::max(largest_m_, length(edge)))
    return false;
  const Vec3 facing = change.added[change.added[0].quality > change.added[1].quality ? 0 : 1].facing;
  for (std::size_t i = 0; i < 2; ++i) {
    std::ranges::replace(change.added[i].corners, ends_of(edge).at(i), apexes.at(1 - i));
    change.added[i].facing = facing;
  }
  const Limits before = worst_of(change.removed);
  return attempt(std::move(change), {before.quality + 0.01 * std::abs(before.quality) + 1e-9, before.misfit});
}

// Moves it towards the middle of its neighbours, under a new number.
void SurfaceMesh::relax(int vertex) {
  constexpr double kGoodQuality = 0.8;
  const Vertex old = vertices_[vertex];
  const Limits before = worst_of(old.triangles);
  if (old.is_corner || old.triangles.empty() || before.quality > kGoodQuality) return;
  const std::vector<int> around = neighbours(vertex);
  Bounds reach;
  Vec3 sum{};
  double count = 0;
  std::optional<int> curve;
  for (const int other : around) {
    reach.add(vertices_[other].at);
    if (old.is_on_curve && !curves_.contains(edge_key(vertex, other))) continue;
    if (old.is_on_curve) curve = curves_.at(edge_key(vertex, other));
    sum = sum + vertices_[other].at;
    ++count;
  }
  const Vec3 aim = old.at + 0.7 * ((1 / count) * sum - old.at);
  const Triangle& any = triangles_[old.triangles.front()];
  const std::optional<SurfaceGuide::Foot> foot =
      curve ? guide_.onto_curve(aim, *curve)
            : guide_.onto_patch(aim, any.patch, any.facing, reach.diagonal());
  if (!foot) return;
  for (const int other : around) {
    if (norm3(vertices_[other].at - foot->at) > std::max(largest_m_, length(edge_key(vertex, other)))) return;
  }
  vertices_.push_back({foot->at, false, old.is_on_curve});
  if (!attempt(replacing(vertex, static_cast<int>(vertices_.size()) - 1),
               {before.quality + 0.03 * std::abs(before.quality), before.misfit}))
    vertices_.pop_back();
}

// The longest first, so that the triangles grow no thinner.
void SurfaceMesh::split_long_edges() {
  for (bool has_split = true; has_split;) {
    has_split = false;
    const std::vector<EdgeKey> edges = edges_by_length();
    const double least_m = std::max(largest_m_, edges.empty() ? 0 : 0.7 * length(edges.back()));
    for (auto edge = edges.rbegin();
         edge != edges.rend() && (length(*edge) > (has_split ? least_m : largest_m_)); ++edge)
      has_split = split(*edge) || has_split;
    for (auto edge = edges.rbegin(); has_split && edge != edges.rend(); ++edge) flip(*edge);
  }
}

void SurfaceMesh::split_misfits() {
  std::vector<EdgeKey> edges;
  for (const Triangle& triangle : triangles_) {
    if (!triangle.is_alive) continue;
    const auto side_length = [&](std::size_t side) { return length(side_key(triangle.corners, side)); };
    std::optional<std::size_t> side = distorting_side(shape_of(triangle));
    if (!side && triangle.misfit > 1.5) side = std::ranges::max(std::array{0, 1, 2}, {}, side_length);
    if (side && side_length(*side) > 1e-3 * largest_m_) edges.push_back(side_key(triangle.corners, *side));
  }
  for (const EdgeKey edge : edges) split(edge);
}

void SurfaceMesh::improve_shapes() {
  constexpr int kMostSweeps = 8;
  bool has_flipped = true;
  for (int sweep = 0; sweep < kMostSweeps && has_flipped; ++sweep) {
    has_flipped = false;
    const std::vector<EdgeKey> edges = edges_by_length();
    for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) has_flipped = flip(*edge) || has_flipped;
  }
  const int count = static_cast<int>(vertices_.size());
  for (int vertex = 0; vertex < count; ++vertex) {
    if (!is_settled(vertex)) relax(vertex);
  }
}

void SurfaceMesh::remesh() {
  constexpr int kLeastPasses = 8;
  constexpr int kMostPasses = 40;
  for (bool is_shrinking = true; pass_ < kMostPasses && (is_shrinking || pass_ < kLeastPasses); ++pass_) {
    const std::size_t before = triangles_.size() - vacant_.size();
    // A vertex takes in one other in a pass, so that the mesh coarsens evenly.
    std::vector<bool> has_grown(vertices_.size());
    for (const EdgeKey edge : edges_by_length()) {
      const auto [a, b] = ends_of(edge);
      if (has_grown[a] || has_grown[b]) continue;
      has_grown[b] = collapse(a, b);
      has_grown[a] = !has_grown[b] && collapse(b, a);
    }
    const std::size_t after = triangles_.size() - vacant_.size();
    is_shrinking = 100 * after < 99 * before;
    // While a fine surface shrinks fast, its triangles will not last.
    if (10 * after < 7 * before) continue;
    split_long_edges();
    improve_shapes();
    // Most of the facets' own distortion goes in the first passes.
    if (pass_ < 2) continue;
    split_misfits();
    improve_shapes();
  }
}

void SurfaceMesh::refine(const std::vector<EdgeKey>& edges) {
  pass_ += 2;
  for (const EdgeKey edge : edges) split(edge);
  improve_shapes();
}

// A parabola through three points of an arc lies inside it, which would make every rod too thin. These shifts
// of the edges' middles within the patches give each triangle the guide's mean height instead.
std::unordered_map<EdgeKey, Vec3> SurfaceMesh::volume_corrections() const {
  std::unordered_map<EdgeKey, std::pair<Vec3, double>> sums;  // Weighted by area, and that area.
  for (const Triangle& triangle : triangles_) {
    if (!triangle.is_alive) continue;
    const CurvedTriangle shape = shape_of(triangle);
    double height_m = 0;
    for (const auto& [place, weight] : kSixPointRule) {
      const Vec3 point = shape.at(place);
      if (const auto foot = guide_.onto_patch(point, triangle.patch, triangle.facing, shape.longest_edge()))
        height_m += 2 * weight *
                    std::clamp(dot(foot->at - point, foot->normal), -foot->tolerance_m, foot->tolerance_m);
    }
    std::vector<EdgeKey> inner;
    for (std::size_t side = 0; side < 3; ++side) {
      if (!curves_.contains(side_key(triangle.corners, side)))
        inner.push_back(side_key(triangle.corners, side));
    }
    const double area = norm3(shape.flat_normal());
    for (const EdgeKey edge : inner) {
      auto& [shift, areas] = sums[edge];
      shift = shift + 3 * area * height_m / static_cast<double>(inner.size()) * triangle.facing;
      areas += area;
    }
  }
  std::unordered_map<EdgeKey, Vec3> shifts;
  for (const auto& [edge, sum] : sums) {
    const Vec3 shift = (1 / sum.second) * sum.first;
    if (norm3(shift) < 0.1 * kMostBulge * length(edge)) shifts[edge] = shift;
  }
  return shifts;
}

Facets SurfaceMesh::facets() const {
  std::unordered_map<EdgeKey, Vec3> shifts = volume_corrections();
  Facets surface;
  for (const Vertex& vertex : vertices_) surface.vertices.push_back(vertex.at);
  for (const Triangle& triangle : triangles_) {
    if (!triangle.is_alive) continue;
    surface.facets.push_back(guide_.facet_of(triangle.patch));
    surface.facets.back().corners = triangle.corners;
    std::array<Vec3, 3>& bulges = surface.bulges.emplace_back();
    for (std::size_t side = 0; side < 3; ++side)
      bulges.at(side) = triangle.bulges.at(side) + shifts[side_key(triangle.corners, side)];
  }
  return surface;
}

}  // namespace chladni
