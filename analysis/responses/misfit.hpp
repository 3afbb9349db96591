#pragma once

#include <span>
#include <vector>

#include "analysis/responses/fitting.hpp"

namespace chladni {

/// What some modes leave of the measured mobilities, in units of their noise.
class Misfit {
 public:
  /// Frequencies from `first` to before `end`.
  struct Band {
    std::size_t first = 0;
    std::size_t end = 0;
  };

  /// Keeps a reference. It starts without modes.
  explicit Misfit(const Transfers& transfers);

  [[nodiscard]] Band whole() const { return {0, transfers_.omegas.size()}; }
  [[nodiscard]] Band between(double low_omega, double high_omega) const;
  /// The sum of squares.
  [[nodiscard]] double cost(Band band) const;
  [[nodiscard]] double values_in(Band band) const;

  /// Puts modes into the model within a band or, with a sign of -1, takes them out.
  void include(std::span<const PortMode> modes, Band band, double sign = 1);
  /// Moves modes that are not in the model to where they would leave least, and returns that cost.
  double fit(std::vector<PortMode>& modes, Band band, int most_steps) const;
  /// Gives a mode the shape that suits its frequency and loss, and returns by how much it would lower the
  /// cost.
  double shape_for(PortMode& mode) const;

  /// By how much two sets of modes differ at the most, as a share of the measured level near that frequency.
  [[nodiscard]] double difference(std::span<const PortMode> a, std::span<const PortMode> b, Band band) const;

  /// The least loss factor that the spacing of the frequencies can show there.
  [[nodiscard]] double finest_loss(double omega) const;

 private:
  struct Normal;
  [[nodiscard]] Normal linearise(const std::vector<PortMode>& modes, Band band, bool with_slopes) const;
  [[nodiscard]] double strength(const PortMode& mode, std::size_t path) const;
  void keep_in_bounds(PortMode& mode) const;

  const Transfers& transfers_;
  std::vector<double> frequency_weight_;  // The weight is the product of these two.
  std::vector<double> path_weight_;
  std::vector<double> peak_levels_;  // [frequency][path]: the largest magnitude within 3%.
  std::vector<Complex> residual_;    // [frequency][path]
};

}  // namespace chladni
