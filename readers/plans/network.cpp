#include "readers/plans/network.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>

namespace chladni {
namespace {

// Empty unless the run is three sides of a box, of which the first and last may differ in length.
std::optional<double> bracket_area(const Polyline& run) {
  const Polyline corners = simplified(run, 1e-3 * path_length(run));
  if (corners.size() != 4) return std::nullopt;
  const double first_rad = turn(corners[1] - corners[0], corners[2] - corners[1]);
  const double second_rad = turn(corners[2] - corners[1], corners[3] - corners[2]);
  if (std::abs(std::abs(first_rad) - pi / 2) > 0.02 || std::abs(second_rad - first_rad) > 0.02)
    return std::nullopt;
  return norm(corners[2] - corners[1]) *
         std::min(norm(corners[1] - corners[0]), norm(corners[3] - corners[2]));
}

}  // namespace

Network::Network(const std::vector<Polyline>& lines, double tolerance) {
  using Cell = std::pair<double, double>;
  std::map<Cell, std::size_t> cells;
  const auto node_for = [&](Vec2 point) {
    const Cell cell{std::floor(point.x / tolerance), std::floor(point.y / tolerance)};
    for (const double column : {cell.first, cell.first - 1, cell.first + 1}) {
      const std::map<Cell, std::size_t>::const_iterator found = cells.lower_bound({column, cell.second - 1});
      if (found != cells.end() && found->first <= Cell{column, cell.second + 1}) return found->second;
    }
    nodes_.push_back({point, {}});
    return cells[cell] = nodes_.size() - 1;
  };
  std::map<std::pair<std::size_t, std::size_t>, Polyline> middles;
  for (const Polyline& line : lines) {
    const std::size_t from = node_for(line.front());
    const std::size_t to = node_for(line.back());
    if (from == to && (line.size() < 4 || path_length(line) < 10 * tolerance)) continue;
    const Vec2 middle = point_along(line, 0.5);
    Polyline& known = middles[std::minmax(from, to)];
    if (std::ranges::any_of(known, [&](Vec2 other) { return norm(other - middle) <= 10 * tolerance; }))
      continue;
    known.push_back(middle);
    add_edge(line, from, to);
  }
}

void Network::add_edge(Polyline points, std::size_t from, std::size_t to) {
  points.front() = nodes_[from].at;
  points.back() = nodes_[to].at;
  nodes_[from].ends.push_back(2 * edges_.size());
  nodes_[to].ends.push_back(2 * edges_.size() + 1);
  edges_.push_back({std::move(points), {from, to}});
}

void Network::remove_edge(std::size_t edge) {
  for (const std::size_t end : {2 * edge, 2 * edge + 1}) std::erase(nodes_[node_at(end)].ends, end);
  edges_[edge].points.clear();
}

void Network::prune() {
  for (std::size_t first = 0; first < nodes_.size(); ++first) {
    for (std::size_t node = first; nodes_[node].ends.size() == 1;) {
      const std::size_t end = nodes_[node].ends.front();
      node = node_at(end ^ 1U);
      remove_edge(end / 2);
    }
  }
}

Vec2 Network::heading(std::size_t end) const {
  const Polyline& points = edges_[end / 2].points;
  const Vec2 step = end % 2 == 0 ? points[1] - points[0] : points[points.size() - 2] - points.back();
  return norm(step) > 0 ? unit(step) : step;
}

std::vector<std::vector<std::size_t>> Network::walks(bool through_junctions) const {
  constexpr std::size_t kMostAtJunction = 12;
  const auto straightest = [this](std::size_t end) {
    return std::ranges::min(nodes_[node_at(end)].ends, {},
                            [&](std::size_t other) { return dot(heading(end), heading(other)); });
  };
  const auto partner = [&](std::size_t end) -> std::optional<std::size_t> {
    const std::vector<std::size_t>& ends = nodes_[node_at(end)].ends;
    if (ends.size() == 2) return ends[ends[0] == end ? 1 : 0];
    if (!through_junctions || ends.size() > kMostAtJunction) return std::nullopt;
    const std::size_t other = straightest(end);
    return straightest(other) == end && dot(heading(end), heading(other)) < -0.94 ? std::optional(other)
                                                                                  : std::nullopt;
  };
  std::multimap<double, std::size_t> by_length;
  for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
    if (!edges_[edge].points.empty()) by_length.emplace(-path_length(edges_[edge].points), edge);
  }
  std::vector<bool> walked(edges_.size());
  std::map<std::size_t, std::vector<std::size_t>> by_first_edge;
  for (const auto& [length, edge] : by_length) {
    if (walked[edge]) continue;
    walked[edge] = true;
    std::vector<std::size_t> walk{2 * edge};
    for (int direction = 0; direction < 2; ++direction) {
      for (std::optional<std::size_t> next; (next = partner(walk.back() ^ 1U)) && !walked[*next / 2];) {
        walked[*next / 2] = true;
        walk.push_back(*next);
      }
      std::ranges::reverse(walk);
      for (std::size_t& end : walk) end ^= 1U;
    }
    by_first_edge[std::ranges::min(walk)] = walk;
  }
  std::vector<std::vector<std::size_t>> all;
  for (auto& [first, walk] : by_first_edge) all.push_back(std::move(walk));
  return all;
}

Polyline Network::points_along(const std::vector<std::size_t>& walk) const {
  Polyline run{nodes_[node_at(walk.front())].at};
  for (const std::size_t end : walk) {
    const Polyline& points = edges_[end / 2].points;
    end % 2 == 0 ? run.insert(run.end(), points.begin() + 1, points.end())
                 : run.insert(run.end(), points.rbegin() + 1, points.rend());
  }
  return run;
}

std::vector<Polyline> Network::runs(bool through_junctions) const {
  std::vector<Polyline> all;
  for (const std::vector<std::size_t>& walk : walks(through_junctions)) all.push_back(points_along(walk));
  return all;
}

std::vector<Network::Circuit> Network::circuits() const {
  Network pruned = *this;
  pruned.prune();
  Components components(pruned);
  std::map<std::size_t, Circuit> by_root;
  for (const std::vector<std::size_t>& walk : pruned.walks(false)) {
    Circuit& circuit = by_root[components.root(node_at(walk.front()))];
    circuit.is_ring = circuit.lines.empty();
    circuit.lines.push_back(pruned.points_along(walk));
  }
  std::vector<Circuit> all;
  for (auto& [root, circuit] : by_root) all.push_back(std::move(circuit));
  return all;
}

std::vector<Polyline> Network::loose_lines() const {
  Network pruned = *this;
  pruned.prune();
  std::vector<Polyline> loose;
  for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
    if (pruned.edges_[edge].points.size() != edges_[edge].points.size()) loose.push_back(edges_[edge].points);
  }
  return loose;
}

std::vector<Polyline> Network::loops_in_order() const {
  std::vector<Polyline> loops;
  std::vector<std::size_t> walk;
  for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
    if (edges_[edge].points.empty()) continue;
    const auto goes_on_from = [&](std::size_t end) {
      return std::ranges::count(edges_[edge].nodes, node_at(end)) > 0;
    };
    if (walk.size() == 1 && !goes_on_from(walk[0] ^ 1U)) walk[0] ^= 1U;
    if (!walk.empty() && !goes_on_from(walk.back() ^ 1U)) walk.clear();
    walk.push_back(2 * edge + (walk.empty() || node_at(2 * edge) == node_at(walk.back() ^ 1U) ? 0 : 1));
    if (node_at(walk.back() ^ 1U) != node_at(walk.front())) continue;
    loops.push_back(points_along(walk));
    walk.clear();
  }
  return loops;
}

bool Network::drop_brackets() {
  constexpr int kMostTiers = 6;
  constexpr double kLargestShare = 0.35;
  bool dropped = false;
  for (int tier = 0; tier < kMostTiers; ++tier) {
    prune();
    Components components(*this);
    std::multimap<double, std::vector<std::size_t>> by_area;
    for (const std::vector<std::size_t>& walk : walks(false)) {
      const Box box = components.box(node_at(walk.front()));
      const std::optional<double> area = bracket_area(points_along(walk));
      if (area && *area <= kLargestShare * (box.high.x - box.low.x) * (box.high.y - box.low.y))
        by_area.emplace(*area, walk);
    }
    if (by_area.empty()) break;
    for (const auto& [area, walk] : by_area) {
      if (nodes_[node_at(walk.front())].ends.size() < 3 || nodes_[node_at(walk.back() ^ 1U)].ends.size() < 3)
        continue;
      for (const std::size_t end : walk) remove_edge(end / 2);
      dropped = true;
    }
  }
  return dropped;
}

Network::Components::Components(const Network& network)
    : parents_(network.nodes_.size()), lengths_(parents_.size()) {
  std::iota(parents_.begin(), parents_.end(), 0);
  for (const Node& node : network.nodes_) boxes_.push_back({node.at, node.at});
  for (const auto& [points, nodes] : network.edges_) {
    if (points.empty()) continue;
    join(nodes[0], nodes[1]);
    boxes_[root(nodes[0])] = united(box(nodes[0]), bounding_box(points));
    lengths_[root(nodes[0])] += path_length(points);
  }
}

std::size_t Network::Components::root(std::size_t node) {
  while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
  return node;
}

void Network::Components::join(std::size_t a, std::size_t b) {
  const std::size_t kept = std::min(root(a), root(b));
  const std::size_t gone = std::max(root(a), root(b));
  if (kept == gone) return;
  parents_[gone] = kept;
  boxes_[kept] = united(boxes_[kept], boxes_[gone]);
  lengths_[kept] += lengths_[gone];
}

}  // namespace chladni
