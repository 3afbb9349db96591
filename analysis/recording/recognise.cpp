#include "analysis/recording/recognise.hpp"

#include <algorithm>
#include <cmath>

#include "chladni/piano.hpp"
#include "model/notes.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

// The tone as one source.
struct Reading {
  Source source = Source::kBody;
  Likeness likeness = Likeness::kNone;
  double pitch_hz = 0;
  std::vector<HeardPartial> partials{};
  std::optional<StringLaw> string{};
};

bool is_near(double pitch_hz, double named_hz) {
  return std::abs(pitch_hz / named_hz - 1) < kNamedPitchReach;
}

Reading as_string(std::vector<HeardPartial> partials, const StringMatch& match) {
  if (match.likeness == Likeness::kNone) return {Source::kString};
  const StringLaw law = name_string_partials(partials, match.law);
  return {Source::kString, match.likeness, law.partial_hz(1), std::move(partials), law};
}

// The long spectrum parts a bass note's partials, and the early one holds those of a short note.
StringMatch best_series(const Tone& tone, const Timbre& timbre, std::optional<double> pitch_hz) {
  StringMatch best = match_string(timbre.lines, pitch_hz);
  for (const SpectralLines& lines : {timbre.early_lines, lines_of(tone.partials)}) {
    if (best.likeness >= Likeness::kClear) break;
    const StringMatch other = match_string(lines, pitch_hz);
    if (other.likeness > best.likeness) best = other;
  }
  return best;
}

Reading as_bell(std::vector<HeardPartial> partials, std::optional<double> pitch_hz) {
  const PitchMatch match = name_bell_partials(partials, pitch_hz);
  return {Source::kBell, match.likeness, match.pitch_hz, std::move(partials)};
}

// Among equally good readings the first counts. A well-tuned bell is a harmonic series with gaps and a
// tierce, so it takes a long series to outdo a bell that has its tierce.
Reading best_reading(const Tone& tone, const Timbre& timbre, Source wanted) {
  const PitchMatch bar = match_bar(tone.partials);
  const PitchMatch drum = match_drum(timbre);
  const double strongest_hz = std::ranges::max(tone.partials, {}, &HeardPartial::energy).frequency_hz();
  const StringMatch treble = match_treble_string(timbre, tone.partials);
  std::vector<Reading> readings{as_string(tone.partials, best_series(tone, timbre, std::nullopt)),
                                as_bell(tone.partials, std::nullopt),
                                as_string(tone.partials, treble),
                                {Source::kBar, bar.likeness, bar.pitch_hz, tone.partials},
                                {Source::kDrum, drum.likeness, drum.pitch_hz, tone.partials},
                                {Source::kBody, Likeness::kClear, strongest_hz, tone.partials}};
  // Without a second partial, a treble string is the weaker guess.
  if (treble.law.inharmonicity == 0) std::swap(readings[2], readings[3]);
  if (wanted != Source::kUnknown)
    std::erase_if(readings, [wanted](const Reading& reading) { return reading.source != wanted; });
  return std::ranges::max(readings, {}, &Reading::likeness);
}

// A named note settles which partial is the first, or the nominal. It makes no string of what is none.
Reading reading_at(double pitch_hz, Reading own, const Tone& tone, const Timbre& timbre, Source wanted) {
  constexpr double kLeastExplained = 0.75;
  const auto may_be = [&](Source source) {
    return own.source == source || (own.source == Source::kBody && wanted == Source::kUnknown);
  };
  const auto will_do = [&](const Reading& reading) {
    return reading.likeness >= (own.source == reading.source ? Likeness::kFaint : Likeness::kClear);
  };
  if (own.likeness != Likeness::kNone && own.source != Source::kBody && is_near(own.pitch_hz, pitch_hz))
    return own;
  if (may_be(Source::kString) || (wanted == Source::kUnknown && own.likeness < Likeness::kCertain)) {
    const StringMatch series = best_series(tone, timbre, pitch_hz);
    Reading string = as_string(tone.partials, series);
    if (will_do(string) && (series.explained > kLeastExplained || own.likeness < Likeness::kClear))
      return string;
  }
  if (may_be(Source::kBell)) {
    Reading bell = as_bell(tone.partials, pitch_hz);
    if (will_do(bell) && (bell.likeness >= Likeness::kClear || own.likeness < Likeness::kClear)) return bell;
  }
  const SpectralLines lines = lines_of(tone.partials);
  const SpectralLine* named = strongest_near(lines, pitch_hz, kNamedPitchReach);
  if (named != nullptr && own.source != Source::kString && own.source != Source::kBell)
    own.pitch_hz = named->frequency_hz;
  return own;
}

}  // namespace

SpectralLines lines_of(const std::vector<HeardPartial>& partials) {
  SpectralLines lines;
  for (const HeardPartial& partial : partials) lines.push_back({partial.frequency_hz(), partial.energy()});
  return lines;
}

void recognise(Tone& tone, const Timbre& timbre, const ToneRequest& request) {
  Reading reading = best_reading(tone, timbre, request.source);
  if (request.key)
    reading = reading_at(equal_tempered_hz(*request.key), reading, tone, timbre, request.source);
  if (reading.likeness == Likeness::kNone)
    reject("has too few partials that could be a {}'s", name_of(request.source));
  tone.source = reading.source;
  tone.pitch_hz = reading.pitch_hz;
  tone.partials = std::move(reading.partials);
  tone.string = reading.string;
  tone.key = request.key.value_or(
      std::clamp(tone.string ? string_key(tone.pitch_hz) : nearest_note(tone.pitch_hz).first, 0, 127));
  if (request.key && !is_near(tone.pitch_hz, equal_tempered_hz(tone.key)))
    tone.warnings.push_back(fmt::format("sounds {} cents, but is put on the key {} as --note asks",
                                        note_and_cents(tone.pitch_hz), note_name(tone.key)));
}

}  // namespace chladni
