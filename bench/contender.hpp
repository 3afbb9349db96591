// Timing things that play block after block.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <functional>
#include <vector>

namespace chladni {

inline constexpr int kRateHz = 48000;
inline constexpr int kFrames = 64;
inline constexpr int kBlocksInRound = 750;

using Buffer = std::array<float, kFrames>;

inline double now_s() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline double quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

struct Contender {
  std::function<void(int block)> play;
  std::vector<double> blocks_s{};
  std::vector<double> rounds_s{};

  void run_round() {
    rounds_s.push_back(0);
    for (int i = 0; i < kBlocksInRound; ++i) {
      const double start_s = now_s();
      play(static_cast<int>(blocks_s.size()));
      blocks_s.push_back(now_s() - start_s);
      rounds_s.back() += blocks_s.back();
    }
  }

  [[nodiscard]] double seconds_per_frame() const {
    return quantile(rounds_s, 0.5) / kBlocksInRound / kFrames;
  }
};

/// In turns, so that whatever else the machine does falls on all alike.
inline void take_turns(std::initializer_list<Contender*> contenders) {
  constexpr int kRounds = 12;
  for (int round = 0; round < kRounds; ++round) {
    for (Contender* contender : contenders) contender->run_round();
  }
}

}  // namespace chladni
