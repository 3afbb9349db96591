#include "solver/plate/sensitivity.hpp"

#include <algorithm>

namespace chladni {
namespace {

// What a mode does at a point: its fields, their slopes along x and y, and each layer's tied tilt.
enum Kinematic : Index {
  kValue = 0,
  kAlongX = kFields,
  kAlongY = 2 * kFields,
  kTied = 3 * kFields,
  kKinematics = kTied + 6
};

// [pair][kinematic] by [point]
MatrixXd kinematics(const PlateSystem& system, std::size_t cell, const CellSamples& samples,
                    const MatrixXd& vectors) {
  const std::span<const int> nodes = system.surface.nodes_of(cell);
  const Index pairs = vectors.cols();
  const Index count = std::ssize(nodes);
  MatrixXd fields(pairs * kFields, count);
  for (Index k = 0; k < count; ++k) {
    const NodeUnknowns& node = system.nodes[nodes[k]];
    multiply(vectors.middleRows(node.first, node.fields.cols()).transpose(), node.fields.transpose(), 0,
             Eigen::Map<MatrixXd>(&fields(0, k), pairs, kFields));
  }
  std::array<MatrixXd, 7> weights;
  weights.fill(MatrixXd(count, std::ssize(samples.points)));
  for (Index i = 0; i < weights[0].size(); ++i) {
    const auto& [value, gradient, of_x, of_y] = samples.shapes[i];
    const std::array<double, 7> all{value, gradient.x, gradient.y, of_x.x, of_x.y, of_y.x, of_y.y};
    for (std::size_t kind = 0; kind < all.size(); ++kind) weights.at(kind)(i) = all.at(kind);
  }
  MatrixXd out(pairs * kKinematics, weights[0].cols());
  for (Index kind = 0; kind < 3; ++kind)
    multiply(fields, weights.at(kind), 0, out.middleRows(kind * kFields * pairs, kFields * pairs));
  for (Index tied = 0; tied < 6; ++tied) {
    const Index tilt_x = kPanelTiltX + tied / 2 * 2;
    for (Index axis = 0; axis < 2; ++axis) {
      multiply(fields.middleRows((tilt_x + axis) * pairs, pairs), weights.at(3 + 2 * axis + tied % 2),
               static_cast<double>(axis), out.middleRows((kTied + tied) * pairs, pairs));
    }
  }
  return out;
}

// The layers' energies at a point, as forms in the kinematics.
class PointEnergy {
 public:
  // The layers of the point before serve again if the plate is no different here.
  void move_to(const Plate& plate, const Region& region, Vec2 point, Vec2 arch) {
    std::vector<double> sizes{plate.thickness.at(point), arch.x, arch.y};
    for (const Cover& cover : region)
      sizes.insert(sizes.end(),
                   {static_cast<double>(cover.bar), cover.grain_rad, plate.bars[cover.bar].height_at(point)});
    if (sizes == sizes_) return;
    sizes_ = sizes;
    layers_ = layers_at(plate, region, point);
    terms_.setZero(kKinematics, kTerms * std::ssize(layers_));
    for (std::size_t i = 0; i < layers_.size(); ++i)
      add_terms(layers_[i], kTerms * static_cast<Index>(i), arch);
  }

  // Twice the strain energy, less the eigenvalue times the mass, for a unit area.
  [[nodiscard]] VectorXd balance(const Eigen::Map<const MatrixXd>& kinematics, const VectorXd& eigenvalues) {
    values_.resize(kinematics.rows(), terms_.cols());
    multiply(kinematics, terms_, 0, values_);
    Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(kinematics.rows());
    for (std::size_t i = 0; i < layers_.size(); ++i) {
      const Index first = kTerms * static_cast<Index>(i);
      const Section& section = layers_[i].section;
      stresses_.resize(values_.rows(), kStrains);
      multiply(values_.middleCols(first, kStrains), section.stiffness, 0, stresses_);
      for (Index k = 0; k < kStrains; ++k) sum += stresses_.col(k).array() * values_.col(first + k).array();
      for (Index mean = first + kStrains; mean < first + kStrains + 3; ++mean) {
        sum -= eigenvalues.array() *
               (values_.col(mean).array() * (section.inertia(0, 0) * values_.col(mean).array() +
                                             2 * section.inertia(0, 1) * values_.col(mean + 3).array()) +
                section.inertia(1, 1) * values_.col(mean + 3).array().square());
      }
    }
    return sum;
  }

 private:
  static constexpr Index kTerms = kStrains + 6;  // A layer's strains, and its motion.

  void add_terms(const Layer& layer, Index first, Vec2 arch) {
    const Eigen::Matrix<double, 6, kFields> motion = layer.motion();
    const auto add = [&](Index term, Index kinematic, Index row, double factor = 1) {
      terms_.block<kFields, 1>(kinematic, first + term) += factor * motion.row(row).transpose();
    };
    for (const Index order : {kMembrane, kCurvature}) {
      add(order, kAlongX, order);
      add(order + 1, kAlongY, order + 1);
      add(order + 2, kAlongY, order);
      add(order + 2, kAlongX, order + 1);
    }
    for (Index axis = 0; axis < 2; ++axis) {
      add(kShear + axis, axis == 0 ? kAlongX : kAlongY, 2);
      add(kWarp + axis, axis == 0 ? kAlongX : kAlongY, 5);
      terms_(kTied + static_cast<Index>(layer.tilt_x - kPanelTiltX) + axis, first + kShear + axis) = 1;
    }
    add(kMembrane, kAlongX, 2, arch.x);
    add(kMembrane + 1, kAlongY, 2, arch.y);
    add(kMembrane + 2, kAlongY, 2, arch.x);
    add(kMembrane + 2, kAlongX, 2, arch.y);
    add(kStretch, kValue, 5);
    for (Index row = 0; row < 6; ++row) add(kStrains + row, kValue, row);
  }

  std::vector<double> sizes_;
  std::vector<Layer> layers_;
  MatrixXd terms_;
  MatrixXd values_;
  MatrixXd stresses_;
};

}  // namespace

Sensitivity::Sensitivity(const Plate& plate, std::span<const Plate> variants, const Mesh& mesh,
                         const PlateSystem& system)
    : plate_(plate),
      variants_(variants),
      mesh_(mesh),
      system_(system),
      space_(mesh, system.surface.degree),
      layer_m_(1e-5 * plate.thickness.thinnest_m()),
      thinned_(plate) {
  constexpr double kEnoughPatches = 6000;
  thinned_.thickness = plate.thickness.thinned(layer_m_);
  const std::size_t cells = mesh.cells.size();
  patches_across_ = std::clamp<std::size_t>(
      static_cast<std::size_t>(std::sqrt(kEnoughPatches / static_cast<double>(cells))), 1,
      system.surface.unit_nodes.size());
  patches_.centres.resize(cells * patches_across_ * patches_across_);
  patches_.areas_m2.resize(patches_.size());
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const CellSamples samples = space_.sample(cell);
    for (std::size_t point = 0; point < samples.points.size(); ++point) {
      const std::size_t patch = patch_of(cell, point);
      patches_.areas_m2[patch] += samples.areas[point];
      patches_.centres[patch] = mix(patches_.centres[patch], samples.points[point],
                                    samples.areas[point] / patches_.areas_m2[patch]);
    }
  }
}

std::size_t Sensitivity::patch_of(std::size_t cell, std::size_t point) const {
  const std::size_t across = system_.surface.unit_nodes.size();
  const auto part = [&](std::size_t index) { return (2 * index + 1) * patches_across_ / (2 * across); };
  return (cell * patches_across_ + part(point / across)) * patches_across_ + part(point % across);
}

Sensitivity::Changes Sensitivity::changes(const Eigenpairs& pairs) const {
  const Index count = pairs.values.size();
  Changes changes{MatrixXd::Zero(count, std::ssize(patches_.centres)),
                  MatrixXd::Zero(count, std::ssize(variants_))};
  std::vector<PointEnergy> energies(2 + variants_.size());
  for (std::size_t cell = 0; cell < mesh_.cells.size() && count > 0; ++cell) {
    const CellSamples samples = space_.sample(cell);
    const MatrixXd at_points = kinematics(system_, cell, samples, pairs.vectors);
    std::vector<Polyline> arches(2, arch_slopes(plate_, system_.surface, cell, samples));
    for (const Plate& variant : variants_)
      arches.push_back(arch_slopes(variant, system_.surface, cell, samples));
    for (std::size_t point = 0; point < samples.points.size(); ++point) {
      const auto balance = [&](std::size_t which, const Plate& plate) -> VectorXd {
        energies[which].move_to(plate, mesh_.regions[mesh_.cells[cell].region], samples.points[point],
                                arches[which][point]);
        return samples.areas[point] *
               energies[which].balance({&at_points(0, static_cast<Index>(point)), count, kKinematics},
                                       pairs.values);
      };
      const VectorXd before = balance(0, plate_);
      changes.of_removal.col(static_cast<Index>(patch_of(cell, point))) +=
          (balance(1, thinned_) - before) / layer_m_;
      for (std::size_t i = 0; i < variants_.size(); ++i)
        changes.of_variants.col(static_cast<Index>(i)) += balance(2 + i, variants_[i]) - before;
    }
  }
  return changes;
}

}  // namespace chladni
