#include "meshing/refine/splittable_mesh.hpp"

#include <cassert>
#include <utility>

namespace chladni {
namespace {

using TenNodes = std::array<int, 10>;

int slot_of(const TenNodes& cell, int corner) {
  return static_cast<int>(std::find(cell.begin(), cell.begin() + 4, corner) - cell.begin());
}

int middle_node(const TenNodes& cell, SplittableMesh::Edge edge) {
  std::size_t i = 0;
  while (in_order<2>({cell.at(Tetrahedra::kEdges.at(i)[0]), cell.at(Tetrahedra::kEdges.at(i)[1])}) != edge)
    ++i;
  return cell.at(4 + i);
}

// The half of a cell that has the new corner in place of `lost`. `spokes` has the middle node of each edge
// from the new corner, under the edge's other end.
TenNodes half_without(TenNodes cell, int lost, int corner, const std::map<int, int>& spokes) {
  const int slot = slot_of(cell, lost);
  for (std::size_t edge = 0; edge < 6; ++edge) {
    const auto [a, b] = Tetrahedra::kEdges.at(edge);
    if (a == slot || b == slot) cell.at(4 + edge) = spokes.at(cell.at(a + b - slot));
  }
  cell.at(slot) = corner;
  return cell;
}

// The edge itself settles a tie.
std::pair<double, SplittableMesh::Edge> rank_by_length(const Tetrahedra& mesh, SplittableMesh::Edge edge) {
  return {norm3(mesh.nodes_m[edge[0]] - mesh.nodes_m[edge[1]]), edge};
}

}  // namespace

SplittableMesh::SplittableMesh(Tetrahedra mesh)
    : mesh_(std::move(mesh)), cells_at_(mesh_.nodes_m.size()), pending_(mesh_.cells.size()) {
  for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
    for (std::size_t i = 0; i < 4; ++i) cells_at_[mesh_.cells[cell].at(i)].push_back(cell);
  }
  for (const auto& [name, group] : std::exchange(mesh_.groups, {})) {
    Members& members = groups_[name];
    for (const std::array<int, 3>& face : group.faces) members.faces.insert(in_order(face));
    for (const Edge& edge : group.edges) members.edges.insert(in_order(edge));
    members.corners = group.corners;
  }
}

Tetrahedra SplittableMesh::finish() && {
  for (const auto& [name, members] : groups_) {
    mesh_.groups[name] = {{members.faces.begin(), members.faces.end()},
                          {members.edges.begin(), members.edges.end()},
                          members.corners};
  }
  return std::move(mesh_);
}

std::vector<std::size_t> SplittableMesh::cells_around(Edge edge) const {
  std::vector<std::size_t> around = cells_at_[edge[0]];
  std::erase_if(around, [&](std::size_t cell) { return slot_of(mesh_.cells[cell], edge[1]) == 4; });
  return around;
}

void SplittableMesh::split(Edge edge, double fraction) {
  const std::vector<std::size_t> around = cells_around(edge);
  assert(!around.empty());
  // The edge's middle node moves to the cut, and becomes a corner.
  const int corner = middle_node(mesh_.cells[around.front()], edge);
  Vec3 corner_m{};
  std::map<int, int> spokes;
  for (const std::size_t cell : around) {
    const TenNodes& nodes = mesh_.cells[cell];
    const Barycentric cut =
        between(at_corner(slot_of(nodes, edge[0])), at_corner(slot_of(nodes, edge[1])), fraction);
    corner_m = position_in(mesh_, cell, cut);
    for (int slot = 0; slot < 4; ++slot) {
      if (spokes.emplace(nodes.at(slot), mesh_.nodes_m.size()).second)
        mesh_.nodes_m.push_back(position_in(mesh_, cell, between(cut, at_corner(slot))));
    }
  }
  mesh_.nodes_m[corner] = corner_m;
  cells_at_.resize(mesh_.nodes_m.size());
  for (const std::size_t cell : around) {
    const TenNodes second = half_without(mesh_.cells[cell], edge[0], corner, spokes);
    mesh_.cells[cell] = half_without(mesh_.cells[cell], edge[1], corner, spokes);
    std::erase(cells_at_[edge[1]], cell);
    cells_at_[corner].push_back(cell);
    for (std::size_t i = 0; i < 4; ++i) cells_at_[second.at(i)].push_back(mesh_.cells.size());
    mesh_.cells.push_back(second);
    mesh_.parts.push_back(int{mesh_.parts[cell]});
    pending_.push_back(int{--pending_[cell]});
  }
  split_groups(edge, corner, spokes);
}

void SplittableMesh::split_groups(Edge edge, int middle, const std::map<int, int>& spokes) {
  for (auto& [name, members] : groups_) {
    if (members.edges.erase(edge) > 0) {
      for (const int end : edge) members.edges.insert(in_order<2>({end, middle}));
    }
    for (const auto& [third, node] : spokes) {
      if (members.faces.erase(in_order<3>({edge[0], edge[1], third})) == 0) continue;
      for (const int end : edge) members.faces.insert(in_order<3>({end, middle, third}));
    }
  }
}

SplittableMesh::Edge SplittableMesh::longest_edge(std::size_t cell) const {
  std::pair<double, Edge> longest;
  for (const auto& [a, b] : Tetrahedra::kEdges)
    longest = std::max(
        longest, rank_by_length(mesh_, in_order<2>({mesh_.cells[cell].at(a), mesh_.cells[cell].at(b)})));
  return longest.second;
}

// Where the path of ever longer edges from a cell ends: an edge that is the longest of all cells around it.
SplittableMesh::Edge SplittableMesh::terminal_edge(std::size_t cell) const {
  for (Edge edge = longest_edge(cell);;) {
    std::pair<double, Edge> longest = rank_by_length(mesh_, edge);
    for (const std::size_t other : cells_around(edge))
      longest = std::max(longest, rank_by_length(mesh_, longest_edge(other)));
    if (longest.second == edge) return edge;
    edge = longest.second;
  }
}

void SplittableMesh::bisect(const std::vector<int>& times) {
  assert(times.size() == mesh_.cells.size());
  pending_ = times;
  for (std::size_t cell = 0; cell < pending_.size(); ++cell) {
    while (pending_[cell] > 0) split(terminal_edge(cell), 0.5);
  }
}

void SplittableMesh::limit_edges(double longest_m) {
  for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
    while (rank_by_length(mesh_, longest_edge(cell)).first > longest_m) split(terminal_edge(cell), 0.5);
  }
}

}  // namespace chladni
