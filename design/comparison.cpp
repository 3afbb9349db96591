#include "design/comparison.hpp"

#include <algorithm>
#include <numbers>

#include "pipeline/render.hpp"

namespace chladni {
namespace {

constexpr int kRateHz = 48000;

double level_db(double amplitude_pa) { return 20 * std::log10(amplitude_pa / std::numbers::sqrt2 / 2e-5); }

// The level at the start and the decay time, from a straight line through the levels of frames.
std::pair<double, double> fit_decay(const std::vector<float>& samples, double frequency_hz,
                                    double fundamental_hz) {
  constexpr int kFrames = 24;
  const std::size_t length = static_cast<std::size_t>(kRateHz * std::clamp(8 / fundamental_hz, 0.04, 0.3));
  Polyline levels;
  Vec2 mean;
  for (int frame = 0; frame < kFrames; ++frame) {
    const std::size_t first = (samples.size() - length) * (frame + 1) / kFrames;
    std::complex<double> sum;
    for (std::size_t i = 0; i < length; ++i) {
      const double window = 1 - std::cos(2 * pi * static_cast<double>(i) / static_cast<double>(length));
      sum += window * samples[first + i] *
             std::polar(2.0 / static_cast<double>(length),
                        2 * pi * frequency_hz * static_cast<double>(i) / kRateHz);
    }
    levels.push_back(
        {(static_cast<double>(first) + static_cast<double>(length) / 2) / kRateHz, level_db(std::abs(sum))});
    mean = mean + (1.0 / kFrames) * levels.back();
  }
  Vec2 moments;
  for (const Vec2 level : levels) moments = moments + (level.x - mean.x) * (level - mean);
  const double slope_db_s = moments.y / moments.x;
  return {mean.y - slope_db_s * mean.x, slope_db_s < 0 ? -60 / slope_db_s : HUGE_VAL};
}

void compare_note(int wanted, Comparison& comparison) {
  constexpr int kPartials = 12;
  std::vector<Player> players;
  for (ModalBody& side : comparison.sides) {
    mount_default_instrument(side.playback);
    if (!side.playback.piano || !side.playback.has_bridge() || side.playback.listeners.empty() ||
        side.undetermined.levels)
      return;
    players.emplace_back(side.playback, PlayerSettings{kRateHz});
  }
  for (int key = 0; key < 128; ++key) {
    if (players[0].has_key(key) && players[1].has_key(key) &&
        (!comparison.key || std::abs(key - wanted) < std::abs(*comparison.key - wanted)))
      comparison.key = key;
  }
  for (std::size_t side = 0; side < 2 && comparison.key; ++side) {
    const PianoKey string =
        *std::ranges::find(comparison.sides.at(side).playback.piano->keys, *comparison.key, &PianoKey::key);
    const std::vector<float> samples = first_channel(
        players[side], {{{0, {0, Event::Type::kKeyDown, string.key, 80.0F / 127}}}, 1, {}}, 0, kRateHz);
    const double stiffness = inharmonicity(string);
    for (int n = 1; n <= kPartials; ++n) {
      const double frequency_hz = n * string.pitch_hz * std::sqrt((1 + stiffness * n * n) / (1 + stiffness));
      if (side == 0 && frequency_hz < 16000) comparison.partials.push_back({n, frequency_hz});
      if (n > std::ssize(comparison.partials)) break;
      ComparedPartial& partial = comparison.partials[n - 1];
      std::tie(partial.level_db.at(side), partial.t60_s.at(side)) =
          fit_decay(samples, frequency_hz, string.pitch_hz);
    }
  }
}

}  // namespace

Comparison compare(ModalBody a, ModalBody b, int key) {
  Comparison comparison{{std::move(a), std::move(b)}, {}, {}, {}, {}, {}};
  for (const ModePair& pair : pair_modes(comparison.sides[0], comparison.sides[1]))
    comparison.pairs.push_back({pair});
  for (std::size_t side = 0; side < 2; ++side) {
    ModalBody& body = comparison.sides.at(side);
    body.ensure_a_port();
    const ModalDatabase& database = body.playback;
    const std::vector<Beam> all = body.beams();
    std::vector<bool> paired(body.modes());
    for (ComparedPair& pair : comparison.pairs) {
      const std::size_t mode = side == 0 ? pair.modes.a : pair.modes.b;
      paired[mode] = true;
      pair.frequency_hz.at(side) = database.elastic.frequency_hz[mode];
      pair.t60_s.at(side) = body.undetermined.decays ? NAN
                                                     : t60_s(database.elastic.frequency_hz[mode],
                                                             database.elastic.loss_factor[mode]);
      pair.directivity_db.at(side) = body.has_surface() ? all[mode].index_db : NAN;
      const double shape = database.elastic.port_shape[mode * database.ports.size()];
      pair.level_db.at(side) =
          database.listeners.empty() || body.undetermined.levels
              ? NAN
              : level_db(kHardestStrikeNs * std::abs(shape * ringing_pa(database, mode, 0)));
    }
    for (std::size_t mode = 0; mode < paired.size(); ++mode) {
      if (!paired[mode]) comparison.unpaired.at(side).push_back(mode);
    }
  }
  compare_note(key, comparison);
  return comparison;
}

}  // namespace chladni
