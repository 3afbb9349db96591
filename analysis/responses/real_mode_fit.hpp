#pragma once

#include <Eigen/Cholesky>
#include <vector>

#include "analysis/responses/fitting.hpp"

namespace chladni {

/// One mobility, as a sum of known resonances with real residues, once a delay is removed from it.
class RealModeFit {
 public:
  /// The band ends after so many.
  static constexpr std::size_t kMostModes = 80;

  RealModeFit(const std::vector<double>& frequency_hz, const std::vector<Complex>& mobility,
              const std::vector<Resonance>& resonances);

  /// The same, but trusting least the frequencies that it fits worst at that delay. There modes overlap, and
  /// some are missing from the resonances.
  [[nodiscard]] RealModeFit focused(double delay_s) const;

  /// The share of the sum of squares that the modes leave.
  [[nodiscard]] double misfit(double delay_s) const;
  /// The geometric mean over frequency of what they leave, which does not depend on the trust.
  [[nodiscard]] double typical_misfit(double delay_s) const;
  [[nodiscard]] std::vector<double> residues(double delay_s) const;
  /// Of the power at a driving point, the share that would flow the wrong way.
  [[nodiscard]] double active_share(double delay_s) const;
  /// The angle by which a delay turns the highest frequency.
  [[nodiscard]] double turn_rad(double delay_s) const { return std::abs(delay_s) * omegas_.back(); }

  /// Two delays, each of which may lie near the true one.
  [[nodiscard]] std::vector<double> likely_delays_s() const;
  /// The one with the least misfit, within half a turn of any of these.
  [[nodiscard]] double best_delay_s(const std::vector<double>& starts_s) const;

 private:
  void make_curves(const std::vector<Resonance>& resonances);
  void trust(const Eigen::VectorXd& shares);
  [[nodiscard]] Eigen::VectorXd advanced(double delay_s) const;
  [[nodiscard]] Eigen::VectorXd residual(const Eigen::VectorXd& parts) const;
  [[nodiscard]] Eigen::VectorXd local_misfits(double delay_s) const;

  std::size_t count_;
  double longest_s_ = 0;
  std::vector<double> omegas_;
  std::vector<double> weights_;
  std::vector<Complex> values_;  // Weighted.
  // In the rows of these, the real and the imaginary part of each frequency alternate.
  Eigen::MatrixXd curves_;
  Eigen::VectorXd trust_;
  Eigen::LLT<Eigen::MatrixXd> solver_;
};

}  // namespace chladni
