// The stretch between a strike's onset and its free ringing, where the poles were not fitted.
#pragma once

#include <optional>

#include "analysis/recording/pole.hpp"
#include "analysis/recording/strikes.hpp"

namespace chladni {

/// Takes poles whose time zero is the start of the free ringing, and moves that to the onset.
class AttackStretch {
 public:
  /// Keeps a reference. A clipped attack tells nothing, and every pole is then taken to have rung through it.
  AttackStretch(const Recording& recording, const Strike& strike);

  /// Whether it would have died away within the attack had it started with it, and so is the blow's own
  /// noise.
  [[nodiscard]] bool is_knock(const Pole& pole) const;
  [[nodiscard]] Pole from_onset(Pole pole) const;
  /// A short pole that cancels the start of this one, if it swelled over the attack.
  [[nodiscard]] std::optional<Pole> swell_of(const Pole& pole) const;

 private:
  [[nodiscard]] double presence(const Pole& pole) const;

  const Recording& recording_;
  Strike strike_;
  double frames_;
};

}  // namespace chladni
