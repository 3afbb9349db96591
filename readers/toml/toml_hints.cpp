#include "readers/toml/entry.hpp"

#include <algorithm>

#include "model/text.hpp"

namespace chladni {

std::string toml_hint(std::string_view line) {
  const auto holds = [line](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (holds("“") || holds("”") || holds("‘") || holds("’")) return "; use straight quotes";
  if (holds("\u00A0")) return "; replace its no-break space by a plain one";
  if (holds("\\")) return "; write / between folders";
  if (!holds("=")) return "";
  std::string_view value = trim(line.substr(line.find('=') + 1));
  value = trim(value.substr(0, std::min(value.find('#'), std::size_t{60})));
  if (value.empty() || value.find_first_of("\"'") != std::string_view::npos) return "";
  if (value.find_first_of("[{") != std::string_view::npos)
    return value.find("mm") != std::string_view::npos ? "; a number with a unit needs quotes, as in \"3 mm\""
                                                      : "";
  if (value.find_first_not_of("0123456789+-,.") == std::string_view::npos)
    return "; write a number as 0.5, with a decimal point and a digit on either side";
  return "; words and numbers with units need quotes: \"" + std::string(value) + "\"";
}

std::size_t line_of_deep_key(std::string_view text) {
  constexpr int kMostParts = 200;
  std::size_t line = 1;
  int dots = 0;
  char quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '\n') ++line;
    if (letter == '\n' || letter == quote) {
      quote = 0;
    } else if (quote == 0 && (letter == '"' || letter == '\'' || letter == '#')) {
      quote = letter == '#' ? '\n' : letter;
    } else if (quote == '"' && letter == '\\' && text.substr(i + 1, 1) != "\n") {
      ++i;
    }
    dots = letter == '\n' || (quote == 0 && letter == ',') ? 0 : dots + (quote == 0 && letter == '.' ? 1 : 0);
    if (dots > kMostParts) return line;
  }
  return 0;
}

}  // namespace chladni
