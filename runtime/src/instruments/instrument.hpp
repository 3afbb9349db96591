// All that the player knows of an instrument. A kind of instrument is a folder beside this file, a struct in
// chladni/database.hpp and an entry in kinds.cpp.
#pragma once

#include <memory>
#include <span>

#include "chladni/player.hpp"
#include "dsp/radiation_design.hpp"

namespace chladni {

/// The displacement of the bridge under each string, now and a sample ago.
using BridgeMotion = std::span<const std::array<double, 2>>;

/// In each block the player calls `apply` for every event, `add_forces`, steps the body, and calls
/// `add_sound`. All but `energy_j` run on the audio thread. This base class is the bare body's: it does
/// nothing.
class Instrument {
 public:
  Instrument() = default;
  Instrument(const Instrument&) = delete;
  virtual ~Instrument() = default;

  /// Takes effect at a sample of the coming block. The event's key and value are in range.
  virtual void apply(const Event& /*event*/, std::size_t /*sample*/) {}
  /// Adds its forces to the host's, given the ports' motion without any. Both are [sample][port].
  virtual void add_forces(const float* /*free_displacement*/, float* /*forces*/) {}
  /// Mixes what does not sound through the player's body into the pressures, [listener][sample].
  virtual void add_sound(std::span<float> /*pressures*/) {}
  /// Stops all vibration.
  virtual void silence() {}
  /// Also lets go of keys, pedals and controllers.
  virtual void reset() { silence(); }

  /// `key` is from 0 to 127.
  [[nodiscard]] virtual bool has_key(int /*key*/) const { return false; }
  /// Whether a note is left after `kSilence`, which may be meant for one channel only.
  [[nodiscard]] virtual bool outlasts_silence() const { return false; }
  [[nodiscard]] virtual std::optional<StringStatus> string_status(std::size_t /*string*/) const { return {}; }
  [[nodiscard]] virtual double energy_j(BridgeMotion /*bridge*/) const { return 0; }
};

/// The player's body at one sample rate, and what the instrument has to say as it is mounted.
struct PreparedBody {
  BodyModes body;  ///< Without its kernels. It gives the ports' compliance.
  RadiationDesign radiation;
  bool body_is_heard = true;
  std::size_t own_body_modes = 0;  ///< In copies of the body that the instrument steps itself.
  std::size_t string_modes = 0;
  std::vector<std::string> warnings{};
};

/// For strings that end on these ports of the database, and for the points that the host drives. It has all
/// the database's modes, or `only` these, and none if nothing touches it. Throws InputError if a driven point
/// is missing.
PreparedBody prepare_body(const ModalDatabase& database, const PlayerSettings& settings,
                          const std::vector<std::size_t>& string_ports = {}, const ModeSet* only = nullptr);

inline constexpr int kMiddleC = 60;

struct InstrumentSummary {
  std::string kind;    ///< "guitar"
  std::string detail;  ///< "6 strings"
  int home_key = kMiddleC;
  MidiChannels channels = MidiChannels::kPitched;
};

struct InstrumentKind {
  /// Whether a database holds one. The others are called only if so.
  bool (*is_in)(const ModalDatabase& database);
  /// Throws InputError.
  void (*validate)(const ModalDatabase& database);
  InstrumentSummary (*summarise)(const ModalDatabase& database);
  /// Sets `prepared` from `prepare_body`. The instrument keeps no reference to any argument.
  std::unique_ptr<Instrument> (*mount)(const ModalDatabase& database, const PlayerSettings& settings,
                                       PreparedBody& prepared);
};

/// The kinds that a database holds. The first is the one that plays.
std::vector<const InstrumentKind*> kinds_in(const ModalDatabase& database);

}  // namespace chladni
