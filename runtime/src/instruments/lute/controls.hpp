#pragma once

#include <optional>

namespace chladni {

/// The controllers of one MIDI channel, as a lute understands them. See docs/lutes.md.
struct Controls {
  double wheel = 0;  ///< From -1 to 1.
  double vibrato = 0;
  double speed = 1;
  double force = 1;  ///< This and the next are factors on the instrument's own.
  double position = 1;
  std::optional<double> angle_rad;
  std::optional<int> technique;
  bool legato = false;
  bool slides = false;
  std::optional<double> slide_s;
  bool ringing = false;
  double palm = 0;

  /// `value` runs from 0 to 1.
  void set(int controller, double value);
  /// Those of a member of an MPE zone, joined with its master's. The wheel stays the member's own.
  [[nodiscard]] Controls under(const Controls& master) const;
};

}  // namespace chladni
