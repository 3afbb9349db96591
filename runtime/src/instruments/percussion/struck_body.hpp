#pragma once

#include "dsp/kernels.hpp"
#include "exciters/hammer.hpp"
#include "instruments/percussion/directivity_gains.hpp"
#include "instruments/percussion/head_tension.hpp"
#include "instruments/percussion/snare_wires.hpp"
#include "instruments/percussion/swing.hpp"

namespace chladni {

/// The blocks between updates of a swinging bell's directivity.
inline constexpr std::size_t kBlocksPerTurn = 16;

/// One voice as it plays. While nothing touches it, it is a bank of free modes, which sheds its upper ones as
/// they die away. It has one striker: a new blow takes the place of one that is still in flight.
class StruckBody {
 public:
  explicit StruckBody(const VoiceSetting& setting);

  /// A swinging bell is heard through two sets of gains for each listener. They are aimed in turn, and the
  /// caller fades from one to the other.
  [[nodiscard]] bool swings() const { return swing_.has_value(); }
  [[nodiscard]] bool is_still() const {
    return voice_.bank.active == 0 && !waiting_ && !(swing_ && swing_->is_moving());
  }
  [[nodiscard]] std::size_t modes() const { return voice_.modes.size(); }
  /// The samples from a blow to the start of its sound, and from there until the modes are heard.
  [[nodiscard]] long travel(std::size_t listener) const { return travel_[listener]; }
  [[nodiscard]] long filter_length() const { return static_cast<long>(voice_.filter_length); }
  [[nodiscard]] double energy_j() const { return twice_energy(0, voice_.bank.active) / 2; }

  /// At a sample of the coming block. A `place` from 0 to 1 moves the blow along a drum's radius.
  void strike(std::size_t stroke, double velocity, std::size_t sample, std::optional<float> place);
  void release();
  void silence();

  /// Adds a block of the modes' sound to `sums`, one for each set of gains, and all that its forces give
  /// through the contact's filters to `early`, one for each listener. `block` counts the calls.
  void step(std::size_t block, LaneSums sums, std::span<float* const> early);

 private:
  struct Blow {
    std::size_t stroke = 0;
    std::size_t contact = 0;
    double strength = 0;
    std::size_t sample = 0;
  };

  // The sound of a drum's head above its computed modes.
  struct DirectPath {
    const DrumHead* head = nullptr;
    float smoothing = 0;
    std::vector<float> gains{};  // [listener]
    std::array<float, 2> lows{};
  };

  // The pressure for a unit force, at once. It glides to each new value, as a step would be heard.
  struct Feedthrough {
    float now = 0;
    float wanted = 0;
  };

  void add_direct_path(const DrumHead& head, const VoiceSetting& setting);
  [[nodiscard]] float twice_energy(std::size_t first, std::size_t end) const;
  [[nodiscard]] bool is_struck() const { return hammer_.is_flying() || force_left_ > 0; }
  // The striker's, and then the snares'.
  [[nodiscard]] const Contact& contact(std::size_t index) const;
  void wake();
  void begin(const Blow& blow);
  [[nodiscard]] double striker_force(double free_m);
  void step_touched(LaneSums sums, std::span<float* const> early);
  void hear_direct_paths(std::span<const float> forces, std::size_t sample, LaneSums sums);
  void aim(std::size_t set, double swing_rad);
  void find_feedthrough();
  void shed_modes();

  double rate_hz_;
  Kernels kernels_ = best_kernels();
  std::vector<Stroke> strokes_;
  std::shared_ptr<const std::vector<float>> force_n_;
  VoiceModes voice_;
  std::vector<long> travel_;  // [listener]

  // Only a round body has any of these.
  std::optional<DirectivityGains> directivity_;
  std::optional<HeadTension> tension_;
  std::optional<SnareWires> snares_;
  std::optional<Swing> swing_;
  std::vector<Feedthrough> feedthrough_;  // [set of gains][contact]
  std::vector<DirectPath> direct_paths_;

  float loudest_ = 0;
  std::optional<Blow> waiting_;
  Blow blow_;
  Hammer hammer_;
  std::size_t force_left_ = 0;
};

}  // namespace chladni
