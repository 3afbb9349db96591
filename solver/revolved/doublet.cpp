#include "solver/revolved/solve_body.hpp"

namespace chladni {

std::vector<DoubletMember> doublet_of(const CircumferentialModes& modes, const CircumferentialMode& mode,
                                      const std::vector<AddedMass>& masses) {
  // A member at phase p carries mean + Re(uneven exp(-2 j p)).
  double mean = 0;
  std::complex<double> uneven;
  for (const AddedMass& added : masses) {
    const auto [radial, around, axial] = modes.displacement(mode, modes.section.locate(added.at));
    const double with_cosine = added.mass_kg * (radial * radial + axial * axial);
    const double with_sine = added.mass_kg * around * around;
    mean += (with_cosine + with_sine) / 2;
    uneven += (with_cosine - with_sine) / 2 * std::polar(1.0, 2 * mode.harmonic * added.angle_rad);
  }
  if (mode.harmonic == 0) return {{0, 2 * mean}};
  const double phase_rad = std::arg(uneven) / 2;
  return {{phase_rad, mean + std::abs(uneven)}, {phase_rad + pi / 2, mean - std::abs(uneven)}};
}

}  // namespace chladni
