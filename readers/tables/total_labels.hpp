// The words that spreadsheets and people put beside a total.
#pragma once

#include <string_view>

namespace chladni {

enum class TotalLabel {
  kNone,
  kPossible,  ///< "max" or "bass average", which could also name a point.
  kCertain,   ///< "Total:", "Mittelwert (mm)".
};

/// In any letter case, and in the commoner languages.
TotalLabel total_label(std::string_view text);

/// Whether a word adds nothing to such a label, as in "grand total" and "total général".
bool is_label_filler(std::string_view word);

}  // namespace chladni
