#include "model/notes.hpp"

#include <fmt/format.h>

#include <array>

#include "model/text.hpp"

namespace chladni {

std::optional<int> parse_note(std::string_view text) {
  const std::string name = lower_case(trim(text));
  std::string_view rest = name;
  std::optional<int> semitone;
  if (!rest.empty() && rest.front() >= 'a' && rest.front() <= 'g') {
    semitone = static_cast<int>(std::string_view("c d ef g a b").find(rest.front()));
    rest.remove_prefix(1);
    for (const std::string_view accidental : {"#", "♯", "b", "♭"}) {
      if (!rest.starts_with(accidental)) continue;
      *semitone += accidental == "#" || accidental == "♯" ? 1 : -1;
      rest.remove_prefix(accidental.size());
    }
  }
  const std::optional<double> number = take_number(rest);
  if (!number || !rest.empty() || *number != std::round(*number)) return std::nullopt;
  const double key = semitone ? 12 * (*number + 1) + *semitone : *number;
  if (key < 0 || key > 127) return std::nullopt;
  return static_cast<int>(key);
}

std::pair<int, double> nearest_note(double frequency_hz) {
  const double key = 69 + 12 * std::log2(frequency_hz / 440);
  const double nearest = std::max(0.0, std::round(key));
  return {static_cast<int>(nearest), 100 * (key - nearest)};
}

std::string note_and_cents(double frequency_hz) {
  const auto [key, cents] = nearest_note(frequency_hz);
  return fmt::format("{} {:+}", note_name(key), std::lround(cents));
}

std::string note_name(int key) {
  constexpr std::array<std::string_view, 12> kNames{"C",  "C#", "D",  "D#", "E",  "F",
                                                    "F#", "G",  "G#", "A",  "A#", "B"};
  return fmt::format("{}{}", kNames.at(key % 12), key / 12 - 1);
}

}  // namespace chladni
