#include "solver/revolved/solve_solid.hpp"

#include <algorithm>
#include <map>

namespace chladni {
namespace {

using Chain = std::vector<int>;

// The boundary from axis to axis or, if it never meets the axis, once around. The outermost comes first.
std::vector<Chain> chains(const Mesh& mesh) {
  const auto on_axis = [&mesh](int vertex) { return mesh.vertices[vertex].x == 0; };
  std::map<int, int> next;
  Chain starts;
  for (const BoundarySide& side : boundary_sides(mesh)) {
    if (on_axis(side.from) && on_axis(side.to)) continue;
    next[side.from] = side.to;
    if (on_axis(side.from)) starts.push_back(side.from);
  }
  // Gmsh numbers the corners of the outline first.
  if (starts.empty()) starts.push_back(next.begin()->first);
  std::vector<Chain> found;
  for (const int start : starts) {
    Chain& chain = found.emplace_back(Chain{start, next.at(start)});
    while (chain.back() != start && !on_axis(chain.back())) chain.push_back(next.at(chain.back()));
  }
  std::ranges::sort(found, {}, [&mesh](const Chain& chain) {
    return mesh.vertices[chain.front()].y - mesh.vertices[chain.back()].y;
  });
  return found;
}

}  // namespace

SolidBoundary::SolidBoundary(const Mesh& mesh, const ElementSpace& space) {
  for (const Chain& chain : chains(mesh)) {
    for (std::size_t i = 1; i < chain.size(); ++i) {
      const Vec2 from = mesh.vertices[chain[i - 1]];
      const Vec2 to = mesh.vertices[chain[i]];
      meridian_.pieces.push_back({from.x, from.y, to.x, to.y});
      nodes_.push_back(space.side_nodes(chain[i - 1], chain[i]));
    }
    if (exposed_ == 0) exposed_ = nodes_.size();
  }
  for (std::size_t i = 0; i < Meridian::kSamples; ++i)
    weights_.push_back(
        lagrange_values(space.surface().unit_nodes, static_cast<double>(i) / (Meridian::kSamples - 1)));
}

std::vector<float> SolidBoundary::normal_part(const std::vector<float>& displacement) const {
  std::vector<float> values;
  for (std::size_t piece = 0; piece < nodes_.size(); ++piece) {
    const Vec2 normal = outward(meridian_.pieces[piece]);
    for (const std::vector<double>& weights : weights_) {
      double sum = 0;
      for (std::size_t i = 0; i < weights.size(); ++i) {
        const std::size_t node = nodes_[piece][i];
        sum += weights[i] * dot(normal, {displacement[3 * node], displacement[3 * node + 2]});
      }
      values.push_back(static_cast<float>(sum));
    }
  }
  return values;
}

}  // namespace chladni
