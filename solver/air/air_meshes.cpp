#include "solver/air/air_meshes.hpp"

#include <fmt/format.h>

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <deque>

#include "body/shapes.hpp"
#include "chladni/database.hpp"
#include "solver/boundary/projection.hpp"

namespace chladni {
namespace {

// The nodes of each mesh. The first is only for a lone sheet, which has one face to mesh in place of two.
constexpr std::array<double, 6> kMeshNodes{270, 500, 900, 1500, 2400, 3600};
// Rayleigh's integral soon serves a convex body. It serves later for a sheet, whose edges radiate, and for a
// lid; and latest for a hollow.
constexpr double kMostNodesIfConvex = 900;
constexpr double kMostNodesIfThin = 1500;
constexpr double kMostSweptNodes = 1500;
constexpr std::size_t kMostDearModes = 64;  // On the finest mesh, where each takes seconds.
constexpr double kMostWavesAcross = 150;    // Each adds four factorisations to a sweep.
constexpr Index kMostUnknowns = 5000;
constexpr double kHollowEnclosure = 0.15;

// Elements to a wavelength.
constexpr double kWantedSides = 6;
constexpr double kSidesIfHollow = 8;
constexpr double kFewSides = 4;
constexpr double kFewestSides = 3.1;
constexpr double kNodesPerMode = 10;

// The pressure rises from a sheet's rim as the root of the distance, so the elements there are narrow.
TriangleMesh graded_to_rim(const TriangleMesh& sheet) {
  constexpr double kNarrowShare = 0.2;
  EditableMesh mesh(sheet);
  std::vector<bool> rim = mesh.rim();
  for (const NodePair& edge : mesh.edges()) {
    if (rim[edge.first] && rim[edge.second] && mesh.triangles_at(edge) > 1) mesh.split(edge, 0.5);
  }
  rim = mesh.rim();
  for (const NodePair& edge : mesh.edges()) {
    if (rim[edge.first] != rim[edge.second])
      mesh.split(edge, rim[edge.first] ? kNarrowShare : 1 - kNarrowShare);
  }
  return {mesh.nodes_m, mesh.triangles};
}

// A body or a lid, with a share of the nodes of each mesh.
struct CoarsePart {
  CoarsePart(const TriangleMesh& fine, double share, bool is_thin, std::span<const double> all_nodes)
      : pieces(fine) {
    std::vector<std::size_t> counts;
    for (const double nodes : all_nodes) counts.push_back(static_cast<std::size_t>(share * nodes));
    pieces.split_longer_than(1.2 * even_side_m(fine.area_m2(), share * all_nodes.back()));
    meshes = coarsen(pieces, counts);
    for (CoarseMesh& coarse : meshes) {
      if (is_thin) coarse.mesh = graded_to_rim(coarse.mesh);
    }
  }

  EditableMesh pieces;
  std::vector<CoarseMesh> meshes;
};

// Carries the modes to one mesh.
class MotionCarrier {
 public:
  MotionCarrier(const TriangleMesh& fine, const EditableMesh& pieces, const CoarseMesh& coarse)
      : projection_(fine, pieces, coarse), gram_(gram_matrix(coarse.mesh)) {}

  void carry(std::size_t mode, const std::vector<float>& shape, double square, AirMesh& mesh) const {
    const VectorXd moments = projection_.moments(shape);
    const VectorXd nodal = gram_.solve(moments);
    const Index column = static_cast<Index>(mode);
    for (Index node = 0; node < moments.size(); ++node) {
      if (const Index row = mesh.space.number(node); row < mesh.space.unknowns())
        mesh.motion.moments(row, column) = static_cast<float>(moments[node]);
    }
    mesh.motion.nodal.col(column) = nodal.head(mesh.space.closed()).cast<float>();
    const double sides = mesh.space.closed() > 0 ? 1 : 2;
    mesh.missed_square[mode] = std::max(0.0, square - sides * nodal.dot(moments));
  }

 private:
  Projection projection_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> gram_;
};

// Sets each mesh's motion, and returns the integrals of the shapes' squares.
std::vector<double> carry_modes(const RadiatingSurface& surface, const TriangleMesh& fine,
                                const CoarsePart& body, const Workers& workers,
                                std::vector<AirMesh>& meshes) {
  std::vector<double> squares(surface.frequency_hz.size());
  std::vector<std::optional<MotionCarrier>> carriers(meshes.size());
  workers.for_each("", meshes.size(), [&](std::size_t i) {
    carriers[i].emplace(fine, body.pieces, body.meshes[i]);
    meshes[i].motion = {Eigen::MatrixXf::Zero(meshes[i].space.closed(), std::ssize(squares)),
                        Eigen::MatrixXf::Zero(meshes[i].space.unknowns(), std::ssize(squares))};
    meshes[i].missed_square.resize(squares.size());
  });
  std::vector<double> wetted_m2;
  for (std::size_t i = 0; i < fine.triangles.size(); ++i)
    wetted_m2.push_back((surface.is_thin ? 2 : 1) * norm3(vector_area(fine.facet(i))));
  workers.for_each("meshing the air", squares.size(), [&](std::size_t mode) {
    const std::vector<float> shape = surface.normal_shape(mode);
    double square = 0;
    for (std::size_t i = 0; i < wetted_m2.size(); ++i) {
      const Eigen::Vector3d corners = Eigen::Vector3f(&shape[3 * i]).cast<double>();
      square += wetted_m2[i] / 12 * (corners.squaredNorm() + corners.sum() * corners.sum());
    }
    squares[mode] = square;
    for (std::size_t i = 0; i < meshes.size(); ++i) carriers[i]->carry(mode, shape, square, meshes[i]);
  });
  return squares;
}

double greatest_width_m(const std::vector<Vec3>& points_m, std::optional<double> floor_z_m) {
  double widest_m2 = 0;
  for (Vec3 from : points_m) {
    if (floor_z_m) from[2] = 2 * *floor_z_m - from[2];
    for (const Vec3& to : points_m) widest_m2 = std::max(widest_m2, dot(to - from, to - from));
  }
  return std::sqrt(widest_m2);
}

// The coarse shapes of a body and its lid together.
class CoarseScene {
 public:
  CoarseScene(const TriangleMesh& fine, bool is_thin, const Air& air, const std::vector<double>& frequency_hz)
      : is_thin_(is_thin),
        lid_mesh_(air.lid ? polygon_mesh(air.lid->corners_m) : TriangleMesh{}),
        lid_share_(lid_mesh_.triangles.empty()
                       ? 0
                       : std::clamp(lid_mesh_.area_m2() / (lid_mesh_.area_m2() + fine.area_m2()), 0.1, 0.5)),
        area_m2_(std::max(fine.area_m2() / (1 - lid_share_), lid_mesh_.area_m2() / (lid_share_ + 1e-300))),
        nodes_(nodes_for(frequency_hz, air)),
        body_(fine, 1 - lid_share_, is_thin, nodes_) {
    if (lid_share_ > 0) lid_.emplace(lid_mesh_, lid_share_, true, nodes_);
  }

  [[nodiscard]] const CoarsePart& body() const { return body_; }
  [[nodiscard]] std::size_t levels() const { return nodes_.size(); }
  [[nodiscard]] double nodes(std::size_t level) const { return nodes_[level]; }
  [[nodiscard]] bool has_sheet() const { return is_thin_ || lid_; }
  [[nodiscard]] double side_m(std::size_t level) const { return even_side_m(area_m2_, nodes_[level]); }
  // Whether so many nodes give so many elements to a metre, and resolve the shape of a mode that has `rank`
  // modes below it.
  [[nodiscard]] bool serves(double nodes, double sides_per_m, std::size_t rank) const {
    return sides_per_m * even_side_m(area_m2_, nodes) <= 1 &&
           kNodesPerMode * static_cast<double>(rank) <= nodes;
  }
  [[nodiscard]] Index closed(std::size_t level) const {
    return is_thin_ ? 0 : std::ssize(body_.meshes[level].mesh.nodes_m);
  }
  [[nodiscard]] TriangleMesh mesh(std::size_t level) const {
    TriangleMesh whole = body_.meshes[level].mesh;
    if (lid_) whole.append(lid_->meshes[level].mesh);
    return whole;
  }

 private:
  // Up to the first mesh that serves all the modes, and at least two, which a hollow needs.
  [[nodiscard]] std::vector<double> nodes_for(const std::vector<double>& frequency_hz, const Air& air) const {
    const double sides_per_m =
        (is_thin_ ? kWantedSides : kSidesIfHollow) * std::ranges::max(frequency_hz) / air.sound_speed;
    std::vector<double> all;
    for (const double nodes : std::span(kMeshNodes).subspan(is_thin_ && !air.lid ? 0 : 1)) {
      all.push_back(nodes);
      if (all.size() > 1 && serves(nodes, sides_per_m, frequency_hz.size())) break;
    }
    return all;
  }

  bool is_thin_;
  TriangleMesh lid_mesh_;
  double lid_share_;
  double area_m2_;  // What all the nodes would cover, at the spacing of the sparser part.
  std::vector<double> nodes_;
  CoarsePart body_;
  std::optional<CoarsePart> lid_;
};

// Air without viscosity cannot be squeezed out of a gap that closes, and the elements cannot resolve one that
// nearly does.
std::optional<double> floor_with_gap(const CoarseScene& scene, const Air& air,
                                     std::vector<std::string>& caveats) {
  constexpr double kLeastGapSides = 0.05;
  if (!air.floor_z_m) return {};
  double lowest_m = HUGE_VAL;
  for (std::size_t level = 0; level < scene.levels(); ++level)
    lowest_m = std::min(lowest_m, scene.mesh(level).bounds_m()[0][2]);
  const double floor_z_m = lowest_m - kLeastGapSides * scene.side_m(0);
  if (floor_z_m >= *air.floor_z_m) return air.floor_z_m;
  caveats.push_back(
      fmt::format("The gap to the floor is too narrow for the boundary elements, so they take the "
                  "floor as {:.2g} mm lower.",
                  1000 * (*air.floor_z_m - floor_z_m)));
  return floor_z_m;
}

}  // namespace

double Crossover::share(double frequency_hz) const {
  if (frequency_hz >= to_hz) return 0;
  return frequency_hz <= from_hz ? 1 : (1 + std::cos(pi * (frequency_hz - from_hz) / (to_hz - from_hz))) / 2;
}

AirMeshes::AirMeshes(const RadiatingSurface& surface, const Air& air, const Workers& workers)
    : for_mode_(surface.frequency_hz.size()) {
  workers.report("meshing the air");
  const TriangleMesh fine{surface.nodes_m, surface.triangles};
  const CoarseScene scene(fine, surface.is_thin, air, surface.frequency_hz);
  const std::optional<double> floor_z_m = floor_with_gap(scene, air, caveats_);
  span_m_ = greatest_width_m(scene.mesh(0).nodes_m, {});
  span_with_image_m_ = std::max(span_m_, greatest_width_m(scene.mesh(0).nodes_m, floor_z_m));
  std::deque<std::size_t> waiting;
  for (const std::size_t mode : ascending(surface.frequency_hz)) waiting.push_back(mode);
  const double top_hz = std::ranges::max(surface.frequency_hz);
  for (std::size_t level = 0; level < scene.levels() && !waiting.empty(); ++level) {
    const double nodes = scene.nodes(level);
    if (nodes > (scene.has_sheet() ? kMostNodesIfThin : kMostNodesIfConvex) && !is_hollow_) break;
    if (nodes == kMeshNodes.back() && waiting.size() > kMostDearModes) break;
    BoundarySpace space(scene.mesh(level), scene.closed(level), floor_z_m);
    if (space.unknowns() > kMostUnknowns || space.unknowns() == 0) break;
    StaticOperators operators(space, workers);
    if (nodes <= kMostSweptNodes && (is_hollow_ || air.lid) && top_hz > crossover().from_hz)
      finest_swept_ = level;
    if (level == 0) is_hollow_ = operators.enclosure > kHollowEnclosure;
    const double side_hz = air.sound_speed / scene.side_m(level);
    const double to_hz = std::min({side_hz / kFewestSides, kHighestRadiatedHz * kFewSides / kFewestSides,
                                   kMostWavesAcross * air.sound_speed / span_m_});
    meshes_.push_back({std::move(space), std::move(operators), scene.side_m(level),
                       Crossover{to_hz * kFewestSides / kFewSides, to_hz}});
    for (const std::size_t mode : waiting) for_mode_[mode] = level;
    // A hollow has two faces to each wall, and too few elements on them let its modes leak.
    if (level == 0 && is_hollow_) continue;
    const double sides_s_per_m = (is_hollow_ ? kSidesIfHollow : kWantedSides) / air.sound_speed;
    while (!waiting.empty() && scene.serves(nodes, sides_s_per_m * surface.frequency_hz[waiting.front()],
                                            for_mode_.size() - waiting.size()))
      waiting.pop_front();
  }
  squares_ = carry_modes(surface, fine, scene.body(), workers, meshes_);
}

Workers workers_for(const AirMesh& mesh, Workers workers) {
  const double bytes = 16 * std::pow(mesh.space.unknowns(), 2);
  workers.threads =
      static_cast<int>(std::clamp(usable_memory_bytes() / 4 / bytes, 1.0, 1.0 * workers.threads));
  return workers;
}

}  // namespace chladni
