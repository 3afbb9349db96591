#pragma once

#include <array>
#include <vector>

#include "chladni/database.hpp"
#include "dsp/kernels.hpp"
#include "instruments/action.hpp"

namespace chladni {

/// A recording's ringing on every key within three octaves of its own. A key that is struck again adds to
/// what still rings. Decay times shrink as the pitch rises, as those of a scaled body do.
class ReplayVoices {
 public:
  ReplayVoices(const ModalDatabase& database, double rate_hz, const Kernels& kernels);

  /// Takes effect at a sample of the coming block. The event's key and value must be in range.
  void apply(const Event& event, std::size_t sample);
  /// Adds a block to the pressures, [listener][sample].
  void step(float* pressures);
  void silence();
  /// Also lets go of keys and pedals.
  void reset();

  [[nodiscard]] bool has_key(int key) const {
    return key >= 0 && key < std::ssize(keys_) && !keys_[key].tiles.empty();
  }
  /// Of the root key.
  [[nodiscard]] std::size_t modes() const { return modes_; }

 private:
  struct Key {
    std::vector<ModeTile> tiles;
    std::vector<TailTile> tails;  // [listener][tile]
    std::array<float, kBlock> blows{};
    std::size_t awake = 0;  // The tiles from the lowest on that still sound.
    float gain = 1;         // Which a damper lowers. The state takes it over at the next blow.
  };

  void shed(Key& key) const;

  Kernels kernels_;
  double rate_hz_;
  float damped_share_;  // In a sample.
  std::size_t modes_ = 0;
  std::array<Key, Action::kKeys> keys_;
  Action action_;
  std::vector<TileBlock> sums_;  // [listener]
  std::vector<Tile*> places_;
  std::size_t blocks_ = 0;
};

}  // namespace chladni
