#include "solver/boundary/static_operators.hpp"

#include <algorithm>
#include <mutex>

namespace chladni {
namespace {

struct TestPoint {
  CornerShares place;
  double weight;
};

// Dunavant's rule of degree 4.
std::vector<TestPoint> test_rule() {
  std::vector<TestPoint> rule;
  for (const Vec2 orbit :
       {Vec2{0.445948490915965, 0.223381589678011}, {0.091576213509771, 0.109951743655322}}) {
    for (int corner = 0; corner < 3; ++corner) {
      rule.push_back({{orbit.x, orbit.x, orbit.x}, orbit.y});
      rule.back().place[corner] = 1 - 2 * orbit.x;
    }
  }
  return rule;
}

std::vector<SourceTriangle> source_triangles(const TriangleMesh& mesh) {
  std::vector<SourceTriangle> sources;
  for (std::size_t number = 0; number < mesh.triangles.size(); ++number) {
    const FlatTriangle facet = mesh.facet(number);
    const Vec3 normal = unit3(vector_area(facet));
    SourceTriangle source{.normal = as_floats(normal),
                          .centroid_m = as_floats(centroid_of(facet)),
                          .area_m2 = static_cast<float>(norm3(vector_area(facet))),
                          .number = static_cast<float>(number),
                          .nodes = mesh.triangles[number]};
    for (int i = 0; i < 3; ++i) {
      const Vec3 side_m = facet[(i + 1) % 3] - facet[i];
      source.corners_m[i] = as_floats(facet[i]);
      source.along[i] = as_floats(unit3(side_m));
      source.outward[i] = as_floats(cross3(unit3(side_m), normal));
      source.lengths_m[i] = static_cast<float>(norm3(side_m));
    }
    sources.push_back(source);
  }
  return sources;
}

// The integrals from one test point of each triangle in a batch.
class BatchIntegrals {
 public:
  BatchIntegrals(const BoundarySpace& space, std::span<const SourceTriangle> sources, std::size_t first,
                 const CornerShares& place, std::optional<double> mirror_z_m)
      : sums_(Eigen::MatrixXf::Zero(kBatchPoints, kStaticIntegrals * space.nodes())) {
    PointBatch batch;
    std::array<Vec3, kBatchPoints> points_m{};
    for (std::size_t lane = 0; lane < kBatchPoints; ++lane) {
      const std::size_t triangle = std::min(first + lane, sources.size() - 1);
      points_m[lane] = point_of(space.mesh().facet(triangle), place);
      set_point(batch, lane, as_floats(points_m[lane]), sources[triangle].normal, mirror_z_m);
      batch.triangle[lane] = mirror_z_m ? -1 : sources[triangle].number;
    }
    const WidestTriangles widest = add_static_integrals(batch, sources, sums_.data());
    if (mirror_z_m) return;
    // From a closed surface, the closed surfaces subtend -2 pi. But the coarse faces of a thin wall or a
    // narrow gap can pass through each other. Taking back the double layer's jump puts the point on the side
    // where it belongs.
    const Eigen::VectorXf angles = of(kDoubleLayer).leftCols(space.closed()).rowwise().sum();
    for (Index lane = 0; lane < kBatchPoints; ++lane) {
      if (sources[static_cast<std::size_t>(batch.triangle[lane])].nodes[0] >= space.closed()) continue;
      const double crossings = std::round(angles[lane] / (4 * pi) + 0.5);
      const int crossed = static_cast<int>(widest[crossings > 0 ? 0 : 1][lane]);
      if (crossings == 0 || crossed < 0) continue;
      const CornerShares nearest = nearest_place(space.mesh().facet(crossed), points_m[lane]);
      for (int i = 0; i < 3; ++i)
        of(kDoubleLayer)(lane, sources[crossed].nodes[i]) -=
            static_cast<float>(4 * pi * crossings * nearest[i]);
    }
  }

  using Table = Eigen::Matrix<float, kBatchPoints, Eigen::Dynamic>;
  using View = Eigen::Map<Table, 0, Eigen::OuterStride<kStaticIntegrals * kBatchPoints>>;
  // [lane][source node]
  View of(Index integral) { return {&sums_(0, integral), kBatchPoints, sums_.cols() / kStaticIntegrals}; }

 private:
  Eigen::MatrixXf sums_;
};

// Adds the columns of one batch of test triangles.
void add_batch(const BoundarySpace& space, std::span<const SourceTriangle> sources, std::size_t first,
               std::optional<double> mirror_z_m, StaticOperators& operators, std::mutex& mutex) {
  using Table = BatchIntegrals::Table;
  // The means over each triangle: [kind][corner] with a corner's function, and then the curl's components.
  std::vector<Table> means(12, Table::Zero(kBatchPoints, space.nodes()));
  for (const TestPoint& point : test_rule()) {
    BatchIntegrals integrals(space, sources, first, point.place, mirror_z_m);
    for (int i = 0; i < 3; ++i) {
      for (int kind = 0; kind < kSurfaceCurl; ++kind)
        means[3 * kind + i] += static_cast<float>(point.weight * point.place[i]) * integrals.of(kind);
      means[3 * kSurfaceCurl + i] += static_cast<float>(point.weight) * integrals.of(kSurfaceCurl + i);
    }
  }
  std::vector<Eigen::MatrixXf> columns;
  for (const Table& mean : means) columns.emplace_back(mean.transpose());
  const std::array<Eigen::MatrixXf*, 3> kinds{&operators.single, &operators.twofold, &operators.second_order};
  const std::lock_guard<std::mutex> lock(mutex);
  for (Index lane = 0; lane < kBatchPoints && first + lane < sources.size(); ++lane) {
    const SourceTriangle& test = sources[first + lane];
    for (int i = 0; i < 3; ++i) {
      for (int kind = 0; kind < kSurfaceCurl; ++kind)
        kinds[kind]->col(test.nodes[i]) += test.area_m2 * columns[3 * kind + i].col(lane);
      for (int axis = 0; axis < 3; ++axis) {
        // A curl is an axial vector, so a mirror reverses its components in the mirror's plane.
        const float half_side_m = (mirror_z_m && axis < 2 ? -0.5F : 0.5F) *
                                  (test.corners_m[(i + 1) % 3][axis] - test.corners_m[(i + 2) % 3][axis]);
        operators.hypersingular.col(test.nodes[i]) +=
            half_side_m * columns[3 * kSurfaceCurl + axis].col(lane);
      }
    }
  }
}

}  // namespace

void set_point(PointBatch& batch, std::size_t lane, const Vec3f& at_m, const Vec3f& normal,
               std::optional<double> mirror_z_m) {
  for (int axis = 0; axis < 3; ++axis) {
    batch.at_m[axis][lane] = at_m[axis];
    batch.normal[axis][lane] = normal[axis];
  }
  if (!mirror_z_m) return;
  batch.at_m[2][lane] = static_cast<float>(2 * *mirror_z_m - at_m[2]);
  batch.normal[2][lane] = -normal[2];
}

std::vector<std::optional<double>> mirrors_of(const BoundarySpace& space) {
  std::vector<std::optional<double>> mirrors(1);
  if (space.floor_z_m()) mirrors.push_back(space.floor_z_m());
  return mirrors;
}

StaticOperators::StaticOperators(const BoundarySpace& space, const Workers& workers) {
  single = twofold = hypersingular = second_order = Eigen::MatrixXf::Zero(space.nodes(), space.nodes());
  const std::vector<SourceTriangle> sources = source_triangles(space.mesh());
  std::mutex mutex;
  for (const std::optional<double>& mirror_z_m : mirrors_of(space)) {
    workers.for_each("", (sources.size() + kBatchPoints - 1) / kBatchPoints, [&](std::size_t batch) {
      add_batch(space, sources, batch * kBatchPoints, mirror_z_m, *this, mutex);
    });
    if (mirror_z_m || space.closed() == 0) continue;
    const auto seen = twofold.topLeftCorner(space.closed(), space.closed()).cast<double>();
    enclosure = seen.cwiseMax(0).sum() / -seen.sum();
  }
}

}  // namespace chladni
