#include "solver/air/visible_patches.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace chladni {

// A triangle, or one of the parts^2 like it that it is divided into.
struct FacePatches::Piece {
  std::size_t triangle = 0;
  int parts = 1;
  Vec2 corner{};   // In the coordinates of the triangle's second and third corner, times `parts`.
  double way = 1;  // -1 for one that stands on its head.

  // [corner][point]: the barycentric coordinates of Gauss's three points.
  [[nodiscard]] Eigen::Matrix3d gauss_points() const {
    Eigen::Matrix3d points;
    for (Index i = 0; i < 3; ++i) {
      const Vec2 at = (1.0 / parts) * (corner + way / 6 * Vec2{i == 1 ? 4.0 : 1.0, i == 2 ? 4.0 : 1.0});
      points.col(i) << 1 - at.x - at.y, at.x, at.y;
    }
    return points;
  }
};

namespace {

Eigen::Matrix3d corner_columns(const RadiatingSurface& surface, std::size_t triangle) {
  Eigen::Matrix3d corners;
  for (Index i = 0; i < 3; ++i)
    corners.col(i) = Eigen::Vector3d(surface.nodes_m[surface.triangles[triangle].at(i)].data());
  return corners;
}

}  // namespace

Vec3 face_vector_m2(const RadiatingSurface& surface, std::size_t triangle) {
  const auto [a, b, c] = surface.triangles[triangle];
  return 0.5 * cross3(surface.nodes_m[b] - surface.nodes_m[a], surface.nodes_m[c] - surface.nodes_m[a]);
}

double faces_area_m2(const RadiatingSurface& surface) {
  double area_m2 = 0;
  for (std::size_t i = 0; i < surface.triangles.size(); ++i) area_m2 += norm3(face_vector_m2(surface, i));
  return area_m2;
}

FacePatches::FacePatches(const RadiatingSurface& surface, double size_m) {
  constexpr double kNormalSteps = 3;  // Normals within about 20 degrees are merged.
  using Place = std::array<long, 6>;
  std::vector<std::pair<Place, std::size_t>> small;
  for (std::size_t triangle = 0; triangle < surface.triangles.size(); ++triangle) {
    const Vec3 face_m2 = face_vector_m2(surface, triangle);
    if (!(norm3(face_m2) > 0)) continue;
    const Eigen::Matrix3d x = corner_columns(surface, triangle);
    const double longest_m =
        std::max({(x.col(0) - x.col(1)).norm(), (x.col(1) - x.col(2)).norm(), (x.col(2) - x.col(0)).norm()});
    if (longest_m < 0.8 * size_m) {
      Place& place = small.emplace_back(Place{}, triangle).first;
      for (Index axis = 0; axis < 3; ++axis) {
        place.at(axis) = std::lround(x.row(axis).mean() / size_m);
        place.at(3 + axis) = std::lround(kNormalSteps * unit3(face_m2).at(axis));
      }
      continue;
    }
    const int parts = 1 + static_cast<int>(longest_m / (1.6 * size_m));
    for (int i = 0; i < parts; ++i) {
      for (int j = 0; i + j < parts; ++j) {
        add_patch(surface, std::array{Piece{triangle, parts, {1.0 * i, 1.0 * j}, 1}});
        if (i + j + 1 < parts) add_patch(surface, std::array{Piece{triangle, parts, {i + 1.0, j + 1.0}, -1}});
      }
    }
  }
  std::ranges::sort(small);
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i < small.size(); ++i) {
    pieces.push_back({small[i].second});
    if (i + 1 < small.size() && small[i + 1].first == small[i].first) continue;
    add_patch(surface, pieces);
    pieces.clear();
  }
}

// In coordinates where the patch has unit covariance, its points lie evenly on a circle of radius sqrt(2).
void FacePatches::add_patch(const RadiatingSurface& surface, std::span<const Piece> pieces) {
  const auto area_of = [&](const Piece& piece) {
    return norm3(face_vector_m2(surface, piece.triangle)) / piece.parts / piece.parts;
  };
  const auto points_of = [&](const Piece& piece) -> Eigen::Matrix3d {
    return corner_columns(surface, piece.triangle).lazyProduct(piece.gauss_points());
  };
  FacePatch patch;
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  for (const Piece& piece : pieces) {
    patch.area_m2 += area_of(piece);
    patch.normal = patch.normal + face_vector_m2(surface, piece.triangle);
    centre += area_of(piece) * points_of(piece).rowwise().mean();
  }
  centre /= patch.area_m2;
  patch.centre_m = {centre[0], centre[1], centre[2]};
  patch.normal = unit3(patch.normal);
  const Vec3 first =
      unit3(cross3(patch.normal, std::abs(patch.normal[0]) < 0.7 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  Eigen::Matrix<double, 2, 3> plane;
  plane << Eigen::RowVector3d(first.data()), Eigen::RowVector3d(cross3(patch.normal, first).data());
  Eigen::Matrix2d covariance = Eigen::Matrix2d::Zero();
  for (const Piece& piece : pieces) {
    const Eigen::Matrix<double, 2, 3> flat = plane * (points_of(piece).colwise() - centre);
    covariance += area_of(piece) / (3 * patch.area_m2) * flat * flat.transpose();
  }
  covariance.diagonal().array() += 1e-9 * covariance.trace();
  const Eigen::Matrix2d root = covariance.llt().matrixL();
  Eigen::Matrix<double, 2, 3> circle;
  circle << std::sqrt(2.0), -std::sqrt(0.5), -std::sqrt(0.5), 0, std::sqrt(1.5), -std::sqrt(1.5);
  const Eigen::Matrix3d points = (plane.transpose() * root * circle).colwise() + centre;
  for (Index i = 0; i < 3; ++i) patch.points_m.at(i) = {points(0, i), points(1, i), points(2, i)};
  const Eigen::Matrix3d slopes = circle.transpose() * root.triangularView<Eigen::Lower>().solve(plane);
  for (const Piece& piece : pieces) {
    const Eigen::Matrix3d of_points = ((slopes * (points_of(piece).colwise() - centre)).array() + 1) / 3;
    shares_.push_back({patches_.size(), piece.triangle,
                       (area_of(piece) / 3 * of_points * piece.gauss_points().transpose()).cast<float>()});
  }
  patches_.push_back(patch);
}

std::vector<ModeLanes> FacePatches::strengths(const std::vector<ModeLanes>& at_corners) const {
  std::vector<ModeLanes> sums(3 * patches_.size(), ModeLanes::Zero());
  for (const Share& share : shares_) {
    const ModeLanes* corner = &at_corners[3 * share.triangle];
    for (Index point = 0; point < 3; ++point) {
      sums[3 * share.patch + point] += share.weights_m2(point, 0) * corner[0] +
                                       share.weights_m2(point, 1) * corner[1] +
                                       share.weights_m2(point, 2) * corner[2];
    }
  }
  return sums;
}

}  // namespace chladni
