#include "solver/revolved/solve_solid.hpp"

#include "solver/revolved/section_system.hpp"

namespace chladni {
namespace {

// The shape functions of a cell at any place in it.
CellSamples sample_at(const Surface& section, const Surface::Place& place) {
  // Their polynomials are of so low a degree that a central difference is all but exact.
  constexpr double kStep = 1e-5;
  const Surface::Tangents axes = section.tangents(place);
  const double jacobian = cross(axes.first, axes.second);
  CellSamples samples{{section.position(place)}, {1}, {}};
  for (const double value : section.shape_values(place.unit)) samples.shapes.push_back({value, {}, {}, {}});
  for (const auto& [step, dual] : {std::pair(Vec2{kStep, 0}, (-1 / jacobian) * left_of(axes.second)),
                                   std::pair(Vec2{0, kStep}, (1 / jacobian) * left_of(axes.first))}) {
    const std::vector<double> after = section.shape_values(place.unit + step);
    const std::vector<double> before = section.shape_values(place.unit - step);
    for (std::size_t i = 0; i < after.size(); ++i)
      samples.shapes[i].gradient = samples.shapes[i].gradient + (after[i] - before[i]) / (2 * kStep) * dual;
  }
  return samples;
}

bool is_held(const Loop& profile, Vec2 point, double gap_m) {
  for (std::size_t i = 0; i < profile.points.size(); ++i) {
    if (profile.edges[i].held != 0 &&
        distance_to_segment(profile.points[i], profile.points[(i + 1) % profile.points.size()], point) <
            gap_m)
      return true;
  }
  return false;
}

}  // namespace

void add_removal(const Revolved& body, const Mesh& mesh, CircumferentialModes& modes) {
  const QuadratureRule& rule = gauss_rule(4);
  for (const Meridian::Piece& piece : modes.meridian.pieces) {
    const double length_m = norm(end_of(piece) - start_of(piece));
    for (std::size_t i = 0; i < rule.points.size(); ++i) {
      const Vec2 point = mix(start_of(piece), end_of(piece), rule.points[i]);
      modes.patches.centres.push_back(point);
      modes.patches.areas_m2.push_back(2 * pi * point.x * length_m * rule.weights[i]);
      const Surface::Place place = modes.section.locate(point);
      const CellSamples samples = sample_at(modes.section, place);
      const Ply& ply = ply_of(body, mesh, place.cell);
      const std::array<MatrixXd, 3> terms = cell_terms(samples, ply.solid, body.grain_rad + ply.angle_rad);
      const double weight =
          is_held(mesh.loops.front(), point, 1e-6 * length_m) ? 0 : length_m * rule.weights[i];
      for (CircumferentialMode& mode : modes.all) {
        VectorXd moved(terms[0].rows());
        for (Index k = 0; k < moved.size(); ++k)
          moved[k] = mode.displacement[3L * modes.section.nodes_of(place.cell)[k / 3] + k % 3];
        double strain = 0;
        for (int power = 0; power < 3; ++power)
          strain += std::pow(mode.harmonic, power) * moved.dot(terms.at(power) * moved);
        const auto [radial, around, axial] = modes.displacement(mode, place);
        const double mass = ply.solid.density * point.x * (radial * radial + around * around + axial * axial);
        const double change =
            mode.frequency_hz > 0 ? mass - strain / std::pow(2 * pi * mode.frequency_hz, 2) : 0;
        mode.removal_cents.push_back(
            static_cast<float>(kCentsPerMillimetre * turn_weight(mode.harmonic) * weight * change));
      }
    }
  }
}

}  // namespace chladni
