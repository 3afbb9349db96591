#include "strings/string_panel.hpp"

#include <algorithm>

namespace chladni {
namespace {

// The felt beside the worn grooves is this much less stiff.
constexpr double kSoftFeltShare = 0.45;

}  // namespace

StringPanel::StringPanel(std::span<const Course> courses, double rate_hz, bool longitudinal)
    : courses_(courses),
      rate_hz_(rate_hz),
      longitudinal_(longitudinal ? courses : std::span<const Course>(), rate_hz) {
  std::size_t count = 0;
  for (const Course& course : courses) count = std::max(count, round_up(course.partials.size(), kInterleave));
  rows_.resize(count);
  hammer_rows_.resize(count);
  damper_rows_.resize(count);
  for (std::size_t lane = 0; lane < courses.size(); ++lane) {
    stiffness_[lane] = static_cast<float>(courses[lane].stiffness);
    for (std::size_t row = 0; row < courses[lane].partials.size(); ++row) {
      const Partial& partial = courses[lane].partials[row];
      rows_[row].mode.spring[lane] = static_cast<float>(partial.oscillator.spring);
      rows_[row].mode.loss[lane] = damper_rows_[row].own[lane] = static_cast<float>(partial.oscillator.loss);
      rows_[row].pull[lane] = static_cast<float>(partial.pull);
      damper_rows_[row].damper[lane] = static_cast<float>(partial.damper_loss);
    }
    aim(lane, courses[lane].key.strings);
  }
}

// The struck strings share the force equally, and the felt meets their mean displacement.
void StringPanel::aim(std::size_t lane, int strings) {
  Striker& striker = strikers_[lane];
  striker.strings = strings;
  striker.compliance = striker.transmission = {};
  for (std::size_t row = 0; row < courses_[lane].partials.size(); ++row) {
    const Partial& partial = courses_[lane].partials[row];
    const double share = partial.string < strings ? 1.0 / strings : 0;
    hammer_rows_[row].push[lane] = static_cast<float>(share * partial.push);
    hammer_rows_[row].feel[lane] = static_cast<float>(share * partial.feel);
    partial.oscillator.impulse_response(kBlock, [&](std::size_t lag, double d) {
      striker.compliance[lag - 1] += share * partial.feel * share * partial.push * d;
      striker.transmission[lag - 1] += partial.pull * share * partial.push * d;
    });
  }
}

void StringPanel::strike(std::size_t lane, std::size_t offset, double speed_m_s, double soft_pedal) {
  const PianoKey& key = courses_[lane].key;
  Striker& striker = strikers_[lane];
  const int strings = soft_pedal > 0.5 ? std::max(1, key.strings - 1) : key.strings;
  if (strings != striker.strings) aim(lane, strings);
  const Felt felt{strings * key.felt_stiffness * std::lerp(1.0, kSoftFeltShare, soft_pedal),
                  key.felt_exponent, key.felt_relaxation_s};
  striker.hammer = Hammer(key.hammer_mass_kg, felt, speed_m_s, rate_hz_);
  striker.offset = offset;
}

void StringPanel::set_damper(std::size_t lane, float contact) {
  dampers_moved_ = dampers_moved_ || dampers_[lane] != contact;
  dampers_[lane] = contact;
}

void StringPanel::move_hammer(std::size_t lane, const TileBlock& under_hammer) {
  Striker& striker = strikers_[lane];
  std::array<double, kBlock> pushed_m{};
  for (std::size_t n = striker.offset; n < kBlock && striker.hammer.is_flying(); ++n) {
    const double force = striker.hammer.step(under_hammer[n][lane] + pushed_m[n], striker.compliance[0]);
    hammer_force_[n][lane] = static_cast<float>(force);
    for (std::size_t later = n + 1; later < kBlock; ++later) {
      pushed_m[later] += striker.compliance[later - n] * force;
      force_alone_[later][lane] += static_cast<float>(striker.transmission[later - n - 1] * force);
    }
  }
  striker.offset = 0;
}

const TileBlock& StringPanel::force_alone(const Kernels& kernels) {
  if (dampers_moved_) {
    const Tile contact = dampers_;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const DamperRow losses = damper_rows_[row];
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        rows_[row].mode.loss[lane] = losses.own[lane] + contact[lane] * losses.damper[lane];
      }
    }
    dampers_moved_ = false;
  }
  if (struck_) hammer_force_ = {};
  struck_ = std::ranges::any_of(strikers_, [](const Striker& striker) { return striker.hammer.is_flying(); });
  if (struck_) {
    TileBlock under_hammer{};
    kernels.feel_ahead(rows_, hammer_rows_.data(), under_hammer);
    for (std::size_t lane = 0; lane < courses_.size(); ++lane) move_hammer(lane, under_hammer);
  }
  return force_alone_;
}

void StringPanel::step(const Kernels& kernels, const TileBlock& bridge, TileBlock& force) {
  kernels.step_strings({rows_, &bridge, hammer_rows_.data(), struck_ ? &hammer_force_ : nullptr,
                        longitudinal_.partials(), &force, &force_alone_});
  TileBlock stretch{};
  longitudinal_.add_force(kernels, stretch);
  for (std::size_t n = 0; n < kBlock; ++n) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      force[n][lane] += stretch_force_[n][lane] - stiffness_[lane] * bridge[n][lane];
      force_alone_[n][lane] += stretch[n][lane];
    }
  }
  stretch_force_ = stretch;
}

void StringPanel::reset() {
  for (StringRow& row : rows_) row.mode.d = row.mode.v = {};
  for (Striker& striker : strikers_) striker.hammer = {};
  force_alone_ = stretch_force_ = {};
  longitudinal_.reset();
}

double StringPanel::energy_j(std::size_t lane, double now_m, double before_m) const {
  double tether = courses_[lane].stiffness;
  double twice = 0;
  for (std::size_t row = 0; row < courses_[lane].partials.size(); ++row) {
    const double d = rows_[row].mode.d[lane];
    const double v = rows_[row].mode.v[lane];
    const double pull = rows_[row].pull[lane];
    twice += pull * (v * v / rows_[row].mode.spring[lane] + (d - now_m) * (d - v - before_m));
    tether -= pull;
  }
  return (twice + tether * now_m * before_m) / 2;
}

}  // namespace chladni
