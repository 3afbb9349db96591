#pragma once

#include <span>
#include <vector>

#include "dsp/kernels.hpp"
#include "instruments/percussion/voice_modes.hpp"

namespace chladni {

/// A head that swings widely is stretched, and sounds sharp. Only the mean of that tension over a cycle is
/// kept, which follows from each mode's energy (Marogna, Avanzini and Bank 2010).
class HeadTension {
 public:
  HeadTension(const Revolution& body, const VoiceModes& modes, double scale, double rate_hz);

  /// Sets the springs of the first tiles from their state.
  void update(std::span<ModeTile> tiles) const;

 private:
  struct Head {
    std::vector<Tile> strain;      // The tension for a unit mean square of the state.
    std::vector<Tile> stiffening;  // The spring for a unit of tension.
    float most_n_m = 0;
  };

  std::vector<Head> heads_;
  std::vector<Tile> springs_;
};

}  // namespace chladni
