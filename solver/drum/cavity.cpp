#include "solver/drum/cavity.hpp"

#include <algorithm>

#include "meshing/mesh.hpp"
#include "solver/eigen/spectrum.hpp"
#include "solver/revolved/section_system.hpp"

namespace chladni {
namespace {

constexpr int kDegree = 4;

Mesh mesh_air(const Drum& drum, double wavenumber) {
  const Polyline section = drum.cavity();
  return mesh_profile({section, std::vector<Edge>(section.size())}, {},
                      std::min(drum.rim(0).x / 4, 5.5 / wavenumber));
}

MatrixXd solve_columns(const ShiftedFactor& factor, const MatrixXd& loads) {
  MatrixXd solutions(loads.rows(), loads.cols());
  for (Index first = 0; first < loads.cols(); first += kBlockWidth) {
    const Index count = std::min(kBlockWidth, loads.cols() - first);
    VectorBlock block = VectorBlock::Zero(kBlockWidth, loads.rows());
    block.topRows(count) = loads.middleCols(first, count).transpose();
    factor.solve(block);
    solutions.middleCols(first, count) = block.topRows(count).transpose();
  }
  return solutions;
}

}  // namespace

Cavity::Cavity(const Drum& drum, const Meridian& meridian, double wavenumber)
    : mesh_(mesh_air(drum, wavenumber)), space_(mesh_, kDegree), volumes_(space_.surface().nodes.size()) {
  const Surface& section = space_.surface();
  const Index nodes = static_cast<Index>(section.nodes_per_cell());
  for (std::size_t cell = 0; cell < section.cells(); ++cell) {
    const CellSamples samples = space_.sample(cell);
    std::array<MatrixXd, 2>& terms = terms_.emplace_back();
    terms.fill(MatrixXd::Zero(nodes, nodes));
    for (std::size_t point = 0; point < samples.points.size(); ++point) {
      const ShapeSample* shapes = &samples.shapes[point * nodes];
      const double r = samples.points[point].x;
      for (Index i = 0; i < nodes * nodes; ++i) {
        terms[0](i) += samples.areas[point] * r * dot(shapes[i % nodes].gradient, shapes[i / nodes].gradient);
        terms[1](i) += samples.areas[point] / r * shapes[i % nodes].value * shapes[i / nodes].value;
      }
    }
    const std::vector<double> volumes = nodal_volumes(section, cell);
    for (Index i = 0; i < nodes; ++i) volumes_[section.nodes_of(cell)[i]] += volumes[i];
  }
  const QuadratureRule& rule = gauss_rule(kDegree + 4);
  for (const BoundarySide& side : boundary_sides(mesh_)) {
    const Vec2 from = mesh_.vertices[side.from];
    const Vec2 to = mesh_.vertices[side.to];
    const std::vector<int> side_nodes = space_.side_nodes(side.from, side.to);
    for (std::size_t point = 0; point < rule.points.size() && from.x + to.x > 0; ++point) {
      const auto [r, z] = mix(from, to, rule.points[point]);
      const Meridian::Place place = meridian.locate(r, z);
      const std::array<double, Meridian::kSamples> of_samples = Meridian::weights(place.fraction);
      const std::vector<double> of_nodes = lagrange_values(section.unit_nodes, rule.points[point]);
      for (std::size_t i = 0; i < of_nodes.size() * Meridian::kSamples; ++i) {
        const std::size_t node = i / Meridian::kSamples;
        const std::size_t sample = i % Meridian::kSamples;
        loads_.push_back(
            {side_nodes[node], place.piece * Meridian::kSamples + sample,
             rule.weights[point] * norm(to - from) * r * of_nodes[node] * of_samples.at(sample)});
      }
    }
  }
}

CavityResponse Cavity::respond(int harmonic, const MatrixXd& motions, double k) const {
  const Surface& section = space_.surface();
  HarmonicSystem system;
  for (std::size_t node = 0; node < volumes_.size(); ++node) {
    system.unknown.push_back(
        harmonic > 0 && section.nodes[node].x == 0 ? -1 : static_cast<int>(system.stiffness.size++));
    system.factor.push_back(1 / std::sqrt(volumes_[node]));
  }
  for (std::size_t cell = 0; cell < section.cells(); ++cell) {
    const std::span<const int> nodes = section.nodes_of(cell);
    add_cell(terms_[cell][0] + (harmonic * harmonic) * terms_[cell][1], {nodes.begin(), nodes.end()}, system);
  }
  MatrixXd loads = MatrixXd::Zero(static_cast<Index>(system.stiffness.size), motions.cols());
  for (const auto& [node, sample, weight] : loads_) {
    if (system.unknown[node] >= 0)
      loads.row(system.unknown[node]) +=
          weight * system.factor[node] * motions.row(static_cast<Index>(sample));
  }

  const Workers alone;
  Spectrum spectrum(system, alone);
  const Index count = spectrum.count_below(k * k);
  CavityResponse response{VectorXd(count), MatrixXd(count, motions.cols()), {}, {}};
  spectrum.solve_below(k * k, [&](Index first, const Eigenpairs& pairs) {
    const MatrixXd coupling = pairs.vectors.transpose() * loads;
    response.eigenvalues.segment(first, pairs.values.size()) = pairs.values;
    response.coupling.middleRows(first, coupling.rows()) = coupling;
    multiply(pairs.vectors, -coupling, 1, loads);
  });
  if (harmonic == 0) response.eigenvalues[0] = 0;
  // What is left of the loads holds no low mode, so the shift only keeps the matrix regular.
  const MatrixXd potentials = solve_columns(ShiftedFactor(system, spectrum.fronts(), -1e-3 * k * k), loads);
  response.mass = loads.transpose() * potentials;
  response.mass_growth = potentials.transpose() * potentials;
  return response;
}

}  // namespace chladni
