#include "readers/toml/read_instrument.hpp"

namespace chladni {

int read_note(const Entry& entry) {
  if (!entry.is_text()) return entry.integer(0, 127);
  const std::optional<int> key = parse_note(entry.text());
  if (!key) entry.fail(R"("{}" is no note; write it as "A3", "C#4" or a MIDI number)", entry.text());
  return *key;
}

std::pair<int, int> read_note_range(const Entry& entry) {
  const std::vector<Entry>& ends = entry.items(2, "[low, high]");
  const std::pair<int, int> range{read_note(ends[0]), read_note(ends[1])};
  if (range.first > range.second) entry.fail("must be [low, high]");
  return range;
}

}  // namespace chladni
