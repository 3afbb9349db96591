#include "instruments/percussion/struck_body.hpp"

#include <utility>

#include "dsp/radiation_design.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostContacts = 1 + SnareWires::kPlaces;
constexpr std::size_t kBlocksPerTension = 4;
constexpr std::size_t kBlocksPerShedding = 64;
// Modes are put to rest once they lie 70 dB under the rest of their body, or 120 dB under its loudest moment.
constexpr float kMaskedShare = 1e-7F;
constexpr float kFaintestShare = 1e-12F;

}  // namespace

StruckBody::StruckBody(const VoiceSetting& setting)
    : rate_hz_(setting.rate_hz),
      strokes_(setting.strokes),
      force_n_(setting.force_n),
      voice_(setting.body ? round_body_modes(setting) : whole_body_modes(setting)) {
  assert(!strokes_.empty());
  if (setting.body) directivity_.emplace(setting, voice_);
  for (const Listener& listener : setting.database.listeners)
    travel_.push_back(directivity_ ? std::lround(directivity_->distance_m(travel_.size()) /
                                                 setting.body->sound_speed_m_s * rate_hz_)
                                   : filter_start(listener, rate_hz_));
  if (setting.body) {
    if (setting.voice.swing_rad > 0) swing_.emplace(setting.voice, strokes_.front());
    const std::size_t sets = swings() ? 2 : 1;
    for (std::size_t set = 0; set < sets; ++set) aim(set, 0);
    feedthrough_.resize(sets * travel_.size() * kMostContacts);
    if (!setting.body->heads.empty()) tension_.emplace(setting, voice_);
    for (const DrumHead& head : setting.body->heads) add_direct_path(head, setting);
  }
  if (setting.has_snares())
    snares_.emplace(setting.body->snares, std::span(voice_.contacts).last<SnareWires::kPlaces>(), rate_hz_);
  voice_.bank.active = 0;
}

// Far above its resonances a head is a limp sheet. A force F then gives it a volume acceleration of F over
// its surface density, which in a baffle is heard at a distance r as air density * that / (2 pi r).
void StruckBody::add_direct_path(const DrumHead& head, const VoiceSetting& setting) {
  // Two first-order high-passes at this share of the highest mode's frequency are 3 dB down near that mode.
  constexpr double kCrossoverShare = 0.6;
  // An estimate of the shell's shadow: the far side hears (1 - 0.6) / (1 + 0.6) as much, or 12 dB less.
  constexpr double kShadow = 0.6;
  const double highest = modes() > 0 ? voice_.modes.back().oscillator.angle : HUGE_VAL;
  direct_paths_.push_back({&head, static_cast<float>(-std::expm1(-kCrossoverShare * highest))});
  for (std::size_t listener = 0; listener < travel_.size(); ++listener) {
    const double facing =
        (1 + (head.z_m < 0 ? -kShadow : kShadow) * directivity_->elevation(listener)) / (1 + kShadow);
    const double distance_m = std::max(head.radius_m, directivity_->distance_m(listener));
    direct_paths_.back().gains.push_back(
        static_cast<float>(facing * setting.body->air_density_kg_m3 /
                           (kTwoPi * setting.voice.scale * head.surface_density_kg_m2 * distance_m)));
  }
}

float StruckBody::twice_energy(std::size_t first, std::size_t end) const {
  return sum_of_lanes(sum_by_lane(first, end, [this](std::size_t i) { return voice_.bank.twice_energy(i); }));
}

const Contact& StruckBody::contact(std::size_t index) const {
  assert(index == 0 || (snares_ && index < kMostContacts));
  return voice_.contacts[index == 0 ? blow_.contact : voice_.contacts.size() - kMostContacts + index];
}

void StruckBody::strike(std::size_t stroke, double velocity, std::size_t sample, std::optional<float> place) {
  assert(stroke < strokes_.size() && sample < kBlock);
  if (velocity == 0) return;
  // A smaller swing might not throw the clapper at all.
  constexpr double kLeastSwing = 0.6;
  if (swing_) return swing_->ring(kLeastSwing + (1 - kLeastSwing) * velocity);
  // The power of 1.5 spreads MIDI's velocities from 8 to 127 over 36 dB. Of two blows at one moment, the
  // harder counts.
  const double strength = velocity * std::sqrt(velocity);
  if (waiting_ && waiting_->strength > strength) return;
  waiting_ = Blow{
      stroke, place && voice_.movable ? strokes_.size() + std::lround(*place * (kRadialPlaces - 1)) : stroke,
      strength, sample};
}

void StruckBody::release() {
  if (swing_) swing_->ring(0);
}

void StruckBody::silence() {
  voice_.bank.stop();
  if (snares_) snares_->reset();
  if (swing_) swing_->stop();
  for (DirectPath& path : direct_paths_) path.lows = {};
  voice_.bank.active = force_left_ = 0;
  loudest_ = 0;
  waiting_.reset();
  blow_ = {};
  hammer_ = {};
}

void StruckBody::aim(std::size_t set, double swing_rad) {
  for (std::size_t listener = 0; listener < travel_.size(); ++listener)
    directivity_->aim(listener, swing_rad, voice_.bank, set * travel_.size() + listener);
}

void StruckBody::wake() {
  if (std::exchange(voice_.bank.active, voice_.bank.size()) == voice_.bank.size()) return;
  if (tension_) tension_->update(voice_.bank);
  for (std::size_t set = 0; set < 2 && swing_; ++set) aim(set, swing_->angle_rad(0));
}

// The gains on d and v give a mode's acceleration only together with the force that acts on it now. A steady
// force holds d at input / spring and makes no sound, so its own gain must cancel that of d.
void StruckBody::find_feedthrough() {
  const Resonators& bank = voice_.bank;
  for (std::size_t place = 0; place < feedthrough_.size(); ++place) {
    if (place % kMostContacts > 0 && !snares_) continue;
    const float* weights = contact(place % kMostContacts).input_weights.data();
    const float* of_d = bank.of_d.data() + place / kMostContacts * bank.size();
    feedthrough_[place].wanted = -sum_of_lanes(sum_by_lane(
        0, bank.size(), [&](std::size_t i) { return of_d[i] * weights[i] / (bank.spring[i] + kNoSpring); }));
  }
}

void StruckBody::begin(const Blow& blow) {
  const Stroke& stroke = strokes_[blow.stroke];
  blow_ = blow;
  force_left_ = swing_ ? 0 : force_n_->size();
  if (force_left_ == 0)
    hammer_ = Hammer(1 / (1 / stroke.mass_kg + contact(0).recoil_per_kg),
                     {stroke.stiffness, stroke.exponent, stroke.relaxation_s},
                     (swing_ ? 1 : stroke.speed_m_s) * blow.strength, rate_hz_);
  find_feedthrough();
  for (Feedthrough& gain : feedthrough_) gain.now = gain.wanted;
}

// Along the outward normal or the port's direction, as the displacement is. A striker comes from that side.
double StruckBody::striker_force(double free_m) {
  if (force_left_ > 0) return -blow_.strength * (*force_n_)[force_n_->size() - force_left_--];
  if (!hammer_.is_flying()) return 0;
  const double force_n = hammer_.step(-free_m, contact(0).compliance_m_n);
  if (swing_ && !hammer_.is_flying()) swing_->rebound(std::max(0.0, -hammer_.speed_m_s()));
  return -force_n;
}

void StruckBody::hear_direct_paths(std::span<const float> forces, std::size_t sample, LaneSums sums) {
  for (DirectPath& path : direct_paths_) {
    float force = 0;
    for (std::size_t i = 0; i < forces.size(); ++i) force += contact(i).head == path.head ? forces[i] : 0;
    for (float& low : path.lows) {
      low += path.smoothing * (force - low);
      force -= low;
    }
    for (std::size_t set = 0; set < sums.size(); ++set)
      sums[set][sample][0] += path.gains[set % travel_.size()] * force;
  }
}

void StruckBody::step_touched(LaneSums sums, std::span<float* const> early) {
  const std::size_t contacts = snares_ ? kMostContacts : 1;
  // A snare's two sets of weights are the same.
  std::array<const float*, kMostContacts> weights{};
  for (std::size_t i = 1; i < contacts; ++i) weights[i] = contact(i).input_weights.data();
  for (std::size_t sample = 0; sample < kBlock; ++sample) {
    if (waiting_ && waiting_->sample <= sample) begin(*std::exchange(waiting_, std::nullopt));
    const Contact& struck = contact(0);
    const std::size_t first = is_struck() ? 0 : 1;
    const Weights touching = std::span(weights).subspan(first, contacts - first);
    std::array<float, kMostContacts> free_m{};
    std::array<float, kMostContacts> forces{};
    weights[0] = struck.output_weights.data();
    kernels_.step_free(voice_.bank, 0, touching, free_m.data() + first);
    forces[0] = static_cast<float>(striker_force(free_m[0]));
    if (snares_)
      std::ranges::copy(snares_->step({free_m[1], free_m[2], free_m[3], free_m[4]}), forces.begin() + 1);
    weights[0] = struck.input_weights.data();
    kernels_.add_forces(voice_.bank, touching, forces.data() + first, sums, sample);

    for (std::size_t listener = 0; listener < struck.filters.size() && forces[0] != 0; ++listener) {
      for (std::size_t tap = 0; tap < voice_.filter_length; ++tap)
        early[listener][sample + tap] += forces[0] * struck.filters[listener][tap];
    }
    for (std::size_t set = 0; set < feedthrough_.size() / kMostContacts; ++set) {
      for (std::size_t i = first; i < contacts; ++i) {
        Feedthrough& gain = feedthrough_[set * kMostContacts + i];
        gain.now += (gain.wanted - gain.now) / (kBlocksPerTension * kBlock);
        sums[set][sample][0] += gain.now * forces[i];
      }
    }
    hear_direct_paths(std::span(forces).first(contacts), sample, sums);
  }
}

void StruckBody::shed_modes() {
  const float energy = twice_energy(0, voice_.bank.active);
  loudest_ = std::max(loudest_, energy);
  if (is_struck() || waiting_) return;
  // Snares keep feeding every mode, until they lie still with the head, 100 dB under its loudest moment.
  if (snares_ && energy > kFaintestShare * 100 * loudest_) return;
  // Of a whole body, the modes that hold the energy may be silent ones, and mask nothing.
  const float faint = std::max(directivity_ ? kMaskedShare * energy : 0, kFaintestShare * loudest_);
  voice_.bank.shed(
      [&](std::size_t first, std::size_t end) { return snares_ || twice_energy(first, end) <= faint; });
  if (voice_.bank.active > 0) return;
  loudest_ = 0;
  if (snares_) snares_->reset();
}

void StruckBody::step(std::size_t block, LaneSums sums, std::span<float* const> early) {
  assert(early.size() == travel_.size() && sums.size() == (swings() ? 2 : 1) * travel_.size());
  if (swing_ && swing_->is_moving()) {
    if (const std::optional<Swing::Impact> impact = swing_->advance(kBlock / rate_hz_))
      waiting_ = Blow{0, impact->side > 0 ? 0 : strokes_.size(), impact->speed_m_s, 0};
  }
  if (waiting_) wake();
  if (voice_.bank.active == 0) return;
  constexpr float kSpentN = 1e-9F;
  const bool touched =
      waiting_ || is_struck() || snares_ || std::ranges::any_of(direct_paths_, [](const DirectPath& path) {
        return std::abs(path.lows[0]) + std::abs(path.lows[1]) > kSpentN;
      });
  const bool turned = swing_ && block % kBlocksPerTurn == 0;
  if (turned) aim(block / kBlocksPerTurn % 2, swing_->angle_rad(kBlocksPerTurn * kBlock / rate_hz_));
  const bool stretched = tension_ && block % kBlocksPerTension == 0;
  if (stretched) tension_->update(voice_.bank);
  if (touched && (turned || (stretched && hammer_.is_flying()))) find_feedthrough();
  static constexpr Samples kNoForce{};
  touched ? step_touched(sums, early) : kernels_.step_body(voice_.bank, {kNoForce.data(), sums});
  if (block % kBlocksPerShedding == 0) shed_modes();
}

}  // namespace chladni
