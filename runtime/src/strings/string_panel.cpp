#include "strings/string_panel.hpp"

#include <algorithm>

namespace chladni {

StringPanel::StringPanel(std::span<const Course> courses, double rate_hz, bool longitudinal)
    : courses_(courses),
      rate_hz_(rate_hz),
      longitudinal_(longitudinal ? courses : std::span<const Course>(), rate_hz) {
  assert(courses.size() <= kLanes);
  std::size_t rows = 0;
  for (const Course& course : courses) rows = std::max(rows, course.partials.size());
  bank_ = Resonators(rows * kLanes);
  bridge_weights_ = input_weights_ = output_weights_ = damper_loss_ = Floats(bank_.size());
  for (std::size_t lane = 0; lane < courses.size(); ++lane) {
    stiffness_[lane] = static_cast<float>(courses[lane].stiffness);
    for (std::size_t row = 0; row < courses[lane].partials.size(); ++row) {
      const Partial& partial = courses[lane].partials[row];
      bank_.tune(row * kLanes + lane, partial.oscillator);
      bridge_weights_[row * kLanes + lane] = static_cast<float>(partial.bridge_weight);
      damper_loss_[row * kLanes + lane] = static_cast<float>(partial.damper_loss);
    }
    aim(lane, courses[lane].key.strings);
  }
  own_loss_ = bank_.loss;
}

// The struck strings share the force equally, and the felt meets their mean displacement.
void StringPanel::aim(std::size_t lane, int strings) {
  Striker& striker = strikers_[lane];
  striker.strings = strings;
  striker.compliance = striker.transmission = {};
  for (std::size_t row = 0; row < courses_[lane].partials.size(); ++row) {
    const Partial& partial = courses_[lane].partials[row];
    const double share = partial.string < strings ? 1.0 / strings : 0;
    input_weights_[row * kLanes + lane] = static_cast<float>(share * partial.input_weight);
    output_weights_[row * kLanes + lane] = static_cast<float>(share * partial.output_weight);
    partial.oscillator.impulse_response(kBlock, [&](std::size_t lag, double d) {
      striker.compliance[lag - 1] += share * partial.output_weight * share * partial.input_weight * d;
      striker.transmission[lag - 1] += partial.bridge_weight * share * partial.input_weight * d;
    });
  }
}

void StringPanel::strike(std::size_t lane, std::size_t offset, double speed_m_s, double soft_pedal) {
  assert(lane < courses_.size() && offset < kBlock && !half_stepped_);
  const PianoKey& key = courses_[lane].key;
  Striker& striker = strikers_[lane];
  const int strings = soft_pedal > 0.5 ? std::max(1, key.strings - 1) : key.strings;
  if (strings != striker.strings) aim(lane, strings);
  // The felt beside the worn grooves is this much less stiff.
  constexpr double kSoftFeltShare = 0.45;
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
  std::array<double, kBlock> deflection_m{};
  for (std::size_t n = striker.offset; n < kBlock && striker.hammer.is_flying(); ++n) {
    const double force = striker.hammer.step(under_hammer[n][lane] + deflection_m[n], striker.compliance[0]);
    hammer_force_[n][lane] = static_cast<float>(force);
    for (std::size_t later = n + 1; later < kBlock; ++later) {
      deflection_m[later] += striker.compliance[later - n] * force;
      blocked_force_[later][lane] += static_cast<float>(striker.transmission[later - n - 1] * force);
    }
  }
  striker.offset = 0;
}

const TileBlock& StringPanel::blocked_force() {
  assert(!half_stepped_);
  half_stepped_ = true;
  if (dampers_moved_) {
    const Tile contact = dampers_;
    for (std::size_t first = 0; first < bank_.size(); first += kLanes) {
      Tile loss{};
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        loss[lane] = own_loss_[first + lane] + contact[lane] * damper_loss_[first + lane];
      std::ranges::copy(loss, &bank_.loss[first]);
    }
    dampers_moved_ = false;
  }
  if (struck_) hammer_force_ = {};
  struck_ = std::ranges::any_of(strikers_, [](const Striker& striker) { return striker.hammer.is_flying(); });
  if (struck_) {
    TileBlock under_hammer{};
    kernels_.read_panel_ahead(bank_, output_weights_.data(), under_hammer);
    for (std::size_t lane = 0; lane < courses_.size(); ++lane) move_hammer(lane, under_hammer);
  }
  return blocked_force_;
}

void StringPanel::step(const TileBlock& bridge, TileBlock& force) {
  assert(half_stepped_);
  half_stepped_ = false;
  kernels_.step_panel(bank_, {&bridge, bridge_weights_.data(), struck_ ? &hammer_force_ : nullptr,
                              input_weights_.data(), longitudinal_.partials(), &force, &blocked_force_});
  TileBlock stretch{};
  longitudinal_.add_force(kernels_, stretch);
  for (std::size_t n = 0; n < kBlock; ++n) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      force[n][lane] += stretch_force_[n][lane] - stiffness_[lane] * bridge[n][lane];
      blocked_force_[n][lane] += stretch[n][lane];
    }
  }
  stretch_force_ = stretch;
}

void StringPanel::reset() {
  bank_.stop();
  for (Striker& striker : strikers_) striker.hammer = {};
  blocked_force_ = stretch_force_ = {};
  longitudinal_.reset();
}

double StringPanel::energy_j(std::size_t lane, double now_m, double before_m) const {
  return string_energy_j(bank_, bridge_weights_.data(), lane, kLanes,
                         courses_[lane].dynamic_stiffness(1, false).real(), now_m, before_m);
}

}  // namespace chladni
