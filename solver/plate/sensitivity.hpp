// How an eigenvalue follows a small change of the plate: by the change in the mode's strain energy, less the
// eigenvalue times that in its mass, with the mode itself held as it is.
#pragma once

#include <span>
#include <vector>

#include "body/removal.hpp"
#include "solver/eigen/dense.hpp"
#include "solver/element_space.hpp"
#include "solver/matrices.hpp"
#include "solver/plate/plate_system.hpp"

namespace chladni {

class Sensitivity {
 public:
  /// `variants` differ from the plate a little, and not in their plan. Keeps references to all its arguments.
  Sensitivity(const Plate& plate, std::span<const Plate> variants, const Mesh& mesh,
              const PlateSystem& system);

  [[nodiscard]] const Patches& patches() const { return patches_; }
  [[nodiscard]] std::size_t variants() const { return variants_.size(); }

  /// Changes of the eigenvalues.
  struct Changes {
    MatrixXd of_removal;   ///< [pair][patch], for a metre off the panel.
    MatrixXd of_variants;  ///< [pair][variant]
  };

  /// Safe to call from several threads.
  [[nodiscard]] Changes changes(const Eigenpairs& pairs) const;

 private:
  [[nodiscard]] std::size_t patch_of(std::size_t cell, std::size_t point) const;

  const Plate& plate_;
  std::span<const Plate> variants_;
  const Mesh& mesh_;
  const PlateSystem& system_;
  ElementSpace space_;
  double layer_m_;
  Plate thinned_;
  std::size_t patches_across_;  // Of a cell.
  Patches patches_;
};

}  // namespace chladni
