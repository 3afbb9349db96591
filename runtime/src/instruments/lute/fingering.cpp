#include "instruments/lute/fingering.hpp"

#include <tuple>
#include <utility>

#include "chladni/piano.hpp"

namespace chladni {
namespace {

// Notes that come within this time are a chord.
constexpr double kChordS = 0.03;
constexpr double kUsualSlideS = 0.1;
// How far a string can be slackened and bent, in semitones.
constexpr double kLowestBend = -12;
constexpr double kHighestBend = 7;

double towards(double value, double target, double step) {
  return std::clamp(target, value - step, value + step);
}

}  // namespace

Fingering::Fingering(Lute lute, double top_hz)
    : lute_(std::move(lute)), top_hz_(top_hz), fingers_(lute_.strings.size()) {
  reset();
}

void Fingering::reset() {
  std::ranges::fill(fingers_, Finger{.muting = lute_.muted != 0 ? 1.0 : 0});
  controls_ = {};
  zones_ = {};
  by_channel_ = lute_.by_channel != 0;
  hand_ = 0;
}

bool Fingering::reaches(std::size_t string, int key) const {
  const int stop = key - lute_.strings[string].key;
  return stop >= 0 && stop <= lute_.frets &&
         lute_.strings[string].pitch_hz * std::exp2(stop / 12.0) < top_hz_;
}

bool Fingering::has_key(int key) const {
  for (std::size_t string = 0; string < fingers_.size(); ++string) {
    if (reaches(string, key)) return true;
  }
  return false;
}

Controls Fingering::controls_of(int channel) const {
  return zones_.is_member(channel) ? controls_[channel].under(controls_[zones_.master_of(channel)])
                                   : controls_[channel];
}

// Two channels of a zone can bend one key apart, so each needs a string.
bool Fingering::is_same_note(const Finger& finger, int key, int channel) const {
  return finger.key == key &&
         (finger.channel == channel || !(zones_.is_member(channel) || zones_.is_member(finger.channel)));
}

// In a zone the next note comes on another channel, so the master's switches slur across channels.
bool Fingering::slurs(const Finger& finger, int channel) const {
  const auto is_on = [](const Controls& controls) { return controls.legato || controls.slides; };
  const int master = zones_.master_of(channel);
  const bool in_zone = master != 0 && zones_.master_of(finger.channel) == master && is_on(controls_[master]);
  return (in_zone || (is_on(controls_[channel]) && finger.channel == channel)) && finger.key >= 0 &&
         finger.held != (finger.age_s < kChordS);
}

// Low on the neck and near the hand, on a string that is not in use.
std::optional<std::size_t> Fingering::choose_string(int key, int channel, bool only_free) const {
  // In a zone, the members are counted from the master.
  const int master = zones_.master_of(channel);
  const int place = master != 0 ? std::abs(channel - master) : channel;
  if (by_channel_ && place >= 1 && place <= std::ssize(fingers_) && reaches(place - 1, key))
    return only_free ? std::nullopt : std::optional<std::size_t>(place - 1);
  std::optional<std::size_t> best;
  double least = HUGE_VAL;
  for (std::size_t string = 0; string < fingers_.size(); ++string) {
    const Finger& finger = fingers_[string];
    if (!reaches(string, key) || (only_free && finger.held)) continue;
    const double stop = key - lute_.strings[string].key;
    double cost = stop + (stop > 0 ? 0.7 * std::max(0.0, std::abs(stop - hand_) - 3) : 0);
    if (finger.held) cost += is_same_note(finger, key, channel) ? -200 : 100 - std::min(finger.age_s, 10.0);
    if (lets_ring() && finger.key >= 0 && finger.key != key && finger.age_s < 2) cost += 6;
    if (slurs(finger, channel) && !only_free) cost = -100 + std::abs(key - finger.key);
    if (cost < least) std::tie(least, best) = std::pair(cost, string);
  }
  return best;
}

void Fingering::press(int key, int channel, double velocity, std::size_t offset) {
  const std::optional<std::size_t> string = choose_string(key, channel, false);
  if (!string) return;
  const Finger former = fingers_[*string];
  // An earlier note of the same chord makes room, if it can.
  const bool displaces = former.held && !is_same_note(former, key, channel);
  if (displaces && former.age_s < kChordS) {
    if (const std::optional<std::size_t> other = choose_string(former.key, former.channel, true)) {
      play(*other, former.key, former.channel, former.velocity, offset);
      fingers_[*other].sharers = former.sharers;
    }
  }
  play(*string, key, channel, velocity, offset);
  Finger& finger = fingers_[*string];
  if (former.held && !displaces)
    finger.sharers = MpeZones::Channels(former.sharers).set(former.channel).reset(channel);
  finger.repeated = former.held && !displaces && former.channel == channel;
  const bool returns = displaces && former.age_s >= kChordS &&
                       ((finger.bowed && former.channel == channel) || slurs(former, channel));
  if (finger.repeated) return;
  finger.beneath = returns ? former.key : -1;
  finger.beneath_channel = former.channel;
}

// The note goes on for another channel that holds its key.
void Fingering::lift(Finger& finger) {
  for (int channel = 0; channel <= MpeZones::kUpperMaster; ++channel) {
    if (!finger.sharers[channel]) continue;
    finger.sharers.reset(channel);
    finger.channel = channel;
    finger.beneath = -1;
    return;
  }
  finger.held = false;
  finger.age_s = 0;
}

void Fingering::let_go(int key, int channel) {
  for (std::size_t string = 0; string < fingers_.size(); ++string) {
    Finger& finger = fingers_[string];
    if (finger.key == key) finger.sharers.reset(channel);
    if (finger.beneath == key && finger.beneath_channel == channel) finger.beneath = -1;
    if (!finger.held || finger.channel != channel) continue;
    // Such a key comes up at once for the note before.
    if (finger.key != key || (std::exchange(finger.repeated, false) && finger.age_s < 2 * kChordS)) continue;
    lift(finger);
    if (finger.beneath >= 0)
      play(string, std::exchange(finger.beneath, -1), finger.beneath_channel, finger.velocity, 0);
  }
}

void Fingering::play(std::size_t string, int key, int channel, double velocity, std::size_t offset) {
  Finger& finger = fingers_[string];
  const Controls controls = controls_of(channel);
  const int technique = controls.technique.value_or(lute_.technique);
  const bool slurred = slurs(finger, channel) && key != finger.key;
  const bool repeats = finger.bowed && key == finger.key;
  finger.target = key - lute_.strings[string].key;
  finger.semitones_per_s = std::abs(finger.target - finger.stop) /
                           (slurred && controls.slides ? controls.slide_s.value_or(kUsualSlideS) : 0.002);
  if (!slurred && finger.bow_weight == 0) finger.stop = finger.target;
  if (finger.target > 0) hand_ = finger.target;
  finger.bowed = technique == kBow && velocity > 0;
  // A repeated note takes a new stroke.
  if (repeats) finger.bow_m_s = 0;
  if (!finger.bowed) finger.bow_weight = 0;
  if (!finger.bowed && slurred && !controls.slides)
    finger.landing_m_s = (key > finger.key ? 0.3 : -0.3) * velocity;
  if (!finger.bowed && !slurred && velocity > 0)
    finger.attack = {technique, velocity, std::clamp(lute_.position * controls.position, 0.01, 0.5),
                     controls.angle_rad.value_or(lute_.angle_rad), offset};
  finger.key = key;
  finger.channel = channel;
  finger.sharers.reset();
  finger.own_semitones = wheel_semitones(channel);
  finger.velocity = velocity;
  finger.held = true;
  finger.age_s = finger.muting = 0;
}

template <typename Choice>
void Fingering::release(Choice chosen) {
  for (Finger& finger : fingers_) {
    for (int channel = 0; channel <= MpeZones::kUpperMaster; ++channel) {
      if (chosen(channel)) finger.sharers.reset(channel);
    }
    if (chosen(finger.beneath_channel)) finger.beneath = -1;
    if (finger.held && chosen(finger.channel)) lift(finger);
  }
}

// A master keeps its sound controllers, which may have been set before its zone.
void Fingering::rezone(MpeZones::Channels moved, const MpeZones& before) {
  release([moved](int channel) { return moved[channel]; });
  for (int channel = 1; channel < std::ssize(controls_); ++channel) {
    if (!moved[channel]) continue;
    controls_[channel].set(121, 0);
    if (zones_.is_member(channel) || before.is_member(channel)) controls_[channel] = {};
  }
}

void Fingering::control(int controller, int channel, double value) {
  const MpeZones before = zones_;
  const MpeZones::Channels moved =
      zones_.control(channel, controller, static_cast<int>(std::lround(127 * value)));
  if (moved.any()) rezone(moved, before);
  controls_[channel].set(controller, value);
  for (int member = 1; member < std::ssize(controls_) && controller == 121; ++member) {
    if (zones_.governs(channel, member)) controls_[member].set(controller, value);
  }
  if (controller >= 126) by_channel_ = controller == 126;
  if (controller >= 123) release([&](int other) { return zones_.governs(channel, other); });
}

void Fingering::apply(const Event& event, std::size_t offset) {
  const int number = event.key % kKeysInChannel;
  const int channel = event.key / kKeysInChannel;
  switch (event.type) {
    case Event::Type::kKeyDown:
      return press(number, channel, event.value, offset);
    case Event::Type::kKeyUp:
      return let_go(number, channel);
    case Event::Type::kSilence:
      release([&](int other) { return channel == 0 || zones_.governs(channel, other); });
      for (Finger& finger : fingers_) {
        if (!finger.held)
          finger = {
              .key = finger.key, .age_s = kChordS, .stop = finger.stop, .target = finger.stop, .muting = 1};
      }
      return;
    case Event::Type::kAllKeysUp:
      return release([](int /*channel*/) { return true; });
    case Event::Type::kSustain:
      controls_[channel].ringing = event.value >= 0.5F;
      return;
    case Event::Type::kSoft:
      controls_[channel].palm = event.value;
      return;
    case Event::Type::kPedalsUp:
      return control(121, channel, 0);
    case Event::Type::kBend:
      controls_[channel].wheel = 2 * event.value - 1;
      return;
    case Event::Type::kController:
      return control(number, channel, event.value);
    default:
      return;
  }
}

// A finger that lets go first damps the string where it is, and leaves only when that is still.
Grip Fingering::move_finger(Finger& finger, double seconds) const {
  constexpr double kMutingS = 0.025;
  constexpr double kWheelS = 0.008;
  constexpr double kStillS = 0.25;
  constexpr double kWidestVibrato = 0.5;
  const Controls controls = controls_of(finger.channel);
  const double quiet_s = finger.age_s - (finger.bowed ? 0.4 : 0);
  const bool left = finger.key < 0 || (!finger.held && finger.muting == 1 && quiet_s > kStillS);
  if (left) std::tie(finger.key, finger.stop, finger.target) = std::tuple(-1, 0, 0);
  const bool mutes = !lets_ring() && (left ? lute_.muted != 0 : !finger.held && quiet_s >= 0);
  if (lets_ring() && !finger.held && finger.muting == 0) finger.age_s = std::min(finger.age_s, 0.1);
  finger.muting = towards(finger.muting, mutes ? 1 : 0, seconds / kMutingS);
  finger.stop = towards(finger.stop, finger.target, seconds * finger.semitones_per_s);
  // A member's channel goes to another note once its key is up, so only the master still bends this one.
  const bool member = zones_.is_member(finger.channel);
  if (finger.held || !member) finger.own_semitones = wheel_semitones(finger.channel);
  const double lag = finger.wheel_semitones - finger.own_semitones -
                     (member ? wheel_semitones(zones_.master_of(finger.channel)) : 0);
  finger.wheel_semitones -=
      std::abs(lag) < 1e-3 || finger.age_s <= seconds ? lag : lag * std::min(1.0, seconds / kWheelS);
  finger.vibrato_turns = std::fmod(finger.vibrato_turns + seconds * lute_.vibrato_hz, 1);
  const double shift =
      left ? 0
           : finger.wheel_semitones +
                 kWidestVibrato * controls.vibrato * std::sin(2 * std::numbers::pi * finger.vibrato_turns);
  // Over frets a string is bent as far as it bears, and the finger moves by whole frets for the rest. Without
  // frets the finger moves first. Either stops where the neck does.
  const double beyond = shift - std::clamp(shift, kLowestBend, kHighestBend);
  const double start = lute_.fretless != 0 ? finger.stop : std::round(finger.stop);
  const double move = lute_.fretless != 0 ? shift : std::copysign(std::ceil(std::abs(beyond)), beyond);
  const double stop = std::clamp<double>(start + move, 0, lute_.frets);
  return {stop, std::clamp(start + shift - stop, kLowestBend, kHighestBend),
          std::max(finger.muting * finger.muting, 0.2 * controls.palm),
          lute_.fretless != 0 && finger.target > 0 ? 1.0 : 0};
}

// The force follows the speed and the place, as a player's does. It is there from the start, while the bow
// speeds up evenly over some periods (Guettler).
Bowing Fingering::move_bow(Finger& finger, double seconds) const {
  constexpr double kAttackPeriods = 16;
  constexpr double kLiftS = 0.04;
  const Controls controls = controls_of(finger.channel);
  const bool bows = finger.held && finger.bowed;
  finger.bow_weight = towards(finger.bow_weight, bows ? 1 : 0, bows ? 1 : seconds / kLiftS);
  if (finger.bow_weight == 0) {
    finger.bow_m_s = 0;
    return {};
  }
  const double wanted_m_s =
      lute_.bow_speed_m_s * (0.15 + 0.85 * finger.velocity * finger.velocity) * controls.speed;
  finger.bow_pace_m_s = finger.bow_m_s == 0
                            ? wanted_m_s
                            : std::lerp(finger.bow_pace_m_s, wanted_m_s, std::min(1.0, seconds / 0.03));
  finger.bow_m_s = towards(finger.bow_m_s, finger.bow_pace_m_s,
                           std::max(finger.bow_m_s, finger.bow_pace_m_s) * seconds *
                               equal_tempered_hz(finger.key) / kAttackPeriods);
  const double position = std::clamp(lute_.bow_position * controls.position, 0.01, 0.5);
  const double largest = 2 * finger.bow_pace_m_s / (position * (kStaticFriction - kSlidingFriction));
  return {finger.bow_m_s, finger.bow_weight * lute_.bow_force * controls.force * largest, position};
}

Gesture Fingering::advance(std::size_t string, double seconds) {
  Finger& finger = fingers_[string];
  finger.age_s += seconds;
  return {move_finger(finger, seconds), move_bow(finger, seconds), std::exchange(finger.attack, std::nullopt),
          std::exchange(finger.landing_m_s, 0)};
}

}  // namespace chladni
