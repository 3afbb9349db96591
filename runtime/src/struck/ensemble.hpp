#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "chladni/event.hpp"
#include "struck/struck_body.hpp"

namespace chladni {

/// The voices of a database's percussion under one keyboard. They do not hear one another.
class Ensemble {
 public:
  Ensemble(const ModalDatabase& database, double rate_hz, const Kernels& kernels);

  /// The samples that sound takes from the nearest body to the nearest listener.
  [[nodiscard]] long travel_samples() const { return travel_.empty() ? 0 : *std::ranges::min_element(travel_); }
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

  std::vector<StruckBody> voices_;
  std::array<std::vector<Binding>, kKeys> keys_;
  std::vector<long> travel_;                 // [listener]
  std::vector<std::vector<float>> on_way_;   // [listener]: a ring, one longer than the delay.
  std::vector<TileBlock> sums_;              // [fixed, first set, second set][listener]
  std::size_t block_ = 0;
};

}  // namespace chladni
