#include "solver/joined/joined_parts.hpp"

namespace chladni {
namespace {

// A plate's mode that is left out would feel a force f from the joints, and lower the eigenvalue w^2 by
// f^2 / (w_j^2 - w^2). Those above the last one, W, are taken to have the density n and the mean f^2 of the
// upper half of the computed ones. Their sum is then n f^2 atanh(w / W) / w.
double plate_share(const JoinedParts& parts, Index first, Index end, const VectorXd& vector,
                   double eigenvalue) {
  const Index half = (end - first) / 2;
  if (half < 2) return 0;
  const Eigen::ArrayXd own = parts.own_omega.segment(end - half, half);
  // A post's spring already allows for those modes. A quarter of that allowance is taken as its error, so
  // half of the post's force is taken out.
  const VectorXd of_posts = -parts.posts.middleRows(end - half, half) * vector;
  const Eigen::ArrayXd force =
      (own.square() - eigenvalue) * vector.segment(end - half, half).array() - of_posts.array() / 2;
  const double top = own[half - 1];
  const double density = static_cast<double>(half - 1) / std::max(0.1 * top, top - own[0]);
  const double omega = std::sqrt(eigenvalue);
  return density * force.square().mean() * std::atanh(std::min(0.99, omega / top)) / (omega * eigenvalue);
}

// The air's mode j with n half waves across the depth has the wavenumber K^2 = k_j^2 + (n pi / depth)^2. If
// the walls sweep the volume V of it, it adds the mass rho V^2 / (K^2 - k^2), and twice that for n > 0.
double air_share(const JoinedParts& parts, const Air& air, const VectorXd& vector, double eigenvalue) {
  constexpr int kHalfWaves = 60;
  const AirModes& cavity = *parts.cavity;
  const double k2 = eigenvalue / std::pow(air.sound_speed, 2);
  const Index in_back = parts.first_of_air - parts.first_of_back;
  const VectorXd top =
      parts.swept.topRows(parts.first_of_back).transpose() * vector.head(parts.first_of_back);
  const VectorXd back =
      parts.swept.bottomRows(in_back).transpose() * vector.segment(parts.first_of_back, in_back);
  double share = 0;
  for (int n = 0; n < kHalfWaves; ++n) {
    const double across = n * pi / cavity.mean_depth_m();
    for (Index j = n == 0 ? cavity.size() : 0; j < top.size(); ++j) {
      const double coupling =
          (n == 0 ? 1 : 2) * air.density * std::pow(top[j] + (n % 2 == 0 ? 1 : -1) * back[j], 2) / k2;
      const double detuning = (std::pow(cavity.wavenumbers()[j], 2) + across * across) / k2 - 1;
      // This is coupling / |detuning|, but stays finite where the two modes meet.
      share += (std::sqrt(detuning * detuning + 4 * coupling) - std::abs(detuning)) / 2;
    }
  }
  return share;
}

}  // namespace

double truncation_cents(const JoinedParts& parts, const Air& air, const VectorXd& vector, double eigenvalue) {
  return 600 * std::log2(1 + plate_share(parts, 0, parts.first_of_back, vector, eigenvalue) +
                         plate_share(parts, parts.first_of_back, parts.first_of_air, vector, eigenvalue) +
                         (parts.cavity ? air_share(parts, air, vector, eigenvalue) : 0));
}

}  // namespace chladni
