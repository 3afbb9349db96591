#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "chladni/database.hpp"
#include "chladni/event.hpp"

namespace chladni {

struct TimedEvent {
  double time_s = 0;
  Event event;
};

struct Performance {
  std::vector<TimedEvent> events;  ///< In order of time.
  double duration_s = 0;           ///< To the end of the last track.
  std::vector<std::string> warnings;
};

/// A Standard MIDI File of format 0, 1 or 2, with its channels on one `SharedKeyboard` unless `parts` keeps
/// them apart. Channel 10 is left out as General MIDI percussion, unless it lies in an MPE zone, or has the
/// only notes in a file that does not declare General MIDI. Throws InputError, naming the file and the byte.
Performance read_midi_file(const std::filesystem::path& file, MidiChannels parts = MidiChannels::kPitched);

Performance parse_midi(std::string_view bytes, const std::string& name,
                       MidiChannels parts = MidiChannels::kPitched);

}  // namespace chladni
