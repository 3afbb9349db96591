// The modes that one voice plays, at a sample rate.
//
// Each mode's state is its amplitude over the root of its input gain. A force then enters through the same
// numbers by which the displacement is read, and the energy needs no weights.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "chladni/database.hpp"
#include "dsp/layout.hpp"
#include "dsp/oscillator.hpp"

namespace chladni {

/// A place on the surface and, on a head, the radius of a patch around it.
struct Patch {
  double r_m = 0;
  double z_m = 0;
  double angle_rad = 0;
  double radius_m = 0;
};

/// What a force on a patch does.
struct Touch {
  std::vector<Tile> shape;
  double compliance_m_n = 0;  ///< Within one sample.
};

struct VoiceMode {
  std::size_t own = 0;  ///< Among the modes of the body.
  Oscillator oscillator;
  double root_gain = 0;  ///< The modal amplitude for a unit of the state.
};

struct VoiceModes {
  std::vector<VoiceMode> modes;  ///< Ascending, without those that no patch can move.
  std::vector<Touch> touches;    ///< One for each patch.

  /// A multiple of kInterleave.
  [[nodiscard]] std::size_t tiles() const { return round_up(modes.size(), kLanes * kInterleave) / kLanes; }
};

VoiceModes select_voice_modes(const ModeSet& elastic, const Revolution& body, double scale,
                              std::span<const Patch> patches, double rate_hz);

/// The head that a place lies on, or null.
const DrumHead* head_at(const Revolution& body, const Patch& patch);

}  // namespace chladni
