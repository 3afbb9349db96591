#include "solver/joined/joined_parts.hpp"

#include <numeric>

#include "solver/plate/plate_ports.hpp"
#include "solver/radiation/cell_quadrature.hpp"

namespace chladni {
namespace {

void add_square(double factor, const VectorXd& row, MatrixXd& matrix) {
  matrix.noalias() += factor * row * row.transpose();
}

VectorXd placed(const VectorXd& values, Index first, Index size) {
  VectorXd row = VectorXd::Zero(size);
  row.segment(first, values.size()) = values;
  return row;
}

void add_plate(const Part& part, Index first, JoinedParts& parts) {
  for (Index i = 0; i < std::ssize(part.modes.frequency_hz); ++i) {
    parts.mass(first + i, first + i) = 1 + part.added_mass[i];
    parts.stiffness(first + i, first + i) = std::pow(2 * pi * part.modes.frequency_hz[i], 2);
    parts.own_omega[first + i] = 2 * pi * part.modes.frequency_hz[i] / std::sqrt(1 + part.added_mass[i]);
  }
}

MatrixXd swept_volumes(const Modes& modes, const AirModes& cavity) {
  if (modes.size() == 0) return MatrixXd(0, cavity.wavenumbers().size());
  const VectorXd areas = node_areas(modes.surface);
  const Eigen::Map<const Eigen::MatrixXf> shapes(modes.shapes.data(), areas.size(),
                                                 std::ssize(modes.frequency_hz));
  return cavity.project(modes.surface.nodes, areas.asDiagonal() * shapes.cast<double>());
}

// A hole's air has the mass of its neck and of a half space on either side. The box's own modes hold some of
// the inner one too, by what the field of a source between two walls has of each wavenumber.
void add_holes(const Plate& top_plate, const Air& air, const AirModes& cavity, MatrixXd& volumes,
               JoinedParts& parts) {
  constexpr int kRimPoints = 32;
  Polyline centres;
  for (Index hole = 0; hole < parts.holes; ++hole) {
    const Polyline& rim = top_plate.loops[1 + hole].points;
    const Index row = parts.first_hole + hole;
    const Polyline points = points_around(rim, kRimPoints);
    volumes.row(row) +=
        cavity.project(points, VectorXd::Constant(kRimPoints, 1.0 / kRimPoints)).leftCols(cavity.size());
    centres.push_back((1.0 / kRimPoints) * std::accumulate(points.begin(), points.end(), Vec2{}));
    double counted = 0;
    for (Index mode = 1; mode < cavity.size(); ++mode) {
      const double across = 2 * cavity.wavenumbers()[mode] * cavity.mean_depth_m();
      counted +=
          std::pow(volumes(row, mode) / cavity.wavenumbers()[mode], 2) * (1 - across / std::expm1(across));
    }
    const double both_sides = 1 / conductivity_m(rim);
    parts.mass(row, row) =
        air.density * (both_sides - std::min(counted, both_sides / 2) +
                       top_plate.thickness.at(centres.back()) / std::abs(signed_area(rim)));
    for (Index other = 0; other < hole; ++other) {
      const Index column = parts.first_hole + other;
      const double shared = air.density / (2 * pi * norm(centres[hole] - centres[other]));
      parts.mass(row, column) = parts.mass(column, row) =
          std::min(shared, std::sqrt(parts.mass(row, row) * parts.mass(column, column)) /
                               static_cast<double>(parts.holes));
    }
  }
}

// Each mode is a mass on a spring of the air's bulk modulus, whose other end the walls move. The uniform one
// has no mass that could yield.
void add_air(const Plate& top_plate, const Air& air, const Part& top, const Part& back,
             const AirModes& cavity, JoinedParts& parts) {
  MatrixXd volumes = MatrixXd::Zero(parts.mass.rows(), cavity.size());
  parts.swept.resize(parts.first_of_air, cavity.wavenumbers().size());
  parts.swept << swept_volumes(top.modes, cavity), swept_volumes(back.modes, cavity);
  volumes.topRows(parts.first_of_air) = parts.swept.leftCols(cavity.size());
  add_holes(top_plate, air, cavity, volumes, parts);
  for (Index mode = 1; mode < cavity.size(); ++mode) {
    const Index row = parts.first_of_air + mode - 1;
    volumes(row, mode) = -1;
    parts.mass(row, row) = air.density / std::pow(cavity.wavenumbers()[mode], 2);
  }
  parts.stiffness.noalias() += air.density * std::pow(air.sound_speed, 2) * volumes * volumes.transpose();
}

// What the modes above the computed ones would yield under a point, at the density of the upper half of
// those.
double residual_compliance_m_n(const Modes& modes) {
  if (modes.size() < 4) return 0;
  const std::size_t middle = modes.size() / 2;
  const double top = 2 * pi * modes.frequency_hz.back();
  const double density = static_cast<double>(modes.size() - 1 - middle) /
                         std::max(0.1 * top, top - 2 * pi * modes.frequency_hz[middle]);
  return density / (modes.mass_kg * top);
}

void add_post(const Post& post, const Part& top, const Part& back, JoinedParts& parts) {
  const VectorXd upper = placed(deflection_at(top.modes, post.at), 0, parts.mass.rows());
  const VectorXd lower = placed(back.modes.size() > 0 ? deflection_at(back.modes, post.at) : VectorXd(),
                                parts.first_of_back, parts.mass.rows());
  add_square(
      1 / (1 / post.stiffness_n_m + residual_compliance_m_n(top.modes) + residual_compliance_m_n(back.modes)),
      upper + lower, parts.posts);
  add_square(post.mass_kg / 2, upper, parts.mass);
  add_square(post.mass_kg / 2, lower, parts.mass);
}

// A base that follows both feet, and a head that rolls on it against a spring (Woodhouse 2005).
void add_bridge(const StandingBridge& bridge, std::size_t strings, const Part& top, JoinedParts& parts) {
  // The head has this share of the mass, at this share of the height.
  constexpr double kHeadMass = 0.3;
  constexpr double kHeadHeight = 0.8;
  const Index size = parts.mass.rows();
  const auto [bass, treble] = bridge.feet;
  const Vec2 along = unit(treble - bass);
  const VectorXd heave =
      placed((deflection_at(top.modes, bass) + deflection_at(top.modes, treble)) / 2, 0, size);
  const VectorXd tilt = placed(
      (deflection_at(top.modes, treble) - deflection_at(top.modes, bass)) / norm(treble - bass), 0, size);
  const VectorXd sideways =
      placed((in_plane_at(top.modes, bass, along) + in_plane_at(top.modes, treble, along)) / 2, 0, size);
  const VectorXd roll = VectorXd::Unit(size, size - 1);
  add_square(bridge.mass_kg, heave, parts.mass);
  add_square(kHeadMass * bridge.mass_kg, sideways - kHeadHeight * bridge.height_m * roll, parts.mass);
  add_square(
      kHeadMass * bridge.mass_kg * std::pow(kHeadHeight * bridge.height_m * 2 * pi * bridge.rocking_hz, 2),
      roll - tilt, parts.fittings);
  parts.strings.resize(size, 2 * static_cast<Index>(strings));
  for (Index column = 0; column < parts.strings.cols(); column += 2) {
    parts.strings.col(column) = heave + bridge.spread_m * (place_on_saddle(column / 2, strings) - 0.5) * roll;
    parts.strings.col(column + 1) = sideways - bridge.height_m * roll;
  }
}

}  // namespace

VectorXd node_areas(const Surface& surface) {
  VectorXd areas = VectorXd::Zero(std::ssize(surface.nodes));
  for (std::size_t cell = 0; cell < surface.cells(); ++cell) {
    const VectorXd own = cell_quadrature(surface, cell, 1e9).weights.rowwise().sum();
    for (Index k = 0; k < own.size(); ++k) areas[surface.nodes_of(cell)[k]] += own[k];
  }
  return areas;
}

JoinedParts::JoinedParts(const Plate& top_plate, const Assembly& assembly, const Air& air, const Part& top,
                         const Part& back, double top_hz, std::size_t string_count)
    : first_of_back(std::ssize(top.modes.frequency_hz)),
      first_of_air(first_of_back + std::ssize(back.modes.frequency_hz)),
      own_omega(first_of_air) {
  if (assembly.cavity) cavity.emplace(top_plate, assembly, 2 * pi * top_hz / air.sound_speed);
  first_hole = first_of_air + (cavity ? cavity->size() - 1 : 0);
  holes = cavity && assembly.cavity->open ? std::ssize(top_plate.loops) - 1 : 0;
  const Index size = first_hole + holes + (assembly.bridge ? 1 : 0);
  mass = stiffness = posts = MatrixXd::Zero(size, size);
  add_plate(top, 0, *this);
  add_plate(back, first_of_back, *this);
  if (cavity) add_air(top_plate, air, top, back, *cavity, *this);
  for (const Post& post : assembly.posts) add_post(post, top, back, *this);
  fittings = posts;
  if (assembly.bridge) add_bridge(*assembly.bridge, string_count, top, *this);
  stiffness += fittings;
}

}  // namespace chladni
