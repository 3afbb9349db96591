#include "solver/plate/plate_system.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <map>
#include <stdexcept>

#include "solver/plate/edges.hpp"

namespace chladni {
namespace {

using FieldBasis = Eigen::Matrix<double, kFields, Eigen::Dynamic>;

struct NodeInertia {
  FieldMatrix mass = FieldMatrix::Zero();
  Eigen::Matrix<double, 3, kFields> surface =
      Eigen::Matrix<double, 3, kFields>::Zero();  // How the upper one moves.
  double top_m = 0;
};

std::vector<NodeInertia> lump_mass(const Plate& plate, const Mesh& mesh, const Surface& surface) {
  const QuadratureRule rule = lobatto_rule(surface.unit_nodes.size());
  const std::size_t across = rule.points.size();
  std::vector<NodeInertia> nodes(surface.nodes.size());
  for (std::size_t cell = 0; cell < surface.cells(); ++cell) {
    for (std::size_t k = 0; k < across * across; ++k) {
      const int node = surface.nodes_of(cell)[k];
      const Surface::Tangents axes =
          surface.tangents({cell, {rule.points[k % across], rule.points[k / across]}});
      const double area =
          rule.weights[k % across] * rule.weights[k / across] * std::abs(cross(axes.first, axes.second));
      for (const Layer& layer :
           layers_at(plate, mesh.regions[mesh.cells[cell].region], surface.nodes[node])) {
        const Eigen::Matrix<double, 6, kFields> motion = layer.motion();
        for (int axis = 0; axis < 3; ++axis) {
          Eigen::Matrix<double, 2, kFields> pair;
          pair << motion.row(axis), motion.row(3 + axis);
          nodes[node].mass +=
              pair.transpose().lazyProduct((area * layer.section.inertia).lazyProduct(pair).eval());
        }
        const double half = layer.section.thickness_m / 2;
        if (layer.centre_m + half > nodes[node].top_m) {
          nodes[node].top_m = layer.centre_m + half;
          nodes[node].surface = motion.topRows<3>() + half * motion.bottomRows<3>();
        }
      }
    }
  }
  return nodes;
}

// The fields that have mass, less one for each independent constraint, scaled and mixed to unit mass.
FieldBasis free_fields(const FieldMatrix& mass, const std::vector<FieldRow>& held) {
  FieldMatrix basis = (mass.diagonal().array() > 0).cast<double>().matrix().asDiagonal();
  for (const FieldRow& constraint : held) {
    const FieldRow violation = constraint.lazyProduct(basis);
    Index pivot = 0;
    // Both sides that meet at a node constrain it, with tangents that agree only to the mesher's tolerance.
    if (violation.cwiseAbs().maxCoeff(&pivot) < 1e-3) continue;
    basis -= (basis.col(pivot) * (violation / violation[pivot])).eval();
  }
  FieldBasis free(kFields, 0);
  for (int field = 0; field < kFields; ++field) {
    if (basis.col(field).isZero()) continue;
    // Gram-Schmidt in the inner product of the mass.
    Eigen::Matrix<double, kFields, 1> next = basis.col(field);
    for (Index i = 0; i < free.cols(); ++i) next -= free.col(i).dot(mass.lazyProduct(next)) * free.col(i);
    free.conservativeResize(Eigen::NoChange, free.cols() + 1);
    free.rightCols<1>() = next / std::sqrt(next.dot(mass.lazyProduct(next)));
  }
  return free;
}

// From a node's share of a layer's motion to the layer's strains, weighted by `root`. On a shallow arch, a
// deflection stretches the layer by its slope times the arch's (Marguerre).
Eigen::Matrix<double, kStrains, 6> weighted_strains(const SectionMatrix& root, const ShapeSample& shape,
                                                    Vec2 arch) {
  const auto [dx, dy] = shape.gradient;
  Eigen::Matrix<double, kStrains, 6> strains;
  for (const int order : {kMembrane, kCurvature}) {
    strains.col(order) = dx * root.col(order) + dy * root.col(order + 2);
    strains.col(order + 1) = dy * root.col(order + 1) + dx * root.col(order + 2);
  }
  strains.col(2) =
      dx * root.col(kShear) + dy * root.col(kShear + 1) + arch.x * strains.col(0) + arch.y * strains.col(1);
  strains.col(3) += shape.shear_of_x.x * root.col(kShear) + shape.shear_of_x.y * root.col(kShear + 1);
  strains.col(4) += shape.shear_of_y.x * root.col(kShear) + shape.shear_of_y.y * root.col(kShear + 1);
  strains.col(5) = dx * root.col(kWarp) + dy * root.col(kWarp + 1) + shape.value * root.col(kStretch);
  return strains;
}

CellBlock pack(const std::vector<int>& unknowns, const MatrixXd& matrix) {
  if (!matrix.allFinite()) throw std::runtime_error("the stiffness of a cell is not finite");
  CellBlock block{unknowns, {}};
  block.lower.reserve(unknowns.size() * (unknowns.size() + 1) / 2);
  for (Index j = 0; j < matrix.cols(); ++j) {
    block.lower.insert(block.lower.end(), &matrix(j, j), &matrix(j, j) + (matrix.rows() - j));
  }
  return block;
}

// Writes the cell's own entries of `system.stiffness` and `system.bar_stiffness`.
void assemble_cell(const Plate& plate, const Region& region, const ElementSpace& space, std::size_t cell,
                   PlateSystem& system) {
  const std::span<const int> nodes = system.surface.nodes_of(cell);
  std::vector<int> unknowns;
  for (const int node : nodes) {
    for (int i = 0; i < system.nodes[node].fields.cols(); ++i)
      unknowns.push_back(system.nodes[node].first + i);
  }
  const CellSamples samples = space.sample(cell);
  const Index size = std::ssize(unknowns);
  const Index points = std::ssize(samples.points);
  const Polyline arch = arch_slopes(plate, system.surface, cell, samples);
  std::vector<std::vector<Layer>> layers;
  for (const Vec2 point : samples.points) layers.push_back(layers_at(plate, region, point));

  // K is the sum over the layers of S' S, where S holds the strains at every point times the root of the
  // section.
  MatrixXd stiffness = MatrixXd::Zero(size, size);
  const std::vector<const Material*> materials = plate.materials();
  std::map<std::size_t, MatrixXd> of_material;
  MatrixXd strains(kStrains * points, size);
  for (std::size_t level = 0; level < layers.front().size(); ++level) {
    for (Index q = 0; q < points; ++q) {
      const Layer& layer = layers[q][level];
      const SectionMatrix root = (samples.areas[q] * layer.section.stiffness).llt().matrixU();
      const Eigen::Matrix<double, 6, kFields> motion = layer.motion();
      Index column = 0;
      for (std::size_t k = 0; k < nodes.size(); ++k) {
        const Eigen::Matrix<double, kStrains, 6> of_motion =
            weighted_strains(root, samples.shapes[q * nodes.size() + k], arch[q]);
        const FieldBasis& fields = system.nodes[nodes[k]].fields;
        for (Index i = 0; i < fields.cols(); ++i) {
          const Eigen::Matrix<double, 6, 1> moved = motion.lazyProduct(fields.col(i));
          strains.block<kStrains, 1>(kStrains * q, column++) = of_motion.lazyProduct(moved);
        }
      }
    }
    stiffness.selfadjointView<Eigen::Lower>().rankUpdate(strains.transpose());
    const std::size_t material =
        std::ranges::find(materials, layers[0][level].material->name, &Material::name) - materials.begin();
    if (material > 0) {
      MatrixXd& part = of_material.try_emplace(material, MatrixXd::Zero(size, size)).first->second;
      part.selfadjointView<Eigen::Lower>().rankUpdate(strains.transpose());
    }
  }
  system.stiffness.cells[cell] = pack(unknowns, stiffness);
  for (const auto& [material, part] : of_material)
    system.bar_stiffness[material - 1].cells[cell] = pack(unknowns, part);
}

// Each node's springs go into the first cell that holds it.
void add_springs(Supports supports, PlateSystem& system) {
  for (std::size_t cell = 0; cell < system.surface.cells(); ++cell) {
    CellBlock& block = system.stiffness.cells[cell];
    const std::size_t size = block.unknowns.size();
    std::size_t column = 0;
    for (const int node : system.surface.nodes_of(cell)) {
      const FieldBasis& fields = system.nodes[node].fields;
      const Supports::node_type support = supports.extract(node);
      for (Index j = 0; j < fields.cols(); ++j, ++column) {
        const std::size_t diagonal = column * (2 * size - column + 1) / 2;
        for (Index i = j; support && i < fields.cols(); ++i) {
          block.lower[diagonal + i - j] +=
              fields.col(i).dot(support.mapped().springs.lazyProduct(fields.col(j)));
        }
      }
    }
  }
}

}  // namespace

Polyline arch_slopes(const Plate& plate, const Surface& surface, std::size_t cell,
                     const CellSamples& samples) {
  const std::span<const int> nodes = surface.nodes_of(cell);
  Polyline slopes(samples.points.size());
  for (std::size_t k = 0; k < nodes.size() && !plate.arching.is_flat(); ++k) {
    const double height_m = plate.arching.at(surface.nodes[nodes[k]]);
    for (std::size_t q = 0; q < slopes.size(); ++q)
      slopes[q] = slopes[q] + height_m * samples.shapes[q * nodes.size() + k].gradient;
  }
  return slopes;
}

PlateSystem assemble_plate(const Plate& plate, const Mesh& mesh, int degree, const Workers& workers) {
  const ElementSpace space(mesh, degree);
  const Supports supports = edge_supports(plate, mesh, space);
  PlateSystem system;
  system.surface = space.surface();
  system.rigid_modes = count_rigid_modes(supports, system.surface, plate.arching);

  int size = 0;
  for (const NodeInertia& inertia : lump_mass(plate, mesh, system.surface)) {
    const int node = static_cast<int>(system.nodes.size());
    const FieldBasis fields =
        free_fields(inertia.mass, supports.contains(node) ? supports.at(node).held : std::vector<FieldRow>{});
    system.nodes.push_back({size, fields, inertia.mass.lazyProduct(fields), inertia.mass(kW, kW),
                            inertia.surface.row(2).lazyProduct(fields),
                            inertia.surface.topRows<2>().lazyProduct(fields)});
    system.mass_kg += inertia.mass(kW, kW);
    size += static_cast<int>(fields.cols());
  }
  system.stiffness = {static_cast<std::size_t>(size), std::vector<CellBlock>(mesh.cells.size())};
  system.bar_stiffness.assign(plate.materials().size() - 1, system.stiffness);
  workers.for_each("assembling", mesh.cells.size(), [&](std::size_t cell) {
    assemble_cell(plate, mesh.regions[mesh.cells[cell].region], space, cell, system);
  });
  add_springs(supports, system);
  return system;
}

}  // namespace chladni
