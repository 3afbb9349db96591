// The air inside a drum, by finite elements on its section.
#pragma once

#include <array>
#include <vector>

#include "model/round_model.hpp"
#include "solver/element_space.hpp"
#include "solver/matrices.hpp"
#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

/// How the enclosed air answers some motions of its walls, for each radian and at unit density. Its low modes
/// between rigid walls are listed, and the rest act as a mass.
struct CavityResponse {
  VectorXd eigenvalues;  ///< k^2, ascending. At harmonic 0 the first is the even pressure, at zero.
  MatrixXd coupling;     ///< [mode][motion]
  MatrixXd mass;         ///< [motion][motion]
  MatrixXd mass_growth;  ///< Its derivative by k^2.
};

class Cavity {
 public:
  /// `meridian` bounds the drum's air, and `wavenumber` is the highest on it that matters.
  Cavity(const Drum& drum, const Meridian& meridian, double wavenumber);

  [[nodiscard]] std::size_t unknowns() const { return volumes_.size(); }
  /// `motions` are outward displacements on the meridian, as columns. Modes are listed up to `k`.
  [[nodiscard]] CavityResponse respond(int harmonic, const MatrixXd& motions, double k) const;

 private:
  struct Load {
    int node = 0;
    std::size_t sample = 0;
    double weight = 0;
  };

  Mesh mesh_;
  ElementSpace space_;
  std::vector<std::array<MatrixXd, 2>> terms_;  // For each cell, those in 1 and m^2.
  std::vector<double> volumes_;
  std::vector<Load> loads_;
};

}  // namespace chladni
