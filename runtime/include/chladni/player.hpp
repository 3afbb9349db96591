#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "chladni/database.hpp"
#include "chladni/event.hpp"

namespace chladni {

struct PlayerSettings {
  double rate_hz = 48000;  ///< From 8,000 to 384,000.
  /// The named points that take a force in `process`, in the order of its inputs.
  std::vector<std::string> driven_points{};
  bool strings = true;             ///< Mount the database's instrument.
  bool statistical_modes = true;   ///< Continue a plate above its last computed mode.
  bool both_polarisations = true;  ///< Let the strings swing across the board too.
  bool longitudinal_modes = true;  ///< Phantom partials and longitudinal modes in the bass.
  bool movable_strokes = false;    ///< Let `Event::Type::kStrikePlace` move the blows on a drum.
  /// Keep the strings in tune in spite of the body and the bow. If false, each has the tension for its pitch
  /// on a rigid bridge: a piano is not tuned on its board, a lute's partials are not retuned, and no servo
  /// holds a bowed pitch.
  bool corrected = true;
};

/// Plays a modal database. Players share nothing, so each may run on its own thread.
///
/// The constructor does all the preparing. `process` and `reset` never allocate, lock, throw or do I/O, and
/// their output does not depend on how the frames are divided among the calls.
class Player {
 public:
  /// Keeps no reference to the database. Throws InputError for an impossible database or settings.
  explicit Player(const ModalDatabase& database, const PlayerSettings& settings = {});
  ~Player();
  Player(Player&& other) noexcept;
  Player& operator=(Player&& other) noexcept;

  /// Writes the pressure in pascals at each listener.
  /// @param outputs  One buffer for each listener. Listeners beyond the span, or with a null buffer, are
  /// skipped.
  /// @param events   In order of frame. A frame past the end counts as the end. Senseless events are ignored.
  /// @param forces   One buffer of newtons for each driven point. Missing, null and non-finite input counts
  /// as zero.
  ///                 A buffer may be the same as an output.
  void process(std::span<float* const> outputs, std::size_t frames, std::span<const Event> events = {},
               std::span<const float* const> forces = {}) noexcept;

  /// Back to the state after construction.
  void reset() noexcept;

  [[nodiscard]] std::size_t channels() const noexcept;
  /// The frames from a force on the body to the first sound that the nearest listener could get from it.
  [[nodiscard]] std::size_t latency_frames() const noexcept;
  /// The output leaves out the sound's travel time to the nearest listener. Delayed by this many frames,
  /// which can be negative, it is what the listeners would hear.
  [[nodiscard]] long frames_early() const noexcept;
  /// Whether a key plays: it needs strings or a stroke, and a pitch that the sample rate can carry.
  [[nodiscard]] bool has_key(int key) const noexcept;
  /// Whether it plays a lute, and so wants its events from `channel_event_from_midi`.
  [[nodiscard]] bool hears_channels() const noexcept;
  /// Of a lute's string, counted from 0; empty if there is none.
  [[nodiscard]] std::optional<StringStatus> string_status(std::size_t string) const noexcept;
  [[nodiscard]] std::size_t body_modes() const noexcept;
  [[nodiscard]] std::size_t string_modes() const noexcept;
  /// The energy in the modes of the body and in the strings' transverse motion. It allocates, so it is not
  /// for the audio thread.
  [[nodiscard]] double energy_j() const;
  /// What preparing had to alter or could not put right, each as a clause that can follow a file's name.
  [[nodiscard]] const std::vector<std::string>& warnings() const noexcept;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace chladni
