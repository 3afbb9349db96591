// Telling what was struck, and its pitch, from the partials alone.
#pragma once

#include <optional>
#include <vector>

#include "analysis/recording/spectrum.hpp"
#include "analysis/recording/tone.hpp"

namespace chladni {

/// Sets a tone's source, pitch and key, and labels its partials. Throws InputError if they cannot be those of
/// the source that is asked for.
void recognise(Tone& tone, const Timbre& timbre, const ToneRequest& request);

/// How well a sound fits a source.
enum class Likeness { kNone, kFaint, kClear, kCertain };

/// A pitch that the user names is looked for within this share of it, which is a little over a semitone.
inline constexpr double kNamedPitchReach = 0.065;

struct StringMatch {
  Likeness likeness = Likeness::kNone;
  StringLaw law{};
  double explained = 0;  ///< The share of the lines' strength that lies on the series.
};

/// The stiff string's series that best explains the lines, among all or among those of a pitch.
StringMatch match_string(const SpectralLines& lines, std::optional<double> pitch_hz);

/// The top of a piano, where a note is one or two partials over the knock of the soundboard.
StringMatch match_treble_string(const Timbre& timbre, const std::vector<HeardPartial>& partials);

/// Numbers and labels the partials of a series, and returns its law as they give it.
StringLaw name_string_partials(std::vector<HeardPartial>& partials, const StringLaw& law);

/// The key that a string of this pitch has, in a piano's stretched tuning where it is that high.
int string_key(double pitch_hz);

struct PitchMatch {
  Likeness likeness = Likeness::kNone;
  double pitch_hz = 0;
};

/// Labels the partials as well as they can be a bell's, of any strike note or of a given one. Without shapes,
/// the names rest on ratios and levels alone.
PitchMatch name_bell_partials(std::vector<HeardPartial>& partials, std::optional<double> pitch_hz);

/// A bar's pitch is its lowest mode.
PitchMatch match_bar(const std::vector<HeardPartial>& partials);

/// A kettledrum's pitch is its mode (1,1), and any other drum's its lowest strong mode.
PitchMatch match_drum(const Timbre& timbre);

/// One line for each.
SpectralLines lines_of(const std::vector<HeardPartial>& partials);

}  // namespace chladni
