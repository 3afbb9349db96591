#pragma once

#include <memory>
#include <vector>

#include "solver/eigen/spectrum.hpp"
#include "solver/revolved/circumferential_modes.hpp"
#include "solver/revolved/section_system.hpp"

namespace chladni {

/// The spectra of all the harmonics of a solid, on one mesh.
class Harmonics {
 public:
  /// Keeps references to the body and the workers.
  Harmonics(const Revolved& body, const Mesh& mesh, int degree, const Workers& workers);
  ~Harmonics();

  [[nodiscard]] const ElementSpace& space() const { return system_.space(); }
  /// The elastic modes, counting both members of a doublet.
  std::size_t count_below(double frequency_hz);
  /// A frequency with at least `count` elastic modes below it and not many more, or else `ceiling_hz`.
  double bound_of_lowest(std::size_t count, double guess_hz, double ceiling_hz);
  /// By harmonic, and ascending within each, with only their frequencies and displacements.
  CircumferentialModes solve_below(double frequency_hz);

 private:
  struct Harmonic;
  std::vector<Harmonic*> in_band(double frequency_hz);

  const Revolved& body_;
  const Workers& workers_;
  Workers alone_;
  SectionSystem system_;
  std::vector<std::unique_ptr<Harmonic>> harmonics_;
};

/// The speed of waves in a bar of the body's softest direction along its wall.
double slowest_bar_speed(const Revolved& body);

}  // namespace chladni
