#include "solver/drum/solve_drum.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/eigen/spectrum.hpp"

namespace chladni {
namespace {

// Estimates of what the walls take from the enclosed air, and of what friction takes from the flow in a vent.
constexpr double kCavityLossFactor = 0.01;
constexpr double kVentLossFactor = 0.3;

// The unknowns are the motions, and then the displacement of the air in each of its modes.
class LoadedPencil {
 public:
  LoadedPencil(const Motions& motions, const CavityResponse& cavity, const OuterMass& outer, const Air& air,
               double shift)
      : cavity_(cavity), outer_(outer), air_(air), shift_(shift), count_(motions.mass.rows()) {
    const Index modes = cavity.eigenvalues.size();
    const Index even = modes > 0 && cavity.eigenvalues[0] == 0 ? 1 : 0;
    const Index size = count_ + modes - even;
    compression_ = MatrixXd::Zero(modes, size);
    mass_ = MatrixXd::Zero(size, size);
    mass_.topLeftCorner(count_, count_) = motions.mass;
    if (modes > 0) compression_.leftCols(count_) = cavity.coupling;
    for (Index mode = even; mode < modes; ++mode) {
      compression_(mode, count_ + mode - even) = -1;
      mass_(count_ + mode - even, count_ + mode - even) = air.density / cavity.eigenvalues[mode];
    }
    compression_ *= std::sqrt(air.density) * air.sound_speed;
    stiffness_ = compression_.transpose() * compression_;
    for (Index i = 0; i < count_; ++i) stiffness_(i, i) += motions.all[i].stiffness;
  }

  // Frequencies in Hz, ascending, and vectors of unit mass.
  [[nodiscard]] Eigenpairs solve(double frequency_hz, std::size_t interval) const {
    MatrixXd mass = mass_;
    if (!outer_.mass.empty()) mass.topLeftCorner(count_, count_) += air_mass(frequency_hz, interval);
    // Both matrices are singular, or nearly so, but their sum is not.
    Eigenpairs pairs = symmetric_eigenpairs(-mass, stiffness_ + shift_ * mass);
    for (Index i = 0; i < pairs.values.size(); ++i) {
      const double inverse = std::max(-pairs.values[i], 1e-14 / shift_);
      pairs.values[i] = to_frequency_hz(std::max(0.0, 1 / inverse - shift_));
      pairs.vectors.col(i) /= std::sqrt(inverse);
    }
    return pairs;
  }

  // The kinetic energy is more than the mass shows where the mass rises with the frequency.
  [[nodiscard]] double true_mass(const VectorXd& vector, double frequency_hz, std::size_t interval) const {
    if (outer_.mass.empty()) return 1;
    const MatrixXd change = air_mass(1.01 * frequency_hz, interval) - air_mass(0.99 * frequency_hz, interval);
    return std::max(0.5, 1 + 25 * vector.head(count_).dot(change.lazyProduct(vector.head(count_))));
  }

  [[nodiscard]] double air_energy(const VectorXd& vector) const {
    return compression_.lazyProduct(vector).squaredNorm();
  }

 private:
  [[nodiscard]] MatrixXd air_mass(double frequency_hz, std::size_t interval) const {
    const double low_hz = outer_.frequency_hz[interval];
    const double share = (frequency_hz - low_hz) / (outer_.frequency_hz[interval + 1] - low_hz);
    return (1 - share) * outer_.mass[interval] + share * outer_.mass[interval + 1] +
           air_.density *
               (cavity_.mass + to_eigenvalue(frequency_hz / air_.sound_speed) * cavity_.mass_growth);
  }

  const CavityResponse& cavity_;
  const OuterMass& outer_;
  const Air& air_;
  double shift_;
  Index count_;
  MatrixXd compression_;  // The air's potential energy is half the square of this times the unknowns.
  MatrixXd stiffness_;
  MatrixXd mass_;
};

// A mode is named after the part that holds most of its strain energy, unless the air holds nearly all of
// either energy.
void describe(const Motions& motions, const VectorXd& vector, double air_energy, std::size_t heads,
              CircumferentialMode& mode) {
  const double weight = turn_weight(mode.harmonic);
  std::array<double, 3> energies{};
  std::array<double, 3> largest{};
  std::array<int, 3> numbers{};
  double total = air_energy;
  double solid_mass = 0;
  double lost = kCavityLossFactor * air_energy;
  mode.slope.assign(heads, 0);
  for (Index i = 0; i < motions.mass.rows(); ++i) {
    const Motion& motion = motions.all[i];
    const std::size_t part = static_cast<std::size_t>(motion.part);
    const double squared = vector[i] * vector[i];
    if (motion.part == Motion::Part::kVent)
      lost += kVentLossFactor * to_eigenvalue(mode.frequency_hz) * motions.mass(i, i) * squared;
    if (motion.part > Motion::Part::kShell) continue;
    if (part < heads) mode.slope[part] += static_cast<float>(motion.slope * squared);
    lost += motion.lossy_stiffness * squared;
    total += motion.stiffness * squared;
    energies.at(part) += motion.stiffness * squared;
    solid_mass += motions.mass(i, i) * squared;
    if (motions.mass(i, i) * squared <= largest.at(part)) continue;
    largest.at(part) = motions.mass(i, i) * squared;
    numbers.at(part) = motion.number;
  }
  mode.loss_factor = lost / to_eigenvalue(mode.frequency_hz);
  const VectorXd normal = motions.normal.lazyProduct(vector.head(motions.mass.rows())) / std::sqrt(weight);
  mode.normal.assign(normal.begin(), normal.end());
  const VectorXd tangential =
      motions.tangential.lazyProduct(vector.head(motions.mass.rows())) / std::sqrt(weight);
  mode.tangential.assign(tangential.begin(), tangential.end());
  const std::size_t part = std::ranges::max_element(energies) - energies.begin();
  constexpr std::array<std::string_view, 3> kOwners{"", "bottom ", "shell "};
  const bool of_air = air_energy > 0.8 * total || solid_mass < 0.05;
  mode.circles = of_air ? -1 : numbers.at(part);
  mode.label = of_air             ? "air"
               : mode.circles < 0 ? "shell"
                                  : fmt::format("{}({},{})", kOwners.at(part), mode.harmonic, mode.circles);
}

}  // namespace

std::vector<CircumferentialMode> loaded_modes(int harmonic, const Motions& motions,
                                              const CavityResponse& cavity, const OuterMass& outer,
                                              const Air& air, std::size_t heads, double lowest_hz) {
  const LoadedPencil pencil(motions, cavity, outer, air, to_eigenvalue(lowest_hz));
  std::vector<CircumferentialMode> modes;
  VectorXd before = pencil.solve(0, 0).values;
  Index next = (before.array() < 0.01 * lowest_hz).count();
  for (std::size_t interval = 0; interval + 1 < outer.frequency_hz.size(); ++interval) {
    const double low_hz = outer.frequency_hz[interval];
    const double high_hz = outer.frequency_hz[interval + 1];
    const VectorXd after = pencil.solve(high_hz, interval).values;
    for (; next < after.size() && after[next] < high_hz; ++next) {
      const double above_hz = before[next] - low_hz;
      const double trial_hz = std::lerp(low_hz, high_hz, above_hz / (above_hz + high_hz - after[next]));
      const Eigenpairs pairs = pencil.solve(trial_hz, interval);
      const double mass = pencil.true_mass(pairs.vectors.col(next), trial_hz, interval);
      const VectorXd vector = pairs.vectors.col(next) / std::sqrt(mass);
      CircumferentialMode& mode = modes.emplace_back();
      mode.harmonic = harmonic;
      mode.frequency_hz = std::clamp(trial_hz + (pairs.values[next] - trial_hz) / mass,
                                     std::max(low_hz, trial_hz / 2), high_hz);
      describe(motions, vector, pencil.air_energy(vector), heads, mode);
    }
    before = after;
  }
  return modes;
}

}  // namespace chladni
