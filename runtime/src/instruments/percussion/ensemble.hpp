#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <vector>

#include "chladni/player.hpp"
#include "instruments/percussion/struck_body.hpp"

namespace chladni {

/// The voices of a database's percussion under one keyboard. They do not hear one another.
class Ensemble {
 public:
  Ensemble(const ModalDatabase& database, const PlayerSettings& settings, const Kernels& kernels);

  /// The samples that sound takes from the nearest body to the nearest listener.
  [[nodiscard]] long travel_samples() const { return nearest_; }
  /// Makes the output early by so many samples, which are no more than those.
  void set_advance(long samples);

  void apply(const Event& event, std::size_t sample);
  /// Adds a block to the pressures, [listener][sample].
  void step(float* pressures);
  void silence();

  [[nodiscard]] bool has_key(int key) const { return key >= 0 && key < kKeys && !keys_[key].empty(); }
  [[nodiscard]] std::size_t modes() const;
  [[nodiscard]] double energy_j() const;

 private:
  static constexpr int kKeys = 128;

  struct Binding {
    std::size_t voice = 0;
    std::size_t stroke = 0;
  };

  struct Member {
    StruckBody body;
    std::vector<long> travel;  // [listener], in samples.
    std::bitset<kKeys> held;
  };

  [[nodiscard]] Tile* arrival(const Member& member, std::size_t listener);
  void step_swinging(Member& member);

  std::vector<Member> members_;
  std::array<std::vector<Binding>, kKeys> keys_;
  std::array<std::optional<float>, kKeys> next_places_{};
  long nearest_ = 0;
  long advance_ = 0;
  // [listener]: a ring of samples whose lanes are still to be added up. Its length is a power of two, and one
  // block more for what overshoots its end.
  std::vector<std::vector<Tile>> on_way_;
  std::vector<TileBlock> sums_;  // [set of gains][listener]
  std::vector<Tile*> places_;
  std::size_t block_ = 0;
};

}  // namespace chladni
