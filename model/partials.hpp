// What a founder reads off a bell's modes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "chladni/database.hpp"

namespace chladni {

/// A mode that bears a founder's name, with its twin.
struct NamedPartial {
  std::string name;
  std::string pattern;
  double frequency_hz = 0;  ///< The mean of the twins.
  double split_hz = 0;      ///< Their distance, which is the rate of the warble.
  double t60_s = 0;
  /// From its ideal ratio to the nominal; empty without a nominal.
  std::optional<double> cents_from_ideal;
};

struct PartialName {
  std::string_view name;
  std::string_view pattern;  ///< (m,n), with # where the circle lies near the mouth and not at the waist.
  double ideal_ratio;        ///< To the strike note.
};

inline constexpr std::array<PartialName, 11> kPartialNames{{
    {"hum", "(2,0)", 0.5},
    {"prime", "(2,1#)", 1},
    {"tierce", "(3,1)", 1.2},
    {"quint", "(3,1#)", 1.5},
    {"nominal", "(4,1)", 2},
    {"deciem", "(4,1#)", 2.5},
    {"undeciem", "(2,2)", 8.0 / 3},
    {"duodeciem", "(5,1)", 3},
    {"upper octave", "(6,1)", 4},
    {"upper undeciem", "(7,1)", 16.0 / 3},
    {"triple octave", "(9,1)", 8},
}};

/// Ascending; none for a body that is no bell.
std::vector<NamedPartial> named_partials(const ModeSet& modes);

/// The pitch that a bell is heard to have, an octave under its nominal; empty if no mode bears that name.
std::optional<double> strike_note_hz(const ModeSet& modes);

/// m and n of each elastic mode of bodies of revolution, with -1 where there is none.
std::vector<std::array<int, 2>> nodal_counts(const ModalDatabase& database);

}  // namespace chladni
