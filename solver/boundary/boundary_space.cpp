#include "solver/boundary/boundary_space.hpp"

#include <algorithm>
#include <map>

namespace chladni {
namespace {

// Halves the triangles again and again across their longest extent, into whole batches.
void sort_into_batches(const std::vector<Vec3>& nodes_m, std::span<NodeTriple> triangles) {
  if (triangles.size() <= kBatchPoints) return;
  const auto place = [&](const NodeTriple& nodes, int axis) {
    return nodes_m[nodes[0]][axis] + nodes_m[nodes[1]][axis] + nodes_m[nodes[2]][axis];
  };
  const auto along = [&](int axis) {
    return
        [&place, axis](const NodeTriple& a, const NodeTriple& b) { return place(a, axis) < place(b, axis); };
  };
  Vec3 extent{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::minmax_element(triangles.begin(), triangles.end(), along(axis));
    extent[axis] = place(*high, axis) - place(*low, axis);
  }
  std::ranges::sort(triangles, along(static_cast<int>(std::ranges::max_element(extent) - extent.begin())));
  const std::size_t half = (triangles.size() / kBatchPoints + 1) / 2 * kBatchPoints;
  sort_into_batches(nodes_m, triangles.first(half));
  sort_into_batches(nodes_m, triangles.subspan(half));
}

// The integrals over a triangle of each corner's function with exp(-j k r) / r, and with its derivative
// along the normal.
class LayerIntegrals {
 public:
  Eigen::Vector3cd single = Eigen::Vector3cd::Zero();
  Eigen::Vector3cd twofold = Eigen::Vector3cd::Zero();

  LayerIntegrals(const FlatTriangle& facet, const Vec3& point_m, double wavenumber)
      : facet_(facet), area_m2_(vector_area(facet)), point_m_(point_m), wavenumber_(wavenumber) {
    add({{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, 1);
  }

 private:
  // `part` is in barycentric coordinates, and `size` is its scale. A part that is near is quartered.
  void add(const FlatTriangle& part, double size) {
    const FlatTriangle middles{0.5 * (part[0] + part[1]), 0.5 * (part[1] + part[2]),
                               0.5 * (part[2] + part[0])};
    const double side_m = size * longest_side_m(facet_);
    if (size > 0.01 && norm3(point_m_ - point_of(facet_, centroid_of(part))) < 3 * side_m) {
      add(middles, size / 2);
      for (int i = 0; i < 3; ++i) add({part[i], middles[i], middles[(i + 2) % 3]}, size / 2);
      return;
    }
    for (const CornerShares& place : middles) {
      const Vec3 gap_m = point_m_ - point_of(facet_, place);
      const double range_m = std::max(norm3(gap_m), side_m / 4);
      const Eigen::Vector3cd green =
          Eigen::Vector3d(place.data()) * std::polar(size * size / (3 * range_m), -wavenumber_ * range_m);
      single += norm3(area_m2_) * green;
      twofold += dot(gap_m, area_m2_) / range_m * std::complex<double>(1 / range_m, wavenumber_) * green;
    }
  }

  FlatTriangle facet_;
  Vec3 area_m2_;
  Vec3 point_m_;
  double wavenumber_;
};

}  // namespace

BoundarySpace::BoundarySpace(const TriangleMesh& mesh, Index closed, std::optional<double> floor_z_m)
    : closed_(closed), numbers_(mesh.nodes_m.size()) {
  const std::array<Vec3, 2> bounds_m = mesh.bounds_m();
  centre_m_ = 0.5 * (bounds_m[0] + bounds_m[1]);
  if (floor_z_m) floor_z_m_ = *floor_z_m - centre_m_[2];
  const std::vector<bool> rim = EditableMesh(mesh).rim();
  for (const bool on_rim : {false, true}) {
    unknowns_ = nodes();
    for (Index node = 0; node < std::ssize(rim); ++node) {
      if ((rim[node] && node >= closed) != on_rim) continue;
      numbers_[node] = static_cast<int>(nodes());
      mesh_.nodes_m.push_back(mesh.nodes_m[node] - centre_m_);
    }
  }
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const NodeTriple& given = mesh.triangles[i];
    if (norm3(vector_area(mesh.facet(i))) > 1e-6 * std::pow(longest_side_m(mesh.facet(i)), 2))
      mesh_.triangles.push_back({numbers_[given[0]], numbers_[given[1]], numbers_[given[2]]});
  }
  sort_into_batches(mesh_.nodes_m, mesh_.triangles);
  find_midpoints();
}

void BoundarySpace::find_midpoints() {
  std::map<NodePair, std::size_t> places;
  for (std::size_t i = 0; i < mesh_.triangles.size(); ++i) {
    const Vec3 share_m2 = (1.0 / 3) * vector_area(mesh_.facet(i));
    for (int side = 0; side < 3; ++side) {
      const NodePair edge = std::minmax(mesh_.triangles[i][side], mesh_.triangles[i][(side + 1) % 3]);
      const std::size_t place = places.emplace(edge, midpoints_.size()).first->second;
      if (place == midpoints_.size()) {
        midpoints_.push_back(
            {.at_m = as_floats(0.5 * (mesh_.nodes_m[edge.first] + mesh_.nodes_m[edge.second])),
             .nodes = {edge.first, edge.second}});
      }
      midpoints_[place].area_m2 += static_cast<float>(norm3(share_m2));
      for (int axis = 0; axis < 3; ++axis)
        midpoints_[place].normal[axis] += static_cast<float>(share_m2[axis]);
    }
  }
  for (SourcePoint& point : midpoints_) {
    for (float& part : point.normal) part /= point.area_m2;
  }
}

PointWeights BoundarySpace::weights_at(const std::vector<Vec3>& points_m, double wavenumber) const {
  Eigen::MatrixXcd single = Eigen::MatrixXcd::Zero(nodes(), std::ssize(points_m));
  Eigen::MatrixXcd twofold = single;
  for (Index column = 0; column < single.cols(); ++column) {
    const Vec3 at_m = points_m[column] - centre_m_;
    if (floor_z_m_ && at_m[2] < *floor_z_m_) continue;
    std::vector<Vec3> images_m{at_m};
    if (floor_z_m_) images_m.push_back({at_m[0], at_m[1], 2 * *floor_z_m_ - at_m[2]});
    for (const Vec3& image_m : images_m) {
      for (std::size_t i = 0; i < mesh_.triangles.size(); ++i) {
        const LayerIntegrals integrals(mesh_.facet(i), image_m, wavenumber);
        single(mesh_.triangles[i], column) += integrals.single;
        twofold(mesh_.triangles[i], column) += integrals.twofold;
      }
    }
  }
  return {(twofold.topRows(unknowns_) / (4 * pi)).cast<std::complex<float>>(),
          (single.topRows(closed_) / (4 * pi)).cast<std::complex<float>>()};
}

std::vector<std::complex<double>> BoundarySpace::far_field(const std::vector<Vec3>& directions,
                                                           double wavenumber,
                                                           const Eigen::VectorXcf& pressure,
                                                           const Eigen::VectorXf& nodal_motion) const {
  std::vector<SourceStrength> strengths(midpoints_.size());
  for (std::size_t i = 0; i < strengths.size(); ++i) {
    for (const int node : midpoints_[i].nodes) {
      if (node < closed_) strengths[i].monopole += midpoints_[i].area_m2 / 2 * nodal_motion[node];
      if (node < unknowns_) strengths[i].dipole += midpoints_[i].area_m2 / 2 * pressure[node];
    }
  }
  std::vector<std::complex<double>> field(directions.size());
  for (int image = 0; image < (floor_z_m_ ? 2 : 1); ++image) {
    const Vec3 centre_m = centre_m_ + Vec3{0, 0, 2 * image * floor_z_m_.value_or(0)};
    for (std::size_t first = 0; first < directions.size(); first += kBatchPoints) {
      const std::size_t count = std::min<std::size_t>(kBatchPoints, directions.size() - first);
      std::array<BatchValues, 3> batch{};
      for (std::size_t i = 0; i < 3 * count; ++i) {
        const double sign = image == 1 && i % 3 == 2 ? -1 : 1;
        batch[i % 3][i / 3] = static_cast<float>(sign * directions[first + i / 3][i % 3]);
      }
      const std::array<BatchValues, 2> sums =
          sum_plane_waves(batch, midpoints_, strengths, static_cast<float>(wavenumber));
      for (std::size_t i = 0; i < count; ++i) {
        field[first + i] += std::complex<double>(sums[0][i], sums[1][i]) *
                            std::polar(1 / (4 * pi), wavenumber * dot(directions[first + i], centre_m));
      }
    }
  }
  return field;
}

}  // namespace chladni
