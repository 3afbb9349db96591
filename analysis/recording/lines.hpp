#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/recording/find_poles.hpp"
#include "analysis/recording/hum.hpp"
#include "analysis/recording/pole.hpp"
#include "analysis/recording/strikes.hpp"
#include "analysis/recording/tone.hpp"

namespace chladni {

// The stretch between a strike's onset and its free ringing, where the poles were not fitted.

/// Takes poles whose time zero is the start of the free ringing, and moves that to the onset.
class AttackStretch {
 public:
  /// Keeps a reference. A clipped attack tells nothing, and every pole is then taken to have rung through it.
  AttackStretch(const Recording& recording, const Strike& strike);

  /// Whether it would have died away within the attack had it started with it, and so is the blow's own
  /// noise.
  [[nodiscard]] bool is_knock(const Pole& pole) const;
  [[nodiscard]] Pole from_onset(Pole pole) const;
  /// A short pole that cancels the start of this one, if it swelled over the attack.
  [[nodiscard]] std::optional<Pole> swell_of(const Pole& pole) const;

 private:
  [[nodiscard]] double presence(const Pole& pole) const;

  const Recording& recording_;
  Strike strike_;
  double frames_;
};

/// The poles of one partial.
struct LineGroup {
  std::vector<Pole> poles;
  bool is_averaged = false;
};

/// Sorts poles into partials, ascending. A room, a compressor or a fade bends a decay, and poles then trace
/// its shape without being modes. Such a partial is averaged into one pole, or two if it beats, with its
/// energy, its mean frequency and its mean time.
std::vector<LineGroup> group_lines(const PoleFit& fit, std::size_t length, double rate_hz);

/// Takes the noise of the blow itself out of the groups and out of `poles`, which are all that were found.
void leave_out_knock(std::vector<LineGroup>& groups, std::vector<Pole>& poles, const AttackStretch& attack,
                     std::size_t length);

/// Gives a slight decay to partials that seem not to die away, although the note does: those of a string, and
/// strong ones far above `background`, which is the sum of the channels' mean squares before the strike.
void keep_slow_partials(std::vector<LineGroup>& groups, const std::optional<StringLaw>& law,
                        double background, std::size_t length, double rate_hz);

/// Takes out tones that do not die away, and returns their frequencies, the strongest first. Throws
/// InputError if the sound is one of those.
std::vector<double> leave_out_steady(std::vector<LineGroup>& groups, std::size_t length, double rate_hz);

/// Takes out what a hum's unsteadiness leaves when it is subtracted.
void leave_out_hum(std::vector<LineGroup>& groups, const std::vector<HumLine>& hum, std::size_t length,
                   double rate_hz);

/// Takes out the faint sum and difference tones that a saturating amplifier makes of the strongest partials.
void leave_out_intermodulation(std::vector<HeardPartial>& partials, double late_s);

/// Takes out, with a warning, the faint partials without a name, among which a lossy codec's noise would be.
void leave_out_codec_noise(Tone& tone);

/// The first few, ascending, as in "50.0, 100.0 Hz".
std::string list_of_tones(std::vector<double> frequencies_hz);

/// Seeded poles that sound like what the partials in `groups` lack of a strike: their own swelling, the knock
/// of the blow, the modes that lie too close to part, and the room. `found` are all the fitted poles but the
/// knock's.
std::vector<Pole> imitate_rest(const Recording& recording, const Strike& strike,
                               const std::vector<Pole>& found, const std::vector<LineGroup>& groups);

}  // namespace chladni
