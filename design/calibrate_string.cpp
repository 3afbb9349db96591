
#include <algorithm>

#include "analysis/recording/pole.hpp"
#include "design/calibrate.hpp"
#include "model/notes.hpp"
#include "model/reject.hpp"
#include "pipeline/render.hpp"

namespace chladni {
namespace {

constexpr int kPlayedRateHz = 48000;
constexpr int kHighestPartial = 30;
constexpr double kLongestS = 8;

const HeardPartial* find_partial(const Tone& tone, int number) {
  const std::vector<HeardPartial>::const_iterator found =
      std::ranges::find(tone.partials, number, &HeardPartial::number);
  return found != tone.partials.end() ? &*found : nullptr;
}

// From the energies in the two halves of a time. Beats and a second stage count in a recording and in a model
// alike, and a loss that is added to the string adds to this.
double mean_decay_per_s(const HeardPartial& partial, double seconds) {
  std::vector<Pole> poles;
  for (const Ringing& ringing : partial.ringings)
    poles.push_back({Complex(-ringing.decay_per_s, 2 * pi * ringing.frequency_hz) / (1.0 * kPlayedRateHz),
                     ringing.amplitude});
  const std::size_t half = static_cast<std::size_t>(seconds * kPlayedRateHz / 2);
  const double first = joint_energy(poles, half);
  return std::log(first / (joint_energy(poles, 2 * half) - first)) / seconds;
}

// The least absolute errors, each relative to its partial's decay, with neither loss negative. The best line
// runs through two of the points, or through one with a loss of zero.
StringLosses fit_losses(const std::vector<StringCalibration::Row>& rows, double length_m) {
  std::vector<Vec2> points;
  for (const StringCalibration::Row& row : rows)
    points.push_back(
        {std::pow(row.number * pi / length_m, 2), row.own_per_s + row.recorded_per_s - row.played_per_s});
  std::vector<StringLosses> lines{{}};
  for (const Vec2 a : points) {
    lines.insert(lines.end(), {{a.y, 0}, {0, a.y / a.x}});
    for (const Vec2 b : points) {
      if (b.x > a.x) lines.push_back({(a.y * b.x - b.y * a.x) / (b.x - a.x), (b.y - a.y) / (b.x - a.x)});
    }
  }
  std::erase_if(lines,
                [](const StringLosses& line) { return line.decay_per_s < 0 || line.viscosity_m2_s < 0; });
  return std::ranges::min(lines, {}, [&](const StringLosses& line) {
    double sum = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
      sum += std::abs(line.decay_per_s + line.viscosity_m2_s * points[i].x - points[i].y) /
             rows[i].recorded_per_s;
    return sum;
  });
}

std::vector<StringCalibration::Row> compare_decays(const ModalDatabase& database, const Tone& note, int key,
                                                   double seconds, const StringLosses& losses,
                                                   double length_m) {
  Player player(database, {kPlayedRateHz});
  std::vector<TimedEvent> events{{0, {0, Event::Type::kKeyDown, key, 0.6F}}};
  // A bowed instrument is plucked for this.
  if (database.lute && database.lute->technique == kBow)
    events.insert(events.begin(), {0, {0, Event::Type::kController, 70, 0}});
  const Recording played{kPlayedRateHz, {first_channel(player, {events, seconds, {}}, 0, kPlayedRateHz)}};
  const Tone model = analyze_recording(played, "the note as played",
                                       {Source::kString, {}, note.string->partial_hz(kHighestPartial + 1)});
  std::vector<StringCalibration::Row> rows;
  for (int number = 1; number <= kHighestPartial; ++number) {
    const HeardPartial* recorded = find_partial(note, number);
    const HeardPartial* own = find_partial(model, number);
    if (recorded == nullptr || own == nullptr ||
        std::abs(own->frequency_hz() / recorded->frequency_hz() - 1) > 0.1)
      continue;
    const double window_s =
        std::min(seconds, 2.5 / std::max(0.1, mean_decay_per_s(*recorded, std::min(1.0, seconds))));
    const StringCalibration::Row row{
        number, mean_decay_per_s(*recorded, window_s), mean_decay_per_s(*own, window_s),
        losses.decay_per_s + losses.viscosity_m2_s * std::pow(number * pi / length_m, 2)};
    if (row.recorded_per_s > 0 && std::isfinite(row.recorded_per_s + row.played_per_s)) rows.push_back(row);
  }
  return rows;
}

// A string of either kind of instrument.
struct Wire {
  double* decay_per_s;
  double* viscosity_m2_s;
  double length_m;  // That sounds.
  bool plays;
};

std::vector<Wire> wires_of(ModalDatabase& database, int key) {
  std::vector<Wire> wires;
  if (database.lute) {
    Player player(database);
    player.process({}, 64, std::array{Event{0, Event::Type::kKeyDown, key, 0}});
    for (LuteString& own : database.lute->strings)
      wires.push_back({&own.decay_per_s, &own.decay_viscous_m2_s,
                       own.length_m * std::exp2((own.key - key) / 12.0),
                       player.string_status(wires.size())->key == key});
    return wires;
  }
  for (std::size_t i = 0; database.piano && i < database.piano->keys.size(); ++i) {
    PianoKey& own = database.piano->keys[i];
    wires.push_back({&own.decay_per_s, &own.decay_viscous_m2_s, own.length_m,
                     own.key == key && own.pitch_hz > 0 && database.find_key_port(key)});
  }
  return wires;
}

}  // namespace

StringCalibration calibrate_string(ModalDatabase& database, const Tone& note, const std::string& name,
                                   std::optional<int> key, bool spread) {
  StringCalibration result{key.value_or(note.key), {}, {}, 0, {}, {}};
  if (std::abs(std::log2(note.pitch_hz / equal_tempered_hz(result.key))) > 0.1)
    reject("{}: sounds {}, not {}", name, note_and_cents(note.pitch_hz), note_name(result.key));
  const std::vector<Wire> wires = wires_of(database, result.key);
  const std::vector<Wire>::const_iterator wire = std::ranges::find(wires, true, &Wire::plays);
  if (wire == wires.end())
    reject("{}: sounds {}, for which the database has no string", name, note_name(result.key));
  result.before = result.after = {*wire->decay_per_s, *wire->viscosity_m2_s};
  result.wave_speed_m_s = 2 * wire->length_m * note.pitch_hz;
  const double seconds = std::min(kLongestS, note.end_s - note.onset_s);
  for (int pass = 0; pass <= 3; ++pass) {
    if (pass > 0) result.after = fit_losses(result.partials, wire->length_m);
    *wire->decay_per_s = result.after.decay_per_s;
    *wire->viscosity_m2_s = result.after.viscosity_m2_s;
    result.partials = compare_decays(database, note, result.key, seconds, result.after, wire->length_m);
    if (result.partials.size() < 2)
      throw InputError(name + ": has fewer than two partials in common with the string");
  }
  const auto too_fast = [](const StringCalibration::Row& row) {
    return row.played_per_s - row.own_per_s > row.recorded_per_s;
  };
  if (3 * std::ranges::count_if(result.partials, too_fast) > std::ssize(result.partials))
    result.warnings.push_back(name +
                              ": rings longer than this body lets any string ring; its bridge is too mobile");
  for (const Wire& other : wires) {
    if (!spread || other.plays) continue;
    const auto follow = [](double& value, double before, double after) {
      value = before > 0 ? value * after / before : after;
    };
    follow(*other.decay_per_s, result.before.decay_per_s, result.after.decay_per_s);
    follow(*other.viscosity_m2_s, result.before.viscosity_m2_s, result.after.viscosity_m2_s);
  }
  return result;
}

}  // namespace chladni
