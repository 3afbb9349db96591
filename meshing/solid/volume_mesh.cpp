#include "meshing/solid/volume_mesh.hpp"

#include <map>

#include "meshing/solid/node_placement.hpp"

namespace chladni {
namespace {

constexpr int kNoVertex = -1;
// That of the spring that holds an inner edge straight.
constexpr double kReachPerHeight = 0.7;
// Gmsh's edges are up to about so much longer than it is asked for.
constexpr double kInnerSlack = 1.3;

EdgeKey cell_edge(const StraightCell& cell, std::size_t edge) {
  return edge_key(cell.corners.at(Tetrahedra::kEdges.at(edge)[0]),
                  cell.corners.at(Tetrahedra::kEdges.at(edge)[1]));
}

std::array<int, 3> cell_face(const StraightCell& cell, std::size_t opposite) {
  const auto [a, b, c] = Tetrahedra::kFaces.at(opposite);
  return {cell.corners.at(a), cell.corners.at(b), cell.corners.at(c)};
}

bool has_corner(const StraightCell& cell, int corner) { return std::ranges::count(cell.corners, corner) > 0; }

// The least Jacobian over the greatest, by their bounds.
double evenness(const CurvedTetrahedron& shape) {
  if (shape.is_straight()) return shape.straight_jacobian() > 0 ? 1 : -1;
  const auto [least, greatest] = std::ranges::minmax(shape.jacobian_coefficients());
  return greatest > 0 ? least / greatest : -1;
}

double least_height(const CurvedTetrahedron& shape) {
  double widest = 0;
  for (const auto& [a, b, c] : Tetrahedra::kFaces)
    widest = std::max(widest, norm3(cross3(shape.corners.at(b) - shape.corners.at(a),
                                           shape.corners.at(c) - shape.corners.at(a))));
  return shape.straight_jacobian() / widest;
}

}  // namespace

VolumeMesh::VolumeMesh(const Facets& surface, FilledVolumes filled, double largest_m)
    : largest_m_(largest_m),
      surface_vertices_(static_cast<int>(surface.vertices.size())),
      vertices_(std::move(filled.vertices)),
      cells_at_(vertices_.size()) {
  for (std::size_t facet = 0; facet < surface.facets.size(); ++facet) {
    const std::array<int, 3>& corners = surface.facets[facet].corners;
    facets_.insert(ascending(corners));
    for (std::size_t side = 0; side < 3; ++side)
      edges_[edge_key(corners.at(side), corners.at((side + 1) % 3))] = {surface.bulges[facet].at(side), true};
  }
  for (const StraightCell& cell : filled.cells) add(cell);
}

void VolumeMesh::add(const StraightCell& cell) {
  for (const int corner : cell.corners) cells_at_[corner].push_back(static_cast<int>(cells_.size()));
  cells_.push_back(cell);
}

VolumeMesh::Edge VolumeMesh::edge_at(EdgeKey edge) const {
  const auto found = edges_.find(edge);
  return found == edges_.end() ? Edge{} : found->second;
}

double VolumeMesh::length(EdgeKey edge) const {
  return norm3(vertices_[ends_of(edge)[0]] - vertices_[ends_of(edge)[1]]);
}

CurvedTetrahedron VolumeMesh::shape_of(const StraightCell& cell) const {
  CurvedTetrahedron shape;
  for (std::size_t corner = 0; corner < 4; ++corner)
    shape.corners.at(corner) = vertices_[cell.corners.at(corner)];
  for (std::size_t edge = 0; edge < 6; ++edge) shape.bulges.at(edge) = edge_at(cell_edge(cell, edge)).bulge;
  return shape;
}

double VolumeMesh::straight_quality(const StraightCell& cell) const {
  const auto [a, b, c, d] = cell.corners;
  return cell_quality({{vertices_[a], vertices_[b], vertices_[c], vertices_[d]}});
}

double VolumeMesh::worst_of(const Cells& cells) const {
  double worst = 1;
  for (const StraightCell& cell : cells) worst = std::min(worst, cell_quality(shape_of(cell)));
  return worst;
}

std::vector<int> VolumeMesh::cells_with(std::span<const int> corners) const {
  std::vector<int> found = cells_at_[corners.front()];
  for (const int corner : corners.subspan(1))
    std::erase_if(found, [&](int cell) { return !has_corner(cells_[cell], corner); });
  return found;
}

VolumeMesh::Cells VolumeMesh::cells_of(const std::vector<int>& numbers) const {
  Cells cells;
  for (const int number : numbers) cells.push_back(cells_[number]);
  return cells;
}

std::set<EdgeKey> VolumeMesh::inner_edges(const Cells& cells) const {
  std::set<EdgeKey> inner;
  for (const StraightCell& cell : cells) {
    for (std::size_t edge = 0; edge < 6; ++edge) {
      if (!edge_at(cell_edge(cell, edge)).is_on_surface) inner.insert(cell_edge(cell, edge));
    }
  }
  return inner;
}

// Empty unless the apex sees all of the cavity's faces from inside.
VolumeMesh::Cells VolumeMesh::star_of(const Cavity& cavity) const {
  Cells star;
  for (const int number : cavity.cells) {
    for (std::size_t opposite = 0; opposite < 4; ++opposite) {
      const std::array<int, 3> face = cell_face(cells_[number], opposite);
      const auto shares_it = [&](int other) {
        return other != number &&
               std::ranges::all_of(face, [&](int corner) { return has_corner(cells_[other], corner); });
      };
      if (std::ranges::count(face, cavity.apex) > 0 || std::ranges::any_of(cavity.cells, shares_it)) continue;
      star.push_back(cells_[number]);
      star.back().corners.at(opposite) = cavity.apex;
      if (!(straight_quality(star.back()) > 1e-7)) return {};
    }
  }
  return star;
}

// The flips that remove one of its inner edges or faces, and the collapses of its inner vertices.
std::vector<VolumeMesh::Cavity> VolumeMesh::cavities_at(int cell) const {
  std::vector<Cavity> cavities;
  const auto add_apexes = [&](std::span<const int> removed) {
    const std::vector<int> around = cells_with(removed);
    std::set<int> apexes;
    for (const int other : around) apexes.insert(cells_[other].corners.begin(), cells_[other].corners.end());
    for (const int corner : removed) apexes.erase(corner);
    for (const int apex : apexes) cavities.push_back({around, apex});
  };
  for (const EdgeKey edge : inner_edges({cells_[cell]})) add_apexes(ends_of(edge));
  for (std::size_t corner = 0; corner < 4; ++corner) {
    const std::array<int, 3> face = cell_face(cells_[cell], corner);
    if (!facets_.contains(ascending(face)))
      cavities.push_back({cells_with(face), cells_[cell].corners.at(corner)});
    if (cells_[cell].corners.at(corner) >= surface_vertices_)
      add_apexes(std::array{cells_[cell].corners.at(corner)});
  }
  return cavities;
}

void VolumeMesh::bend(EdgeKey edge, const Cells& cells) {
  std::vector<std::pair<CurvedTetrahedron, std::size_t>> around;
  bool is_straight = true;
  for (const StraightCell& cell : cells) {
    for (std::size_t own = 0; own < 6; ++own) {
      if (cell_edge(cell, own) != edge) continue;
      around.emplace_back(shape_of(cell), 4 + own);
      is_straight = is_straight && around.back().first.is_straight();
    }
  }
  if (is_straight) return;
  NodePlacement placement;
  // An edge that bends along a wall by more than its thickness makes the cells lock.
  double reach_m = 0;
  for (const auto& [shape, node] : around) {
    placement.add_cell(shape, node);
    reach_m = std::max(reach_m, kReachPerHeight * least_height(shape));
  }
  Vec3& bulge = edges_[edge].bulge;
  bulge = bulge + placement.best_shift(-1 * bulge, std::min(reach_m, length(edge)));
  if (norm3(bulge) < 1e-4 * length(edge)) bulge = {};
}

void VolumeMesh::move(int vertex, const Cells& cells) {
  NodePlacement placement;
  Bounds reach;
  for (const StraightCell& cell : cells) {
    placement.add_cell(shape_of(cell), std::ranges::find(cell.corners, vertex) - cell.corners.begin());
    for (const int corner : cell.corners) reach.add(vertices_[corner]);
  }
  const Vec3 old = vertices_[vertex];
  const double before = worst_of(cells);
  vertices_[vertex] = old + placement.best_shift({}, reach.diagonal());
  const auto is_turned = [this](const StraightCell& cell) { return !(straight_quality(cell) > 0); };
  if (worst_of(cells) < before || std::ranges::any_of(cells, is_turned)) vertices_[vertex] = old;
}

// Places new edges, and a new vertex unless it is kNoVertex.
void VolumeMesh::settle(const Cells& cells, const std::set<EdgeKey>& edges, int vertex) {
  const int sweeps = vertex != kNoVertex ? 3 : edges.size() > 1 ? 2 : 1;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    if (vertex != kNoVertex) move(vertex, cells);
    for (const EdgeKey edge : edges) bend(edge, cells);
  }
}

// Only if the new cells are better than `least`.
bool VolumeMesh::reconnect(const Cavity& cavity, double least) {
  const Cells star = star_of(cavity);
  if (star.empty()) return false;
  const bool is_new = cells_at_[cavity.apex].empty();
  std::set<EdgeKey> added;
  for (const StraightCell& cell : star) {
    if (!is_new && straight_quality(cell) <= least) return false;
    for (const int corner : cell.corners) {
      if (corner == cavity.apex || !cells_with(std::array{cavity.apex, corner}).empty()) continue;
      if (!is_new && length(edge_key(cavity.apex, corner)) > kInnerSlack * largest_m_) return false;
      added.insert(edge_key(cavity.apex, corner));
    }
  }
  for (const EdgeKey edge : added) edges_.erase(edge);
  settle(star, added, is_new ? cavity.apex : kNoVertex);
  if (!(worst_of(star) > least)) return false;
  for (const int number : cavity.cells) {
    cells_[number].volume = kNoVolume;
    for (const int corner : cells_[number].corners) std::erase(cells_at_[corner], number);
  }
  for (const StraightCell& cell : star) add(cell);
  return true;
}

bool VolumeMesh::split(EdgeKey edge, double least) {
  vertices_.push_back(0.5 * (vertices_[ends_of(edge)[0]] + vertices_[ends_of(edge)[1]]));
  cells_at_.emplace_back();
  if (reconnect({cells_with(ends_of(edge)), static_cast<int>(vertices_.size()) - 1}, least)) return true;
  vertices_.pop_back();
  cells_at_.pop_back();
  return false;
}

// All the cells of a thin wall are flat, so it is judged by its neighbours.
bool VolumeMesh::is_sliver(const StraightCell& cell) const {
  constexpr double kSliverShare = 0.15;
  const double own = straight_quality(cell);
  if (own > kSliverShare) return false;
  const std::vector<int>& around = cells_at_[cell.corners.front()];
  const auto is_far_better = [&](int other) { return kSliverShare * straight_quality(cells_[other]) > own; };
  return 2 * std::ranges::count_if(around, is_far_better) >= std::ssize(around);
}

void VolumeMesh::mend(int cell) {
  const auto better_than = [this](const std::vector<int>& cells) {
    const double worst = worst_of(cells_of(cells));
    return worst + 0.05 * std::abs(worst) + 1e-7;
  };
  for (const Cavity& cavity : cavities_at(cell)) {
    if (!star_of(cavity).empty() && reconnect(cavity, better_than(cavity.cells))) return;
  }
  // More cells are worth it only against a sliver, or one that is nearly tangled.
  const CurvedTetrahedron shape = shape_of(cells_[cell]);
  if (evenness(shape) > 0.1 && !is_sliver(cells_[cell])) return;
  for (const EdgeKey edge : inner_edges({cells_[cell]})) {
    const double least = better_than(cells_with(ends_of(edge)));
    if (split(edge, least > 0 ? 1.5 * least : least)) return;
  }
}

// The longest first, so that the cells grow no thinner.
void VolumeMesh::split_long_edges() {
  constexpr int kPasses = 3;
  for (int pass = 0; pass < kPasses; ++pass) {
    std::set<std::pair<double, EdgeKey>, std::greater<>> chosen;
    for (const StraightCell& cell : cells_) {
      for (std::size_t own = 0; own < 6 && cell.volume != kNoVolume; ++own) {
        const EdgeKey edge = cell_edge(cell, own);
        if (length(edge) > kInnerSlack * largest_m_ && !edge_at(edge).is_on_surface)
          chosen.emplace(length(edge), edge);
      }
    }
    for (const auto& [size, edge] : chosen) split(edge, -HUGE_VAL);
  }
}

void VolumeMesh::smooth(const Cells& chosen) {
  std::set<int> corners;
  for (const StraightCell& cell : chosen) corners.insert(cell.corners.begin(), cell.corners.end());
  for (const int corner : corners) {
    if (corner >= surface_vertices_) move(corner, cells_of(cells_at_[corner]));
  }
  for (const EdgeKey edge : inner_edges(chosen)) bend(edge, cells_of(cells_with(ends_of(edge))));
}

void VolumeMesh::improve() {
  constexpr int kSweeps = 7;
  constexpr int kSweepsOfAll = 2;
  constexpr double kPoorQuality = 0.15;
  split_long_edges();
  std::vector<int> attempts;
  for (int sweep = 0; sweep <= kSweeps; ++sweep) {
    // All the cells of a thin wall are poor, so the later sweeps take only the distorted ones.
    const bool takes_all = sweep < kSweepsOfAll;
    Cells chosen;
    for (const StraightCell& cell : cells_) {
      if (cell.volume != kNoVolume && (takes_all || sweep == kSweeps || evenness(shape_of(cell)) < 0.25))
        chosen.push_back(cell);
    }
    smooth(chosen);
    if (sweep == kSweeps) break;
    attempts.resize(cells_.size());
    for (std::size_t cell = 0; cell < attempts.size(); ++cell) {
      if (cells_[cell].volume == kNoVolume) continue;
      const CurvedTetrahedron shape = shape_of(cells_[cell]);
      const int most_attempts = evenness(shape) < 0.01 ? 3 : is_sliver(cells_[cell]) ? 2 : 1;
      const bool is_poor = evenness(shape) < 0.15 || (takes_all && cell_quality(shape) < kPoorQuality) ||
                           is_sliver(cells_[cell]);
      if (is_poor && attempts[cell]++ < most_attempts) mend(static_cast<int>(cell));
    }
  }
}

std::vector<EdgeKey> VolumeMesh::tangling_edges() const {
  std::set<EdgeKey> blamed;
  for (const StraightCell& cell : cells_) {
    if (cell.volume == kNoVolume || shape_of(cell).is_valid()) continue;
    std::pair<double, EdgeKey> worst{-1, 0};
    const auto consider = [&](const StraightCell& other) {
      for (std::size_t own = 0; own < 6; ++own) {
        const EdgeKey key = cell_edge(other, own);
        if (const Edge edge = edge_at(key); edge.is_on_surface)
          worst = std::max(worst, {norm3(edge.bulge) + 1e-6 * length(key), key});
      }
    };
    consider(cell);
    for (std::size_t corner = 0; corner < 4 && worst.first < 0; ++corner)
      std::ranges::for_each(cells_of(cells_at_[cell.corners.at(corner)]), consider);
    if (worst.first >= 0) blamed.insert(worst.second);
  }
  return {blamed.begin(), blamed.end()};
}

Tetrahedra VolumeMesh::tetrahedra(std::vector<int>& numbers) const {
  Tetrahedra mesh;
  numbers.assign(vertices_.size(), kNoVertex);
  for (std::size_t vertex = 0; vertex < vertices_.size(); ++vertex) {
    if (cells_at_[vertex].empty()) continue;
    numbers[vertex] = static_cast<int>(mesh.nodes_m.size());
    mesh.nodes_m.push_back(vertices_[vertex]);
  }
  std::map<EdgeKey, int> middles;
  for (const StraightCell& cell : cells_) {
    if (cell.volume == kNoVolume) continue;
    std::array<int, 10>& nodes = mesh.cells.emplace_back();
    mesh.parts.push_back(cell.volume);
    for (std::size_t corner = 0; corner < 4; ++corner) nodes.at(corner) = numbers[cell.corners.at(corner)];
    for (std::size_t own = 0; own < 6; ++own) {
      const EdgeKey edge = cell_edge(cell, own);
      if (middles.emplace(edge, mesh.nodes_m.size()).second)
        mesh.nodes_m.push_back(0.5 * (vertices_[ends_of(edge)[0]] + vertices_[ends_of(edge)[1]]) +
                               edge_at(edge).bulge);
      nodes.at(4 + own) = middles.at(edge);
    }
  }
  return mesh;
}

}  // namespace chladni
