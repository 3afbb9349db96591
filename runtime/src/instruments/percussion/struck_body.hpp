#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "exciters/hammer.hpp"
#include "instruments/percussion/directivity_gains.hpp"
#include "instruments/percussion/head_tension.hpp"
#include "instruments/percussion/snare_wires.hpp"
#include "instruments/percussion/swing.hpp"

namespace chladni {

/// The blocks between updates of a head's tension, and between those of a swinging bell's directivity.
inline constexpr std::size_t kBlocksPerTension = 4;
inline constexpr std::size_t kBlocksPerTurn = 16;

/// One bell or drum as it plays. While nothing touches it, it is a bank of free modes, which sheds its upper
/// ones as they die away. It has one striker: a new blow takes the place of one that is still in flight.
class StruckBody {
 public:
  struct Setting {
    const ModalDatabase& database;
    std::shared_ptr<const Revolution> body;
    Voice voice;
    std::vector<Stroke> strokes;
    std::shared_ptr<const std::vector<float>> force_n;  ///< At the sample rate; empty for the strikers.
    double rate_hz = 0;
    Kernels kernels{};
    bool movable = false;
  };

  explicit StruckBody(const Setting& setting);

  /// A swinging bell is heard through two sets of gains for each listener. They are aimed in turn, and the
  /// caller fades from one to the other.
  [[nodiscard]] bool swings() const { return swing_.has_value(); }
  [[nodiscard]] bool is_still() const { return awake_ == 0 && !waiting_ && !(swing_ && swing_->is_moving()); }
  [[nodiscard]] std::size_t modes() const { return modes_.modes.size(); }
  [[nodiscard]] double distance_m(std::size_t listener) const { return hearing_.distance_m(listener); }
  [[nodiscard]] double energy_j() const;

  /// At a sample of the coming block. A `place` from 0 to 1 moves the blow along a drum's radius.
  void strike(std::size_t stroke, double velocity, std::size_t sample, std::optional<float> place);
  void release();
  void silence();

  /// Adds a block to `sums`, which has one entry for each set of gains. `block` counts the calls.
  void step(std::size_t block, std::span<Tile* const> sums);

 private:
  struct Blow {
    std::size_t stroke = 0;
    std::size_t touch = 0;
    double strength = 0;
    std::size_t sample = 0;
  };

  // Above the computed modes, a head passes a force to the air as a limp sheet does: at once, and evenly.
  struct Overtones {
    std::vector<float> gains;  // [listener]
    float smoothing = 0;
    std::array<float, 2> lows{};
  };

  // The pressure for a unit force, at once. It glides to each new value, as a step would be heard.
  struct Feedthrough {
    float now = 0;
    float wanted = 0;
  };

  void wake();
  void begin(const Blow& blow);
  [[nodiscard]] double striker_force(double felt_m, double compliance_m_n);
  void step_touched(std::span<Tile* const> sums);
  void hear_overtones(std::span<const float> forces, std::size_t sample, std::span<Tile* const> sums);
  void aim(std::size_t set, double swing_rad);
  void find_feedthrough();
  void shed_modes();
  [[nodiscard]] std::span<ModeTile> awake() { return std::span(tiles_).first(awake_); }

  double rate_hz_;
  Kernels kernels_;
  std::vector<Stroke> strokes_;
  std::shared_ptr<const std::vector<float>> force_n_;
  std::vector<Patch> patches_;  // The strokes', those opposite them or along a radius, and the snares'.
  bool movable_;
  VoiceModes modes_;
  Hearing hearing_;
  HeadTension tension_;
  std::optional<SnareWires> snares_;
  std::optional<Swing> swing_;
  std::size_t listeners_;
  std::vector<ModeTile> tiles_;
  std::vector<TailTile> tails_;           // [set of gains][tile]
  std::vector<Feedthrough> feedthrough_;  // [set of gains][contact]
  std::vector<Overtones> overtones_;      // [head]
  std::vector<std::size_t> head_of_;      // [patch]; past the heads for none.

  std::size_t awake_ = 0;
  float loudest_ = 0;
  std::optional<Blow> waiting_;
  Blow blow_;
  Hammer hammer_;
  std::size_t force_left_ = 0;
};

}  // namespace chladni
