// The voices of a database's percussion under one keyboard. They do not hear one another.
#include <bit>
#include <bitset>
#include <utility>

#include "dsp/lowpass.hpp"
#include "instruments/instrument.hpp"
#include "instruments/percussion/struck_body.hpp"
#include "require.hpp"

namespace chladni {
namespace {

std::vector<float> resample(const std::vector<float>& signal, double from_hz, double to_hz) {
  if (from_hz == to_hz || signal.empty()) return signal;
  const Lowpass lowpass(std::min(from_hz, to_hz));
  std::vector<float> out(static_cast<std::size_t>(
      (static_cast<double>(signal.size()) / from_hz + 2 * lowpass.reach_s()) * to_hz));
  for (std::size_t n = 0; n < out.size(); ++n)
    lowpass.for_each_tap(
        static_cast<double>(n) / to_hz - lowpass.reach_s(), from_hz, signal.size(),
        [&](std::size_t i, double per_s) { out[n] += static_cast<float>(signal[i] * per_s / from_hz); });
  return out;
}

class Ensemble final : public Instrument {
 public:
  Ensemble(const ModalDatabase& database, const PlayerSettings& settings, PreparedBody& prepared)
      : listeners_(database.listeners.size()),
        sums_(2 * listeners_),
        places_(2 * listeners_),
        early_places_(listeners_) {
    const Percussion& percussion = *database.percussion;
    std::vector<std::shared_ptr<const Revolution>> bodies;
    for (const Revolution& body : database.bodies) bodies.push_back(std::make_shared<const Revolution>(body));
    const std::shared_ptr<const std::vector<float>> force = std::make_shared<const std::vector<float>>(
        resample(percussion.force_n, percussion.force_rate_hz, settings.rate_hz));
    for (int index = 0; index < std::ssize(percussion.voices); ++index) {
      const Voice& voice = percussion.voices[index];
      VoiceSetting setting{database,
                           voice.body == kWholeBody ? nullptr : bodies[voice.body],
                           voice,
                           {},
                           force,
                           settings.rate_hz,
                           settings.movable_strokes};
      std::ranges::copy_if(percussion.strokes, std::back_inserter(setting.strokes),
                           [index](const Stroke& stroke) { return stroke.voice == index; });
      if (!setting.strokes.empty()) add_member(setting);
    }
    for (const Member& member : members_) prepared.own_body_modes += member.body.modes();
    set_timing(prepared.radiation, !settings.driven_points.empty());
  }

  void apply(const Event& event, std::size_t sample) override {
    for (Member& member : members_) {
      if (event.type != Event::Type::kAllKeysUp) break;
      member.held.reset();
      member.body.release();
    }
    for (const Binding& binding : keys_[event.key]) {
      Member& member = members_[binding.member];
      if (event.type == Event::Type::kKeyDown) {
        member.held[event.key] = true;
        member.body.strike(binding.stroke, event.value, sample, next_places_[event.key]);
      } else if (event.type == Event::Type::kKeyUp) {
        member.held[event.key] = false;
        if (member.held.none()) member.body.release();
      }
    }
    if (event.type == Event::Type::kKeyDown) next_places_[event.key].reset();
    if (event.type == Event::Type::kStrikePlace) next_places_[event.key] = event.value;
  }

  void add_sound(std::span<float> pressures) override {
    for (Member& member : members_) {
      if (!member.body.is_still()) step(member);
    }
    const std::size_t first = place(0);
    for (std::size_t listener = 0; listener < listeners_; ++listener) {
      for (std::size_t n = 0; n < kBlock; ++n) {
        float& pressure = pressures[listener * kBlock + n];
        pressure += sum_of_lanes(std::exchange(late_[listener][first + n], {}));
        if (first == 0) pressure += sum_of_lanes(std::exchange(late_[listener][length_ + n], {}));
        pressure += std::exchange(early_[listener][first + n], 0) +
                    std::exchange(early_[listener][length_ + first + n], 0);
      }
    }
    ++block_;
  }

  void silence() override {
    for (Member& member : members_) {
      member.body.silence();
      member.held.reset();
    }
    for (std::vector<Tile>& ring : late_) std::ranges::fill(ring, Tile{});
    for (std::vector<float>& ring : early_) std::ranges::fill(ring, 0);
    next_places_ = {};
    block_ = 0;
  }

  [[nodiscard]] bool has_key(int key) const override { return !keys_[key].empty(); }

  [[nodiscard]] double energy_j(BridgeMotion /*bridge*/) const override {
    double energy = 0;
    for (const Member& member : members_) energy += member.body.energy_j();
    return energy;
  }

 private:
  struct Binding {
    std::size_t member = 0;
    std::size_t stroke = 0;
  };

  struct Member {
    StruckBody body;
    std::bitset<kKeysInChannel> held{};
  };

  void add_member(const VoiceSetting& setting) {
    StruckBody body(setting);
    if (body.modes() == 0) return;
    for (std::size_t stroke = 0; stroke < setting.strokes.size(); ++stroke) {
      for (int key = setting.strokes[stroke].low_key; key <= setting.strokes[stroke].high_key; ++key)
        keys_[key].push_back({members_.size(), stroke});
    }
    members_.push_back({std::move(body)});
  }

  // The travel time to the nearest listener is left out or, beside driven points, as much as they leave out.
  void set_timing(RadiationDesign& radiation, bool driven) {
    std::optional<long> nearest;
    long last = 0;
    bool filtered = false;
    for (const Member& member : members_) {
      for (std::size_t i = 0; i < listeners_; ++i) {
        nearest = std::min(nearest.value_or(member.body.travel(i)), member.body.travel(i));
        last = std::max(last, member.body.travel(i) + member.body.filter_length());
      }
      filtered = filtered || member.body.filter_length() > 0;
    }
    if (!driven) radiation.advance = nearest.value_or(0);
    advance_ = std::min(radiation.advance, nearest.value_or(0));
    radiation.spread = (filtered ? radiation.spread : 0) + (nearest.value_or(0) - advance_);
    require(last - advance_ < (1 << 22), "the listeners' delays lie too far apart");
    length_ = std::bit_ceil(last - advance_ + kBlock);
    late_.assign(listeners_, std::vector<Tile>(length_ + kBlock));
    early_.assign(listeners_, std::vector<float>(2 * length_));
  }

  // In the rings, so many samples after the start of this block.
  [[nodiscard]] std::size_t place(long delay) const {
    assert(delay >= 0 && delay + kBlock <= length_);
    return (block_ * kBlock + delay) & (length_ - 1);
  }

  void step(Member& member) {
    StruckBody& body = member.body;
    for (std::size_t i = 0; i < listeners_; ++i) {
      early_places_[i] = &early_[i][place(body.travel(i) - advance_)];
      places_[i] = &late_[i][place(body.travel(i) + body.filter_length() - advance_)];
    }
    if (!body.swings()) return body.step(block_, std::span(places_).first(listeners_), early_places_);
    // The set of gains that has just been aimed fades in.
    std::ranges::fill(sums_, TileBlock{});
    for (std::size_t set = 0; set < sums_.size(); ++set) places_[set] = sums_[set].data();
    body.step(block_, places_, early_places_);
    const std::size_t rising = block_ / kBlocksPerTurn % 2;
    for (std::size_t i = 0; i < listeners_; ++i) {
      for (std::size_t n = 0; n < kBlock; ++n) {
        const float share =
            static_cast<float>(block_ % kBlocksPerTurn * kBlock + n) / (kBlocksPerTurn * kBlock);
        early_places_[i][n] += share * sum_of_lanes(sums_[rising * listeners_ + i][n]) +
                               (1 - share) * sum_of_lanes(sums_[(1 - rising) * listeners_ + i][n]);
      }
    }
  }

  std::size_t listeners_;
  std::vector<Member> members_;
  std::array<std::vector<Binding>, kKeysInChannel> keys_;
  std::array<std::optional<float>, kKeysInChannel> next_places_{};
  long advance_ = 0;
  // [listener]: rings of the samples on their way, with room after `length_` for what overshoots their end.
  std::size_t length_ = 0;
  std::vector<std::vector<Tile>> late_;
  std::vector<std::vector<float>> early_;
  std::vector<TileBlock> sums_;  // [set of gains][listener]
  std::vector<Tile*> places_;
  std::vector<float*> early_places_;
  std::size_t block_ = 0;
};

std::unique_ptr<Instrument> mount_percussion(const ModalDatabase& database, const PlayerSettings& settings,
                                             PreparedBody& prepared) {
  prepared = prepare_body(database, settings);
  return std::make_unique<Ensemble>(database, settings, prepared);
}

void validate_voice(const Voice& voice, const ModalDatabase& database) {
  require(voice.body >= kWholeBody && voice.body < std::ssize(database.bodies) &&
              all_within({voice.scale}, 0.01, 100) && all_within({voice.offset_m}, -1e3, 1e3) &&
              all_within({voice.swing_rad}, 0, 2.5),
          "a voice has an impossible body, scale, place or swing");
  require(voice.swing_rad == 0 ||
              (all_within({voice.pendulum_m, voice.clapper_length_m}, 1e-3, 1e3) &&
               all_within({voice.clapper_pivot_m}, 0, 1e3) && all_within({voice.pivot_z_m}, -1e6, 1e6)),
          "a voice swings as no pendulum can");
  if (voice.body != kWholeBody) return;
  require(voice.swing_rad == 0, "only a body of revolution can swing");
  require(voice.scale * static_cast<double>(database.kernel_taps) <= database.kernel_rate_hz,
          "a voice is scaled so far that its kernels last over a second");
}

void validate_stroke(const Stroke& stroke, const ModalDatabase& database) {
  const std::vector<Voice>& voices = database.percussion->voices;
  require(stroke.voice >= 0 && stroke.voice < std::ssize(voices) && stroke.low_key >= 0 &&
              stroke.low_key <= stroke.high_key && stroke.high_key < 128,
          "a stroke has an impossible voice or keys");
  require(voices[stroke.voice].body != kWholeBody ||
              (stroke.port >= 0 && stroke.port < std::ssize(database.ports)),
          "a stroke lands on a port that the body lacks");
  require(all_within({stroke.r_m, stroke.z_m, stroke.angle_rad}, -1e6, 1e6) &&
              all_within({stroke.radius_m, stroke.speed_m_s}, 0, 1e3) &&
              all_within({stroke.mass_kg}, 1e-15, 1e15) && all_within({stroke.stiffness}, 1e-3, 1e24) &&
              all_within({stroke.exponent}, 1, 6) && all_within({stroke.relaxation_s}, 0, 1e3),
          "a stroke has an impossible place or striker");
}

void validate_percussion(const ModalDatabase& database) {
  const Percussion& percussion = *database.percussion;
  require(percussion.voices.size() <= 1000 && percussion.strokes.size() <= 10000,
          "the percussion has too many voices or strokes");
  for (const Voice& voice : percussion.voices) validate_voice(voice, database);
  for (const Stroke& stroke : percussion.strokes) validate_stroke(stroke, database);
  require(all_within(percussion.force_n, -1e8, 1e8) && all_within({percussion.force_rate_hz}, 1, 1e8) &&
              static_cast<double>(percussion.force_n.size()) <= 11 * percussion.force_rate_hz,
          "the measured force is impossible");
}

InstrumentSummary summarise_percussion(const ModalDatabase& database) {
  const std::vector<Voice>& voices = database.percussion->voices;
  const std::vector<Stroke>& strokes = database.percussion->strokes;
  const int body = voices.empty() ? kWholeBody : voices.front().body;
  const bool drums = body >= 0 && body < std::ssize(database.bodies) && !database.bodies[body].heads.empty();
  return {
      database.percussion->kind,
      std::to_string(voices.size()) + " voices and " + std::to_string(strokes.size()) + " strokes",
      strokes.empty() ? kMiddleC : std::clamp(kMiddleC, strokes.front().low_key, strokes.front().high_key),
      drums ? MidiChannels::kPercussion : MidiChannels::kPitched};
}

}  // namespace

extern const InstrumentKind kPercussionKind{
    [](const ModalDatabase& database) { return database.percussion.has_value(); }, validate_percussion,
    summarise_percussion, mount_percussion};

}  // namespace chladni
