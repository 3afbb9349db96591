#include "solver/boundary/projection.hpp"

#include <algorithm>

namespace chladni {
namespace {

// Finds the coarse triangle under a fine point by walking over the surface, and so never crosses a thin wall.
class SurfaceWalk {
 public:
  struct Found {
    int triangle = 0;
    CornerShares place{};
    double misfit_m2 = HUGE_VAL;
  };

  SurfaceWalk(const TriangleMesh& coarse, double side_m) : mesh_(coarse), side_m_(side_m) {
    for (std::size_t i = 0; i < coarse.triangles.size(); ++i) {
      const Vec3 area = vector_area(coarse.facet(i));
      normals_.push_back((1 / (norm3(area) + 1e-300)) * area);
    }
    tried_in_.resize(normals_.size());
  }

  [[nodiscard]] int triangle_at(int node) const { return mesh_.fan(node).front(); }

  Found from(int start, const Vec3& point, const Vec3& normal) {
    ++search_;
    Found best = tried(start, point, normal);
    for (int centre = -1; centre != best.triangle;) {
      centre = best.triangle;
      if (std::ranges::min(best.place) > 0 && dot(normal, normals_[centre]) > 0.9) break;
      for (const int node : mesh_.triangles[centre]) {
        for (const int triangle : mesh_.fan(node)) {
          if (tried_in_[triangle] == search_) continue;
          if (const Found found = tried(triangle, point, normal); found.misfit_m2 < best.misfit_m2)
            best = found;
        }
      }
    }
    return best;
  }

 private:
  Found tried(int triangle, const Vec3& point, const Vec3& normal) {
    tried_in_[triangle] = search_;
    const FlatTriangle facet = mesh_.facet(triangle);
    const CornerShares place = nearest_place(facet, point);
    const Vec3 gap = point_of(facet, place) - point;
    // Where the two faces of a wall are as near, the one that faces the same way is meant.
    const double turned_m = 0.1 * side_m_ * (1 - dot(normal, normals_[triangle]));
    return {triangle, place, dot(gap, gap) + turned_m * turned_m};
  }

  EditableMesh mesh_;
  double side_m_;
  std::vector<Vec3> normals_;
  std::vector<std::size_t> tried_in_;
  std::size_t search_ = 0;
};

// Points of equal weight: a rule of degree 2 on each of `cuts` squared parts of a triangle.
std::vector<CornerShares> even_places(int cuts) {
  std::vector<CornerShares> places;
  const auto add = [&](double x, double y, double sign) {
    for (const Vec2 offset : {Vec2{1, 1}, Vec2{4, 1}, Vec2{1, 4}}) {
      const Vec2 at = (1.0 / cuts) * (Vec2{x, y} + (sign / 6) * offset);
      places.push_back({1 - at.x - at.y, at.x, at.y});
    }
  };
  for (int x = 0; x < cuts; ++x) {
    for (int y = 0; x + y < cuts; ++y) {
      add(x, y, 1);
      if (x + y + 1 < cuts) add(x + 1, y + 1, -1);
    }
  }
  return places;
}

}  // namespace

Eigen::SparseMatrix<double> gram_matrix(const TriangleMesh& mesh) {
  std::vector<Eigen::Triplet<double>> entries;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const double area_m2 = norm3(vector_area(mesh.facet(i)));
    for (const int row : mesh.triangles[i]) {
      for (const int column : mesh.triangles[i])
        entries.emplace_back(row, column, area_m2 / (row == column ? 6 : 12));
    }
  }
  Eigen::SparseMatrix<double> gram(std::ssize(mesh.nodes_m), std::ssize(mesh.nodes_m));
  gram.setFromTriplets(entries.begin(), entries.end());
  return gram;
}

Projection::Projection(const TriangleMesh& fine, const EditableMesh& pieces, const CoarseMesh& coarse)
    : nodes_(std::ssize(coarse.mesh.nodes_m)) {
  const double side_m = even_side_m(coarse.mesh.area_m2(), static_cast<double>(nodes_));
  const std::array<std::vector<CornerShares>, 3> rules{even_places(1), even_places(2), even_places(3)};
  SurfaceWalk walk(coarse.mesh, side_m);
  for (std::size_t piece = 0; piece < pieces.triangles.size(); ++piece) {
    const FlatTriangle facet = pieces.facet(piece);
    const Vec3 area = vector_area(facet);
    if (norm3(area) == 0) continue;
    FlatTriangle in_whole{};  // The corners' barycentric coordinates in the triangle that it is a piece of.
    for (int i = 0; i < 3; ++i) in_whole[i] = nearest_place(fine.facet(pieces.origin(piece)), facet[i]);
    const std::vector<CornerShares>& rule =
        rules[std::min(2, static_cast<int>(2.5 * longest_side_m(facet) / side_m))];
    const double weight_m2 = norm3(area) / static_cast<double>(rule.size());
    const std::ptrdiff_t first = std::ssize(overlaps_);
    int triangle = walk.triangle_at(coarse.merged_into[pieces.triangles[piece][0]]);
    for (const CornerShares& place : rule) {
      const SurfaceWalk::Found found = walk.from(triangle, point_of(facet, place), unit3(area));
      triangle = found.triangle;
      const NodeTriple& nodes = coarse.mesh.triangles[triangle];
      const std::size_t index =
          std::ranges::find(overlaps_.begin() + first, overlaps_.end(), nodes, &Overlap::coarse_nodes) -
          overlaps_.begin();
      if (index == overlaps_.size()) overlaps_.push_back({pieces.origin(piece), nodes});
      const CornerShares fine_place = point_of(in_whole, place);
      overlaps_[index].weights_m2 +=
          (weight_m2 * Eigen::Vector3d(found.place.data()) * Eigen::RowVector3d(fine_place.data()))
              .cast<float>();
    }
  }
}

VectorXd Projection::moments(const std::vector<float>& motion) const {
  VectorXd sums = VectorXd::Zero(nodes_);
  for (const Overlap& overlap : overlaps_) {
    const Eigen::Vector3f parts = overlap.weights_m2 * Eigen::Vector3f(&motion[3L * overlap.fine_triangle]);
    for (int corner = 0; corner < 3; ++corner) sums[overlap.coarse_nodes[corner]] += parts[corner];
  }
  return sums;
}

}  // namespace chladni
