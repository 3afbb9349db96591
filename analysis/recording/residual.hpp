#pragma once

#include <span>
#include <vector>

#include "analysis/recording/pole.hpp"

namespace chladni {

/// What a set of poles leaves of a signal, as the spectra of its whole length, its first half, its first
/// quarter and so on. A pole is best seen in the one that ends as it dies away.
class Residual {
 public:
  struct Level {
    Fourier fourier;
    std::vector<std::vector<Complex>> bins{};  ///< [channel][bin]

    [[nodiscard]] std::size_t length() const { return fourier.length(); }
    [[nodiscard]] double bin_angle() const { return 2 * std::numbers::pi / static_cast<double>(length()); }
    /// The bins within `reach` of an angle, as the first and the one after the last.
    [[nodiscard]] std::pair<std::size_t, std::size_t> around(double angle, double reach) const;
  };

  /// Keeps a reference to the signals.
  Residual(const Signals& signals, std::size_t shortest);

  /// The longest first.
  [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }
  [[nodiscard]] std::size_t length() const { return levels_.front().length(); }
  /// The shortest level that holds nearly all of a pole.
  [[nodiscard]] std::size_t level_for(const Pole& pole) const;

  /// Exactly, from the signals.
  void recompute(std::span<const Pole> poles);
  /// Only near the poles.
  void exchange(std::span<const Pole> former, std::span<const Pole> latter);

 private:
  void add(const Pole& pole, double factor, double angle, double reach);

  const Signals& signals_;
  std::vector<Level> levels_;
};

}  // namespace chladni
