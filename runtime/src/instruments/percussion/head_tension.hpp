#pragma once

#include "instruments/percussion/voice_modes.hpp"

namespace chladni {

/// A head that swings widely is stretched, and sounds sharp. Only the mean of that tension over a cycle is
/// kept, which follows from each mode's energy (Marogna, Avanzini and Bank 2010).
class HeadTension {
 public:
  HeadTension(const VoiceSetting& setting, const VoiceModes& voice);

  /// Sets the springs of the active modes from their state.
  void update(Resonators& bank) const;

 private:
  struct Head {
    Floats strain;      // The tension for a unit mean square of the state.
    Floats stiffening;  // The spring for a unit of tension.
    float most_n_m = 0;
  };

  std::vector<Head> heads_;
  Floats springs_;
};

}  // namespace chladni
