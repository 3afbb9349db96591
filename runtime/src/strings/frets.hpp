#pragma once

#include "strings/wire.hpp"

namespace chladni {

/// The frets under a string's sounding length, or as many points of a bare fingerboard.
///
/// A fret is all but rigid, and pushes just hard enough that the string is no lower at the next sample
/// than the fret, or than it was at the last. It then never acts on a rising string, and only takes energy.
class Frets {
 public:
  Frets(int count, double action_m) : count_(action_m > 0 ? count : 0), action_m_(action_m) {}

  /// Follows a change of grip.
  void lay_out(const Wire& wire);
  /// Looks often from now on, until the string has kept its distance for a while.
  void expect_contact() { calm_s_ = 0; }
  /// Chooses the frets that the string could reach in the coming block, and says whether there are any.
  bool watch(const Wire& wire);
  /// After each step of a block in which there are.
  void collide(Wire& wire);

  void reset();
  [[nodiscard]] long contacts() const { return contacts_; }

 private:
  static constexpr std::size_t kMostWatched = 8;

  struct Fret {
    Partials shape{};
    float gap_m = 0;
    float before_m = 0;  // The displacement at the last look.
  };

  struct Watched {
    const Fret* fret = nullptr;
    float nearness = 0;
    float now_m = 0;
    float before_m = 0;
    std::array<float, kMostWatched> compliance{};  // To each of the others.
    bool known = false;
  };

  void solve(const Wire& wire, std::span<float> next_m, std::span<float> forces_n);

  int count_;
  double action_m_;
  double stop_ = -1;
  std::array<Fret, Lute::kMostFrets> frets_{};
  std::size_t ahead_ = 0;
  std::array<Watched, kMostWatched> watched_{};
  std::size_t watching_ = 0;
  double calm_s_ = 1;
  std::size_t blocks_ = 0;
  long contacts_ = 0;
};

}  // namespace chladni
