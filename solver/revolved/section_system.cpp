#include "solver/revolved/section_system.hpp"

#include <Eigen/LU>
#include <algorithm>

namespace chladni {
namespace {

enum Strain { kRadial, kHoop, kAxial, kRZ, kRTheta, kThetaZ, kStrains };

MatrixXd elasticity(const Solid& solid, double grain_rad) {
  const bool along_hoop = std::abs(std::cos(grain_rad)) > 0.5;
  const Strain l = along_hoop ? kHoop : kAxial;
  const Strain r = along_hoop ? kAxial : kHoop;
  Eigen::Matrix3d compliance;
  compliance(l, l) = 1 / solid.E_L;
  compliance(r, r) = 1 / solid.E_R;
  compliance(kRadial, kRadial) = 1 / solid.E_T;
  compliance(l, r) = compliance(r, l) = -solid.nu_LR / solid.E_L;
  compliance(l, kRadial) = compliance(kRadial, l) = -solid.nu_LT / solid.E_L;
  compliance(r, kRadial) = compliance(kRadial, r) = -solid.nu_RT / solid.E_R;
  MatrixXd stiffness = MatrixXd::Zero(kStrains, kStrains);
  stiffness.topLeftCorner<3, 3>() = compliance.inverse();
  stiffness(kThetaZ, kThetaZ) = solid.G_LR;
  stiffness(kRTheta, kRTheta) = along_hoop ? solid.G_LT : solid.G_RT;
  stiffness(kRZ, kRZ) = along_hoop ? solid.G_RT : solid.G_LT;
  return stiffness;
}

// A hoop grips a band of the shell. On a line, its mass and its stiffness would meet no resistance.
// Returns each node's share, [cell][node].
std::vector<double> rim_shares(const Surface& section, Vec2 rim, double thickness_m) {
  const double reach_m = std::max(2 * thickness_m, rim.x / 8);
  std::vector<double> shares;
  double total = 0;
  for (std::size_t cell = 0; cell < section.cells(); ++cell) {
    const std::vector<double> volumes = nodal_volumes(section, cell);
    for (std::size_t i = 0; i < volumes.size(); ++i) {
      const double distance = std::min(1.0, norm(section.nodes[section.nodes_of(cell)[i]] - rim) / reach_m);
      total += shares.emplace_back(volumes[i] * std::pow(1 - distance * distance, 3));
    }
  }
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace

// The strains are (plain + m * turning) times the displacements.
std::array<MatrixXd, 3> cell_terms(const CellSamples& samples, const Solid& solid, double grain_rad) {
  const MatrixXd stiffness = elasticity(solid, grain_rad);
  const Index points = std::ssize(samples.points);
  const Index nodes = std::ssize(samples.shapes) / points;
  MatrixXd plain = MatrixXd::Zero(kStrains * points, 3 * nodes);
  MatrixXd turning = plain;
  MatrixXd plain_stress = plain;
  MatrixXd turning_stress = plain;
  for (Index point = 0; point < points; ++point) {
    const Index row = kStrains * point;
    const double r = samples.points[point].x;
    for (Index node = 0; node < nodes; ++node) {
      const ShapeSample& shape = samples.shapes[point * nodes + node];
      const Index u = 3 * node;
      const Index v = u + 1;
      const Index w = u + 2;
      plain(row + kRadial, u) = plain(row + kRZ, w) = shape.gradient.x;
      plain(row + kAxial, w) = plain(row + kRZ, u) = plain(row + kThetaZ, v) = shape.gradient.y;
      plain(row + kHoop, u) = turning(row + kHoop, v) = shape.value / r;
      plain(row + kRTheta, v) = shape.gradient.x - shape.value / r;
      turning(row + kRTheta, u) = turning(row + kThetaZ, w) = -shape.value / r;
    }
    const MatrixXd weighted = samples.areas[point] * r * stiffness;
    plain_stress.middleRows(row, kStrains).noalias() = weighted * plain.middleRows(row, kStrains);
    turning_stress.middleRows(row, kStrains).noalias() = weighted * turning.middleRows(row, kStrains);
  }
  const MatrixXd mixed = plain.transpose() * turning_stress;
  return {plain.transpose() * plain_stress, mixed + mixed.transpose(), turning.transpose() * turning_stress};
}

const Ply& ply_of(const Revolved& body, const Mesh& mesh, std::size_t cell) {
  const Region& region = mesh.regions[mesh.cells[cell].region];
  return body.material.plies[region.empty() ? 0 : region.front().bar];
}

std::vector<double> nodal_volumes(const Surface& section, std::size_t cell) {
  const std::vector<double> weights = lobatto_rule(section.unit_nodes.size()).weights;
  const std::size_t across = weights.size();
  // Nodes on the axis have no volume, and are given a little so that the mass matrix can be inverted.
  const double least_r = 1e-4 * section.position({cell, {0.5, 0.5}}).x;
  std::vector<double> volumes;
  for (std::size_t node = 0; node < across * across; ++node) {
    const Surface::Place place{cell, {section.unit_nodes[node % across], section.unit_nodes[node / across]}};
    const Surface::Tangents axes = section.tangents(place);
    volumes.push_back(weights[node % across] * weights[node / across] *
                      std::abs(cross(axes.first, axes.second)) *
                      std::max(section.position(place).x, least_r));
  }
  return volumes;
}

void add_cell(const MatrixXd& matrix, const std::vector<int>& places, HarmonicSystem& system) {
  CellBlock block;
  std::vector<Index> own(places.size(), -1);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const int unknown = system.unknown[places[i]];
    if (unknown < 0) continue;
    // Only the two components of one node ever share an unknown.
    if (block.unknowns.empty() || block.unknowns.back() != unknown) block.unknowns.push_back(unknown);
    own[i] = std::ssize(block.unknowns) - 1;
  }
  const Index size = std::ssize(block.unknowns);
  block.lower.resize(size * (size + 1) / 2);
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index i = 0; i < matrix.rows() && own[j] >= 0; ++i) {
      if (own[i] < own[j]) continue;
      block.lower[own[j] * (2 * size - own[j] - 1) / 2 + own[i]] +=
          system.factor[places[i]] * matrix(i, j) * system.factor[places[j]];
    }
  }
  if (size > 0) system.stiffness.cells.push_back(std::move(block));
}

SectionSystem::SectionSystem(const Revolved& body, const Mesh& mesh, int degree)
    : body_(body), space_(mesh, degree), mass_(space_.surface().nodes.size()), held_(mass_.size()) {
  const Surface& section = space_.surface();
  for (std::size_t cell = 0; cell < section.cells(); ++cell) {
    const Ply& ply = ply_of(body, mesh, cell);
    terms_.push_back(cell_terms(space_.sample(cell), ply.solid, body.grain_rad + ply.angle_rad));
    const std::vector<double> volumes = nodal_volumes(section, cell);
    for (std::size_t i = 0; i < volumes.size(); ++i)
      mass_[section.nodes_of(cell)[i]] += ply.solid.density * volumes[i];
  }
  for (const BoundarySide& side : boundary_sides(mesh)) {
    for (const int node : space_.side_nodes(side.from, side.to))
      held_[node] |= mesh.loops.front().edges[side.segment].held;
  }
  for (const Rim& rim : body.rims) {
    rims_.push_back(rim_shares(section, rim.at, wall_thickness_m(body.profile.points)));
    for (std::size_t i = 0; i < section.cell_nodes.size(); ++i)
      mass_[section.cell_nodes[i]] += rims_.back()[i] * rim.mass_kg / (2 * pi);
  }
}

int SectionSystem::rigid_modes(int m) const {
  unsigned anywhere = 0;
  Polyline held_sideways;
  for (std::size_t node = 0; node < held_.size(); ++node) {
    anywhere |= held_[node];
    if ((held_[node] & (kHeldRadially | kHeldAround)) != 0)
      held_sideways.push_back(space_.surface().nodes[node]);
  }
  const int slides = (anywhere & kHeldAxially) == 0 ? 1 : 0;
  if (m == 0) return slides + ((anywhere & kHeldAround) == 0 ? 1 : 0);
  if (m > 1) return 0;
  // It may move sideways, and tilt about any one plane that holds it.
  if (held_sideways.empty()) return 1 + slides;
  const Box box = bounding_box(held_sideways);
  return box.high.y - box.low.y <= 1e-7 * box.diagonal() ? slides : 0;
}

// A head resists being stretched in its own plane, as a disc in plane stress does.
void SectionSystem::add_rims(int m, std::size_t cell, MatrixXd& matrix) const {
  const Index nodes = matrix.rows() / 3;
  for (std::size_t i = 0; i < rims_.size(); ++i) {
    const Rim& rim = body_.rims[i];
    const double opposed = m - 1;
    const double together = (m + 1) * (1 + rim.nu) / (3 - rim.nu);
    Eigen::Matrix2d spring{{together + opposed, together - opposed},
                           {together - opposed, together + opposed}};
    if (m == 0) spring << 2 * (1 + rim.nu) / (1 - rim.nu), 0, 0, 0;
    for (Index node = 0; node < nodes; ++node)
      matrix.block<2, 2>(3 * node, 3 * node) += rims_[i][cell * nodes + node] * rim.shear_n_m * spring;
  }
}

HarmonicSystem SectionSystem::harmonic(int m) const {
  const Surface& section = space_.surface();
  HarmonicSystem system{
      {}, rigid_modes(m), std::vector<int>(3 * mass_.size(), -1), std::vector<double>(3 * mass_.size())};
  int size = 0;
  for (std::size_t node = 0; node < mass_.size(); ++node) {
    const bool on_axis = section.nodes[node].x == 0;
    // The axis can only move along itself at harmonic 0, and only sideways at harmonic 1.
    const unsigned held = held_[node] | (!on_axis ? 0 : m == 0 ? kHeldRadially | kHeldAround : ~0U);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if ((held & (1U << axis)) != 0) continue;
      system.unknown[3 * node + axis] = size++;
      system.factor[3 * node + axis] = 1 / std::sqrt(mass_[node]);
    }
    if (on_axis && m == 1 && (held_[node] & (kHeldRadially | kHeldAround)) == 0) {
      system.unknown[3 * node] = system.unknown[3 * node + 1] = size++;
      system.factor[3 * node] = 1 / std::sqrt(2 * mass_[node]);
      system.factor[3 * node + 1] = -system.factor[3 * node];
    }
  }
  system.stiffness.size = size;
  for (std::size_t cell = 0; cell < section.cells(); ++cell) {
    MatrixXd matrix = terms_[cell][0] + m * terms_[cell][1] + (m * m) * terms_[cell][2];
    add_rims(m, cell, matrix);
    std::vector<int> places;
    for (const int node : section.nodes_of(cell))
      places.insert(places.end(), {3 * node, 3 * node + 1, 3 * node + 2});
    add_cell(matrix, places, system);
  }
  return system;
}

}  // namespace chladni
