// What a recording of one note, or of taps on one body, holds.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/fourier.hpp"
#include "readers/sound/sound_file.hpp"

namespace chladni {

/// Re(amplitude exp((-decay + 2 pi j frequency) t)) in each channel, with t from the onset.
struct Ringing {
  double frequency_hz = 0;
  double decay_per_s = 0;
  std::vector<Complex> amplitude;
  double energy = 0;  ///< Over the stretch that was analysed, in arbitrary units.

  /// At the onset, over full scale, in the mean of the channels' powers.
  [[nodiscard]] double level_db() const;
  [[nodiscard]] double t60_s() const;
};

/// Ringings so close that they are heard as one.
struct HeardPartial {
  std::vector<Ringing> ringings;  ///< Ascending.
  std::string label{};
  int number = 0;            ///< Of a string's partial.
  bool is_averaged = false;  ///< Its decay is no sum of a few exponentials, and its figures are means.

  [[nodiscard]] double energy() const;
  /// The mean by energy.
  [[nodiscard]] double frequency_hz() const;
  [[nodiscard]] const Ringing& strongest() const;
  /// The distance of the two strongest ringings, if they beat before one has outlived the other.
  [[nodiscard]] std::optional<double> beat_hz() const;
  /// The prompt sound and the aftersound, if the louder dies away clearly sooner.
  [[nodiscard]] std::optional<std::pair<Ringing, Ringing>> stages() const;
};

/// f_n = n f0 sqrt(1 + B n^2)
struct StringLaw {
  double f0_hz = 0;
  double inharmonicity = 0;

  [[nodiscard]] double partial_hz(int number) const;
};

enum class Source { kUnknown, kString, kBar, kDrum, kBell, kBody };

/// As `--as` and the JSON have it. Empty for kUnknown.
std::string_view name_of(Source source);

struct Tone {
  struct Member {
    const HeardPartial* partial;
    const Ringing* ringing;
  };

  Source source = Source::kBody;
  std::vector<HeardPartial> partials;  ///< Ascending.
  std::vector<Ringing> diffuse;        ///< No modes, but an imitation of what else dies away.
  std::optional<StringLaw> string;
  /// A string's first partial, a bar's or a drum's note, a bell's strike note, or else the strongest partial.
  double pitch_hz = 0;
  int key = 0;  ///< That a musician would name.
  std::size_t channels = 0;
  double onset_s = 0;  ///< The stretch of the main strike that was analysed, from the start of the file.
  double end_s = 0;
  std::vector<double> strikes_s;  ///< The onsets of all the strikes whose modes are joined, ascending.
  std::vector<std::string> warnings;

  /// Of all the partials, ascending.
  [[nodiscard]] std::vector<Member> ringings() const;
};

struct ToneRequest {
  Source source = Source::kUnknown;
  std::optional<double> lowest_hz{};
  std::optional<double> highest_hz{};  ///< 20 kHz by default.
  std::optional<int> key{};            ///< The note that was played, if the user knows it.
};

/// Throws InputError, which starts with `name`, if nothing in the recording rings and dies away.
Tone analyze_recording(const Recording& recording, const std::string& name, const ToneRequest& request = {});

}  // namespace chladni
