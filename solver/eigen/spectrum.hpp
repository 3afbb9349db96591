// The low end of the spectrum of a pencil, slice by slice.
#pragma once

#include <functional>
#include <map>
#include <numbers>
#include <vector>

#include "solver/eigen/dissection.hpp"
#include "solver/eigen/pencil.hpp"
#include "solver/eigen/slice.hpp"
#include "solver/workers.hpp"

namespace chladni {

inline double to_eigenvalue(double frequency_hz) { return std::pow(2 * std::numbers::pi * frequency_hz, 2); }
inline double to_frequency_hz(double eigenvalue) { return std::sqrt(eigenvalue) / (2 * std::numbers::pi); }

class Spectrum {
 public:
  enum class Method { kFaster, kSpectra, kBlockLanczos };

  /// Takes the place in the spectrum of the first pair. Called from several threads at once, and for
  /// each slice in one process of the team.
  using Receiver = std::function<void(Index first, const Eigenpairs& pairs)>;

  /// Both arguments must outlive this.
  Spectrum(const Pencil& pencil, const Workers& workers);

  [[nodiscard]] Index size() const { return static_cast<Index>(pencil_.stiffness.size); }
  [[nodiscard]] const Dissection& fronts() const { return fronts_; }

  /// How many eigenvalues lie below `value`.
  Index count_below(double value);

  /// A value with at least `count` eigenvalues below it, and not many more. The search starts at `guess`.
  double bound_of_lowest(Index count, double guess);

  /// Hands every eigenpair below `bound` to the receiver. Each slice is checked against its inertia count.
  /// Spectra also finds what block Lanczos misses. Returns how many pairs came from Spectra.
  Index solve_below(double bound, const Receiver& receiver, Method method = Method::kFaster);

  /// Up to how many pairs in a slice Spectra is the faster.
  [[nodiscard]] Index most_for_spectra() const;

 private:
  void count_at(std::vector<double> values);
  [[nodiscard]] double estimate_value(double count) const;
  [[nodiscard]] double value_near(double count, double tolerance) const;
  std::vector<Slice> cut_slices(double bound);

  const Pencil& pencil_;
  const Workers& workers_;
  Dissection fronts_;
  std::map<double, Index> counts_;
};

}  // namespace chladni
