#include "readers/tables/number_spelling.hpp"

#include <algorithm>
#include <string_view>

#include "model/text.hpp"

namespace chladni {

std::string with_narrow_digits(std::string text) {
  constexpr std::string_view kBlock = "\xEF\xBC";  // U+FF00 to U+FF3F, which mirror ASCII from the blank on.
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool wide = text.compare(i, 2, kBlock) == 0 && i + 2 < text.size();
    const char plain = wide ? static_cast<char>(static_cast<unsigned char>(text[i + 2]) - 0x60) : '\0';
    const bool numeric = (plain >= '0' && plain <= '9') || plain == '.' || plain == '-';
    text[kept++] = numeric ? plain : text[i];
    if (numeric) i += 2;
  }
  text.resize(kept);
  return text;
}

std::string without_grouping(std::string cell) {
  constexpr std::string_view kDigits = "0123456789";
  for (const std::string_view mark : {"\u00A0", "\u202F", "'", "’"}) {
    for (int group = 0; group < 4; ++group) {
      const std::size_t at = cell.find(mark);
      if (at == std::string::npos || at == 0 || kDigits.find(cell[at - 1]) == std::string_view::npos) break;
      const std::size_t from = at + mark.size();
      if (std::min(cell.find_first_not_of(kDigits, from), cell.size()) != from + 3) break;
      cell.erase(at, mark.size());
    }
  }
  return cell;
}

std::string with_inch_spelled(std::string text) {
  for (const std::string_view mark : {"\"", "″", "”"}) {
    if (text.ends_with(mark)) text.replace(text.size() - mark.size(), mark.size(), " in");
  }
  return std::string(trim(text));
}

}  // namespace chladni
