// The members of Network that close gaps.
#include <algorithm>
#include <map>

#include "readers/plans/geos.hpp"
#include "readers/plans/network.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostGaps = 500000;
constexpr std::size_t kMostLooseEnds = 600;

}  // namespace

void Network::bridge(std::size_t from, std::size_t to, Components& components) {
  add_edge({nodes_[from].at, nodes_[to].at}, from, to);
  components.join(from, to);
}

bool Network::bridge_small_gaps(double drawing_size) {
  const std::size_t before = edges_.size();
  std::vector<Polyline> places;
  for (const Node& node : nodes_) places.push_back({node.at});
  SegmentIndex index(places);
  Components components(*this);
  // An outline and its purfling may end side by side, and are not to be joined there.
  const auto fits = [&](std::size_t from, std::size_t to, double size) {
    const Vec2 ahead = -1 * heading(nodes_[from].ends.front());
    const Vec2 gap = nodes_[to].at - nodes_[from].at;
    if (to == from || nodes_[to].ends.empty()) return false;
    if (to == node_at(nodes_[from].ends.front() ^ 1U) &&
        4 * norm(gap) > path_length(edges_[nodes_[from].ends.front() / 2].points))
      return false;
    if (norm(gap) <= 1e-3 * size) return true;
    return nodes_[to].ends.size() == 1 ? dot(ahead, heading(nodes_[to].ends.front())) > -0.8
                                       : dot(ahead, unit(gap)) > 0.5;
  };
  // The reach grows, and so do the parts that it is measured against.
  for (const double share : {1e-3, 1e-2, 4e-2, 4e-2}) {
    std::multimap<double, std::array<std::size_t, 2>> gaps;
    for (std::size_t from = 0; from < nodes_.size(); ++from) {
      if (nodes_[from].ends.size() != 1) continue;
      const double size = components.box(from).diagonal();
      // A dash reaches about as far as it is long.
      const double dash = path_length(edges_[nodes_[from].ends.front() / 2].points);
      const double reach = std::max(
          share * size, dash < 0.05 * drawing_size ? std::min(0.6 * share * drawing_size, 1.2 * dash) : 0);
      for (const SegmentIndex::Segment* place : index.near(nodes_[from].at, reach)) {
        const double reluctance = nodes_[place->line].ends.size() == 1 ? 1 : 3;
        if (gaps.size() < kMostGaps && fits(from, place->line, size))
          gaps.emplace(reluctance * norm(place->from - nodes_[from].at), std::array{from, place->line});
      }
    }
    for (const auto& [cost, ends] : gaps) {
      if (nodes_[ends[0]].ends.size() == 1) bridge(ends[0], ends[1], components);
    }
  }
  return edges_.size() > before;
}

// The nearest first, among the loose ends of the largest parts.
std::vector<std::array<std::size_t, 2>> Network::loose_pairs(Components& components) const {
  std::vector<std::size_t> loose;
  for (std::size_t node = 0; node < nodes_.size(); ++node) {
    if (nodes_[node].ends.size() == 1) loose.push_back(node);
  }
  std::ranges::stable_sort(loose, std::greater<>(),
                           [&](std::size_t node) { return components.box(node).diagonal(); });
  loose.resize(std::min(loose.size(), kMostLooseEnds));
  std::vector<std::array<std::size_t, 2>> pairs;
  for (std::size_t i = 0; i < loose.size(); ++i) {
    const double reach = 2 * components.box(loose[i]).diagonal();
    for (std::size_t j = i + 1; j < loose.size(); ++j) {
      if (norm(nodes_[loose[i]].at - nodes_[loose[j]].at) <= reach) pairs.push_back({loose[i], loose[j]});
    }
  }
  std::ranges::stable_sort(pairs, {}, [this](const std::array<std::size_t, 2>& pair) {
    return norm(nodes_[pair[0]].at - nodes_[pair[1]].at);
  });
  return pairs;
}

bool Network::bridge_facing_ends(double widest) {
  const std::size_t before = edges_.size();
  Components components(*this);
  for (const auto& [from, to] : loose_pairs(components)) {
    const Vec2 gap = nodes_[to].at - nodes_[from].at;
    if (nodes_[from].ends.size() == 1 && nodes_[to].ends.size() == 1 && norm(gap) <= widest &&
        dot(heading(nodes_[from].ends.front()), unit(gap)) < -0.8 &&
        dot(heading(nodes_[to].ends.front()), unit(gap)) > 0.8 &&
        norm(gap) <= 0.35 * united(components.box(from), components.box(to)).diagonal())
      bridge(from, to, components);
  }
  return edges_.size() > before;
}

bool Network::bridge_own_ends() {
  const std::size_t before = edges_.size();
  Components components(*this);
  for (const auto& [from, to] : loose_pairs(components)) {
    if (nodes_[from].ends.size() == 1 && nodes_[to].ends.size() == 1 &&
        components.root(from) == components.root(to) &&
        norm(nodes_[to].at - nodes_[from].at) <=
            std::min(0.2 * components.length(from), 0.5 * components.box(from).diagonal()))
      bridge(from, to, components);
  }
  return edges_.size() > before;
}

}  // namespace chladni
