// What playback needs to know of a body: plain data, in SI units. See docs/database.md.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "chladni/lute.hpp"
#include "chladni/percussion.hpp"
#include "chladni/piano.hpp"
#include "chladni/revolution.hpp"

namespace chladni {

/// The latest format that can be read.
inline constexpr int kFormatVersion = 4;
/// A database bears this version unless it has a mallet, so that earlier runtimes play all that they can.
inline constexpr int kUsualFormatVersion = 3;
inline constexpr int kNoKey = -1;
inline constexpr double kGravity = 9.81;  ///< m/s^2
/// At 2 a mode is critically damped and no longer rings.
inline constexpr double kLargestLossFactor = 1.9;
/// The label of a measured mode that only stands in for those outside the measured band.
inline constexpr std::string_view kResidualLabel = "residual";
/// The radiation kernels hold up to here.
inline constexpr double kHighestRadiatedHz = 24000;

/// A place on the body where a force can act: a named point, or where a key's strings cross the bridge.
struct Port {
  std::string name;
  std::array<double, 3> position_m{};
  int key = kNoKey;  ///< The MIDI key whose strings end here.
  /// The unit vector of its force and its motion; zero where that is not known.
  std::array<double, 3> direction{};
  double radius_m = 0;            ///< Of the patch over which the force is spread; 0 for a point.
  double contact_modulus_pa = 0;  ///< E / (1 - nu^2) of the surface there; 0 where that is not known.
};

struct Listener {
  std::string name;
  std::array<double, 3> position_m{};
  double delay_s = 0;  ///< The time of the first tap of this listener's kernels.
};

/// Mass-normalised modes: q'' + loss_factor * w q' + w^2 q = shape(port) * force.
struct ModeSet {
  std::vector<double> frequency_hz;
  std::vector<double> loss_factor;  ///< Material and radiation together.
  std::vector<std::string> label;
  std::vector<float> port_shape;  ///< [mode][port], along the normal, 1/sqrt(kg).
  /// [mode][listener][tap], sqrt(kg)/m^2: pressure(t) = sum of kernel[tap] * q''(t - delay - tap / rate).
  std::vector<float> kernel;

  [[nodiscard]] std::size_t size() const { return frequency_hz.size(); }
};

/// The impulse of a strike at full velocity.
inline constexpr double kHardestStrikeNs = 0.01;

/// Plays the ringing of the first port on a keyboard, transposed by semitones.
struct Replay {
  int root_key = 60;        ///< The key that plays it as it is.
  double damper_per_s = 0;  ///< The decay rate that letting go of a key adds.
};

struct ModalDatabase {
  int format_version = kUsualFormatVersion;
  std::string kind;  ///< "plate", "revolved", "drum", "kit", "recording" or "measured".
  double mass_kg = 0;
  std::vector<Port> ports;
  std::vector<Listener> listeners;
  double kernel_rate_hz = 96000;
  std::size_t kernel_taps = 0;
  ModeSet elastic;  ///< Ascending.
  ModeSet rigid;    ///< At 0 Hz; empty for a held body.
  std::optional<Piano> piano;
  std::vector<Revolution> bodies{};  ///< None for a plate.
  std::optional<Percussion> percussion{};
  /// [port][listener][tap], Pa/N: the sound that does not come by way of the modes, as a filter on the force
  /// with the kernels' timing. Empty for a computed body.
  std::vector<float> direct{};
  ModeSet diffuse{};  ///< Ascending. They are no modes of the body, but imitate a recording's knock and room.
  std::optional<Replay> replay{};
  std::optional<Lute> lute{};

  /// Leaves the bare body.
  void remove_instrument() {
    piano.reset();
    percussion.reset();
    replay.reset();
    lute.reset();
  }
  /// Whether any key has a place for its strings.
  [[nodiscard]] bool has_bridge() const;
  [[nodiscard]] std::optional<std::size_t> find_port(std::string_view name) const;
  [[nodiscard]] std::optional<std::size_t> find_key_port(int key) const;
  [[nodiscard]] std::optional<std::size_t> find_listener(std::string_view name) const;
};

/// Throws InputError if sizes disagree or a value is impossible.
void validate(const ModalDatabase& database);

// Of several instruments in one database the first of these plays: lute, percussion, replay, piano. So to
// mount one, clear the others.

/// The instrument in a line, such as "guitar, 6 strings"; empty if there is none.
std::string describe_instrument(const ModalDatabase& database);

/// Gives a database that has a bridge but no instrument the default piano, and says so in a clause that can
/// follow the file's name. Leaves any other as it is, and returns an empty text.
std::string mount_default_instrument(ModalDatabase& database);

/// Which parts of a piece an instrument plays.
enum class MidiChannels {
  kPitched,     ///< All but General MIDI's percussion, on one keyboard.
  kByChannel,   ///< The same, but each keeps its channel, as `channel_event_from_midi` gives it.
  kPercussion,  ///< Channel 10 alone, if it has notes.
};
MidiChannels midi_channels(const ModalDatabase& database);

/// The key to play where none is named: a recording's own, that of the first stroke or string, or middle C.
int home_key(const ModalDatabase& database);

/// The time in which a mode falls by 60 dB; infinite without loss.
double t60_s(double frequency_hz, double loss_factor);

}  // namespace chladni
