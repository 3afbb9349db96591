// Hears the hits on a practice pad through one microphone.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "chladni/event.hpp"

namespace chladni {

/// A hit's tone is the root-mean-square frequency of its first milliseconds. It tells the centre from the
/// edge, but differently on every pad. The defaults suit a hollow board like that of Szalontai (2012).
struct PadSettings {
  float threshold = 0.01F;   ///< The sample that a hit must reach.
  float full_level = 0.25F;  ///< The root mean square of the hardest hit.
  float band_hz = 400;       ///< The tone is taken below this.
  float centre_hz = 250;     ///< The tone of a hit in the centre,
  float edge_hz = 120;       ///< and of one at the edge.
};

struct PadHit {
  float velocity = 0;  ///< From 0 to 1. A striker's speed then follows the level.
  float place = 0;     ///< From 0 at the centre to 1 at the edge.
  float level = 0;
  float tone_hz = 0;

  /// What plays it, on a player with `movable_strokes`.
  [[nodiscard]] std::array<Event, 2> events(std::uint32_t frame, int key) const noexcept {
    return {{{frame, Event::Type::kStrikePlace, key, place}, {frame, Event::Type::kKeyDown, key, velocity}}};
  }
};

/// All but the constructor is safe on the audio thread.
class PadTrigger {
 public:
  /// Throws InputError for a rate outside 8,000 to 384,000.
  explicit PadTrigger(double rate_hz, const PadSettings& settings = {});

  /// A value that is not positive and finite counts as the default.
  void set(const PadSettings& settings) noexcept;
  /// Takes the next sample. A hit is reported `latency_frames` after it began.
  std::optional<PadHit> listen(float sample) noexcept;
  void reset() noexcept { state_ = {}; }

  /// 8 ms.
  [[nodiscard]] std::size_t latency_frames() const noexcept { return window_; }

 private:
  struct State {
    double offset = 0;
    std::array<std::array<double, 2>, 2> filters{};
    double low = 0;
    std::array<double, 4> crests{};  // Of the last few milliseconds, the newest first.
    std::size_t tick = 0;
    double held = 0;      // The envelope of what came before those.
    std::size_t age = 0;  // Of the hit in progress; 0 for none.
    double energy = 0;
    double low_energy = 0;
    double low_change = 0;
    bool started = false;
  };

  [[nodiscard]] double lowpass(double sample) noexcept;
  [[nodiscard]] PadHit judge() const noexcept;

  double rate_hz_;
  std::size_t window_;
  PadSettings settings_;
  double warped_band_ = 0;
  State state_;
};

}  // namespace chladni
