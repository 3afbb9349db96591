// The motions in which a drum's modes are sought: Bessel functions on its heads, which are hinged at the rim,
// the modes of its shell, and the flow through its open end or its vent.
#pragma once

#include <vector>

#include "model/round_model.hpp"
#include "solver/matrices.hpp"
#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

struct Motion {
  enum class Part { kTopHead, kBottomHead, kShell, kOpening, kVent };

  Part part = Part::kOpening;
  int number = 0;  ///< A head's nodal circles with the rim, or a shell's without.
  double stiffness = 0;
  double lossy_stiffness = 0;  ///< Each share of the stiffness times its loss factor.
  double slope = 0;            ///< A head's: the stiffness for a unit of tension.
};

/// The motions of one harmonic. All figures are for each radian, and the stiffness is diagonal.
struct Motions {
  std::vector<Motion> all;
  MatrixXd normal;  ///< [sample][motion]: the outward displacement.
  /// [sample, along the meridian or around the axis][motion]. Empty unless the shell is elastic.
  MatrixXd tangential{};
  MatrixXd mass{};  ///< Without the air.
};

class DrumBasis {
 public:
  /// Serves up to `top_hz`. Keeps references to its arguments; `shell` is empty for a rigid one.
  DrumBasis(const Drum& drum, const CircumferentialModes& shell, const Air& air, double top_hz);

  [[nodiscard]] const Meridian& meridian() const { return meridian_; }
  /// Of the shortest wave on a head, at the top of the band.
  [[nodiscard]] double wavenumber() const { return wavenumber_; }
  [[nodiscard]] int harmonics() const;
  [[nodiscard]] Motions motions(int harmonic) const;

 private:
  class Builder;
  void add_disc(std::size_t end, int harmonic, Builder& builder) const;
  void add_shell(int harmonic, Builder& builder) const;

  const Drum& drum_;
  const CircumferentialModes& shell_;
  const Air& air_;
  double top_hz_;
  double wavenumber_ = 0;
  Meridian meridian_;
  std::size_t wall_start_ = 0;  // The samples of the bottom come first, then the wall's, then the top's.
  std::size_t wall_end_ = 0;
  std::vector<Surface::Place> on_shell_;  // The wall's samples, and then the rims.
};

/// In N m.
double bending_stiffness(const Head& head);

/// Of a free wave on a head, with the air on both its sides if that loads it.
double head_wavenumber(const Head& head, const Air& air, double frequency_hz);

}  // namespace chladni
