#include "strings/frets.hpp"

#include <utility>

#include "exciters/contact.hpp"

namespace chladni {

void Frets::lay_out(const Wire& wire) {
  // The string's height over the line of the frets at the nut, and where it is stopped, which is the neck's
  // relief.
  constexpr double kNutShare = 0.2;
  constexpr double kReliefShare = 0.08;
  const double stop = wire.grip().stop;
  if (std::abs(stop - stop_) < 0.25) return;
  stop_ = stop;
  ahead_ = watching_ = 0;
  for (int number = static_cast<int>(stop + 1.75); number <= count_; ++number) {
    Fret& fret = frets_[ahead_++];
    const double from_bridge_m = wire.open_length_m() * std::exp2(-number / 12.0);
    wire.shape_at(from_bridge_m, 0, fret.shape);
    fret.gap_m =
        static_cast<float>(action_m_ * std::lerp(2 - kNutShare, stop < 0.25 ? kNutShare : kReliefShare,
                                                 from_bridge_m / wire.length_m()));
    fret.before_m = wire.displacement_m(kNormal, fret.shape.data());
  }
}

bool Frets::watch(const Wire& wire) {
  constexpr double kCalmS = 0.06;
  constexpr std::size_t kBlocksBetweenLooks = 2;
  constexpr std::size_t kBlocksBetweenCalmLooks = 13;
  const bool calm = calm_s_ > kCalmS;
  calm_s_ += kBlock / wire.rate_hz();
  if (++blocks_ < (calm ? kBlocksBetweenCalmLooks : kBlocksBetweenLooks)) return watching_ > 0;
  blocks_ = watching_ = 0;
  for (Fret& fret : std::span(frets_).first(ahead_)) {
    const float now_m = wire.displacement_m(kNormal, fret.shape.data());
    const float fall_m = calm ? 0 : std::max(0.0F, fret.before_m - now_m);
    const float nearness = (1.5F * fall_m - now_m) / fret.gap_m;
    fret.before_m = now_m;
    if (nearness > 0.7F) expect_contact();
    if (nearness < 0.9F) continue;
    Watched& place = watching_ < kMostWatched ? (watched_[watching_++] = {})
                                              : *std::ranges::min_element(watched_, {}, &Watched::nearness);
    if (nearness > place.nearness)
      place = {&fret, nearness, now_m, wire.displacement_m(kNormal, fret.shape.data(), true)};
  }
  return watching_ > 0;
}

// One fret at a time, as in the Gauss-Seidel method. Within one sample, neighbouring frets are hardly
// coupled.
void Frets::solve(const Wire& wire, std::span<float> next_m, std::span<float> forces_n) {
  constexpr int kMostSweeps = 12;
  constexpr double kHardness = 1e6;  // A fret's stiffness over the string's.
  bool moved = true;
  for (int sweep = 0; sweep < kMostSweeps && std::exchange(moved, false); ++sweep) {
    for (std::size_t i = 0; i < watching_; ++i) {
      Watched& own = watched_[i];
      const float depth_m = std::min(-own.fret->gap_m, own.before_m) - next_m[i];
      if (forces_n[i] == 0 ? depth_m <= 0 : std::abs(depth_m) < 1e-6F * own.fret->gap_m) continue;
      if (!std::exchange(own.known, true)) {
        const Partials input = wire.input_weights(own.fret->shape);
        for (std::size_t k = 0; k < watching_; ++k)
          own.compliance[k] = wire.under(watched_[k].fret->shape.data(), input.data());
      }
      const double own_m_n = own.compliance[i];
      if (!(own_m_n > 0)) continue;
      const double force_n = solve_contacts<double, 1>(
          {depth_m + own_m_n * forces_n[i]}, {own_m_n}, 1, [=](std::size_t, double overlap_m) {
            const double stiffness = overlap_m > 0 ? kHardness / own_m_n : 0;
            return Reaction<double>{stiffness * overlap_m, stiffness};
          })[0];
      const float more_n = static_cast<float>(force_n) - forces_n[i];
      forces_n[i] += more_n;
      for (std::size_t k = 0; k < watching_; ++k) next_m[k] += own.compliance[k] * more_n;
      moved = true;
    }
  }
}

void Frets::collide(Wire& wire) {
  std::array<float, kMostWatched> next_m{};
  std::array<float, kMostWatched> forces_n{};
  for (std::size_t i = 0; i < watching_; ++i)
    next_m[i] = wire.displacement_m(kNormal, watched_[i].fret->shape.data());
  solve(wire, next_m, forces_n);
  for (std::size_t i = 0; i < watching_; ++i) {
    if (forces_n[i] > 0) wire.add_force(kNormal, wire.input_weights(watched_[i].fret->shape), forces_n[i]);
    watched_[i].before_m = std::exchange(watched_[i].now_m, next_m[i]);
  }
  contacts_ += std::ranges::max(forces_n) > 0 ? 1 : 0;
}

void Frets::reset() {
  stop_ = -1;
  calm_s_ = 1;
  ahead_ = watching_ = blocks_ = 0;
  contacts_ = 0;
}

}  // namespace chladni
