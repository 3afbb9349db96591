#include "solver/boundary/coarsening.hpp"

#include <Eigen/Dense>
#include <algorithm>
#include <numeric>

namespace chladni {
namespace {

// To stray from the surface by some distance costs as much as an edge this many times as long.
constexpr double kStrayWeight = 40;

Eigen::Vector3d as_column(const Vec3& point) { return {point[0], point[1], point[2]}; }

// A weighted sum of squared distances from planes.
struct Quadric {
  Eigen::Matrix3d second = Eigen::Matrix3d::Zero();
  Eigen::Vector3d first = Eigen::Vector3d::Zero();
  double constant = 0;
  double area_m2 = 0;

  void add_plane(const Vec3& normal, double offset_m, double weight_m2) {
    second += weight_m2 * as_column(normal) * as_column(normal).transpose();
    first += weight_m2 * offset_m * as_column(normal);
    constant += weight_m2 * offset_m * offset_m;
  }
  Quadric operator+(const Quadric& other) const {
    return {second + other.second, first + other.first, constant + other.constant, area_m2 + other.area_m2};
  }
  [[nodiscard]] double mean_square_m2(const Vec3& point) const {
    const Eigen::Vector3d x = as_column(point);
    return std::max(0.0, x.dot(second * x - 2 * first) + constant) / area_m2;
  }
  // A weak spring to `near` decides where the planes do not.
  [[nodiscard]] Vec3 least_near(const Vec3& near) const {
    const double spring = 2 * area_m2 / (kStrayWeight * kStrayWeight) + 1e-9 * second.trace();
    const Eigen::Vector3d step =
        (second + spring * Eigen::Matrix3d::Identity()).inverse() * (first - second * as_column(near));
    return near + Vec3{step[0], step[1], step[2]};
  }
};

// 1 for an equilateral triangle, and 0 for a flat one.
double roundness(const FlatTriangle& facet) {
  double squares = 1e-300;
  for (int i = 0; i < 3; ++i) squares += dot(facet[i] - facet[(i + 1) % 3], facet[i] - facet[(i + 1) % 3]);
  return 4 * std::numbers::sqrt3 * norm3(vector_area(facet)) / squares;
}

class Coarsener {
 public:
  Coarsener(EditableMesh fine, double side_m)
      : mesh_(std::move(fine)), rim_(mesh_.rim()), quadrics_(rim_.size()), merged_into_(rim_.size()) {
    std::iota(merged_into_.begin(), merged_into_.end(), 0);
    for (const int node : merged_into_) {
      count_ += mesh_.fan(node).empty() ? 0 : 1;
      quadrics_[node].area_m2 = 1e-12 * side_m * side_m;
      for (const int triangle : mesh_.fan(node)) add_planes(node, triangle, side_m);
    }
  }

  void reduce_to(std::size_t count) {
    while (count_ > count) {
      const std::size_t before = count_;
      if (count_ < 6 * count) flip_edges();
      collapse_cheapest(std::min(count_ - count, count_ / (count_ < 3 * count ? 10 : 4) + 1));
      if (count_ == before) break;
    }
    for (int pass = 0; pass < 3; ++pass) flip_edges();
  }

  [[nodiscard]] CoarseMesh result() {
    std::vector<int> numbers;
    CoarseMesh coarse{mesh_.compact(numbers), {}};
    // A node is merged only into one with a lower number.
    for (int& into : merged_into_) {
      into = merged_into_[into];
      coarse.merged_into.push_back(numbers[into]);
    }
    return coarse;
  }

 private:
  void add_planes(int node, int triangle, double side_m) {
    const Vec3 area = vector_area(mesh_.facet(triangle));
    if (norm3(area) == 0) return;
    const Vec3& at = mesh_.nodes_m[node];
    quadrics_[node].add_plane(unit3(area), dot(unit3(area), at), norm3(area) / 3);
    quadrics_[node].area_m2 += norm3(area) / 3;
    if (!rim_[node]) return;
    for (const int other : mesh_.triangles[triangle]) {
      if (other == node || mesh_.triangles_at({node, other}) != 1) continue;
      const Vec3 across = unit3(cross3(area, mesh_.nodes_m[other] - at));
      quadrics_[node].add_plane(across, dot(across, at), side_m * mesh_.length_m({node, other}));
    }
  }

  [[nodiscard]] Vec3 middle(NodePair edge) const {
    const double share = rim_[edge.first] == rim_[edge.second] ? 0.5 : rim_[edge.second] ? 1 : 0;
    return (1 - share) * mesh_.nodes_m[edge.first] + share * mesh_.nodes_m[edge.second];
  }

  // The square of the edge, and of the longest that it leaves, with the error.
  [[nodiscard]] double cost_m2(NodePair edge) const {
    const Quadric both = quadrics_[edge.first] + quadrics_[edge.second];
    const Vec3 place = both.least_near(middle(edge));
    double longest_m2 = 0;
    for (const int node : {edge.first, edge.second}) {
      for (const int triangle : mesh_.fan(node)) {
        for (const Vec3& corner : mesh_.facet(triangle))
          longest_m2 = std::max(longest_m2, dot(corner - place, corner - place));
      }
    }
    return (std::pow(mesh_.length_m(edge), 2) + longest_m2 / 2) / 2 +
           kStrayWeight * kStrayWeight * both.mean_square_m2(place);
  }

  // The link condition: a collapse must close no hole, and pinch nothing off.
  [[nodiscard]] bool keeps_topology(NodePair edge) const {
    const int sides = mesh_.triangles_at(edge);
    if (sides != (rim_[edge.first] && rim_[edge.second] ? 1 : 2)) return false;
    const std::vector<int> first = mesh_.neighbours(edge.first);
    const std::vector<int> second = mesh_.neighbours(edge.second);
    const auto is_shared = [&](int node) { return std::ranges::count(first, node) > 0; };
    return std::ranges::count_if(second, is_shared) == sides &&
           std::ssize(first) + std::ssize(second) > 2 + 2 * sides;
  }

  // Calls `visit` with each triangle that outlives a collapse, before it and after it.
  template <typename Visit>
  void for_each_moved(NodePair edge, const Vec3& place, Visit visit) const {
    for (const auto& [node, other] : {edge, NodePair{edge.second, edge.first}}) {
      for (const int triangle : mesh_.fan(node)) {
        if (mesh_.has(triangle, other)) continue;
        FlatTriangle moved = mesh_.facet(triangle);
        for (int corner = 0; corner < 3; ++corner) {
          if (mesh_.triangles[triangle][corner] == node) moved[corner] = place;
        }
        visit(mesh_.facet(triangle), moved);
      }
    }
  }

  [[nodiscard]] Vec3 place_for(NodePair edge) const {
    Quadric both = quadrics_[edge.first] + quadrics_[edge.second];
    const Vec3 near = middle(edge);
    if (rim_[edge.first] || rim_[edge.second]) return both.least_near(near);
    // Three times the volume under the triangles, from `near`, is `volume` now and gradient . step
    // afterwards.
    double volume = 0;
    double area_m2 = 1e-300;
    for (const int node : {edge.first, edge.second}) {
      for (const int triangle : mesh_.fan(node)) {
        const Vec3 area = vector_area(mesh_.facet(triangle));
        volume += dot(area, mesh_.nodes_m[node] - near);
        area_m2 += norm3(area);
      }
    }
    Vec3 gradient{};
    for_each_moved(edge, near, [&](const FlatTriangle&, const FlatTriangle& moved) {
      gradient = gradient + vector_area(moved);
    });
    both.add_plane((1 / area_m2) * gradient, (volume + dot(gradient, near)) / area_m2, 100 * both.area_m2);
    return both.least_near(near);
  }

  [[nodiscard]] bool keeps_shape(NodePair edge, const Vec3& place) const {
    constexpr double kSliver = 0.02;
    bool folds = false;
    double worst_before = 1;
    double worst_after = 1;
    for_each_moved(edge, place, [&](const FlatTriangle& before, const FlatTriangle& after) {
      const Vec3 from = vector_area(before);
      const Vec3 to = vector_area(after);
      // A triangle with no area has no direction to keep.
      folds = folds || (roundness(before) > 1e-6 && dot(from, to) <= 0.3 * norm3(from) * norm3(to));
      worst_before = std::min(worst_before, roundness(before));
      worst_after = std::min(worst_after, roundness(after));
    });
    return !folds && worst_after >= std::min(kSliver, worst_before / 2);
  }

  // Each node takes part in one collapse at most, so that the costs stay nearly true.
  void collapse_cheapest(std::size_t most) {
    std::vector<std::pair<float, NodePair>> queue;
    for (const NodePair& edge : mesh_.edges()) queue.emplace_back(static_cast<float>(cost_m2(edge)), edge);
    std::ranges::sort(queue);
    std::vector<bool> used(rim_.size());
    std::size_t done = 0;
    std::size_t waiting = 0;
    for (const auto& [cost, edge] : queue) {
      if (done == most || waiting > 3 * most) break;
      if (used[edge.first] || used[edge.second]) {
        ++waiting;
        continue;
      }
      if (!keeps_topology(edge)) continue;
      const Vec3 place = place_for(edge);
      if (!keeps_shape(edge, place)) continue;
      mesh_.collapse(edge, place);
      quadrics_[edge.first] = quadrics_[edge.first] + quadrics_[edge.second];
      rim_[edge.first] = rim_[edge.first] || rim_[edge.second];
      merged_into_[edge.second] = edge.first;
      used[edge.first] = used[edge.second] = true;
      ++done;
    }
    count_ -= done;
  }

  // Wherever that makes the worse triangle rounder, and hardly moves the surface.
  void flip_edges() {
    for (const NodePair& edge : mesh_.edges()) {
      if (mesh_.triangles_at(edge) != 2) continue;
      std::array<int, 2> pair{};
      std::ranges::copy_if(mesh_.fan(edge.first), pair.begin(),
                           [&](int triangle) { return mesh_.has(triangle, edge.second); });
      const NodePair across{mesh_.opposite(pair[0], edge), mesh_.opposite(pair[1], edge)};
      const Vec3& a = mesh_.nodes_m[edge.first];
      const Vec3& b = mesh_.nodes_m[edge.second];
      const Vec3& c = mesh_.nodes_m[across.first];
      const Vec3& d = mesh_.nodes_m[across.second];
      const std::array<FlatTriangle, 2> before{{{a, b, c}, {b, a, d}}};
      const std::array<FlatTriangle, 2> after{{{d, b, c}, {c, a, d}}};
      const Vec3 normal = cross3(b - a, d - c);
      const double move = std::abs(dot(normal, c - a));
      const double width_m = std::min(norm3(b - a), norm3(d - c));
      if (std::min(roundness(after[0]), roundness(after[1])) >
              1.05 * std::min(roundness(before[0]), roundness(before[1])) &&
          kStrayWeight * move < width_m * norm3(normal) &&
          dot(vector_area(after[0]), vector_area(after[1])) > 0 && mesh_.triangles_at(across) == 0) {
        mesh_.flip(edge, pair[0], pair[1]);
      }
    }
  }

  EditableMesh mesh_;
  std::vector<bool> rim_;
  std::vector<Quadric> quadrics_;
  std::vector<int> merged_into_;
  std::size_t count_ = 0;
};

}  // namespace

std::vector<CoarseMesh> coarsen(const EditableMesh& fine, const std::vector<std::size_t>& counts) {
  Coarsener coarsener(fine, even_side_m(fine.area_m2(), static_cast<double>(counts.front())));
  std::vector<CoarseMesh> meshes(counts.size());
  for (std::size_t i = counts.size(); i-- > 0;) {
    coarsener.reduce_to(counts[i]);
    meshes[i] = coarsener.result();
  }
  return meshes;
}

}  // namespace chladni
