// The `[instrument]` table: first what each kind holds, and then the table of any kind on a body.
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "chladni/database.hpp"
#include "chladni/lute.hpp"
#include "model/mounting.hpp"
#include "model/notes.hpp"
#include "model/playing.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// A MIDI number or a note name.
int read_note(const Entry& entry);

/// `[low, high]`.
std::pair<int, int> read_note_range(const Entry& entry);

/// An `[instrument]` table.
Piano read_piano(const Entry& table, std::vector<std::string>& warnings);

/// Whether an `[instrument]` table is of a guitar, a bass or a violin.
bool is_lute(const Entry& table);

/// Unless the table names points, the strings end on the ports `string1`, `string1-across` and so on.
Lute read_lute(const Entry& table);

struct ForceSignal {
  std::vector<float> newtons;
  double rate_hz = 0;
};

/// A table of time and force or a sound file, as `"name"` or `{ file = "name", scale = newtons }`.
ForceSignal read_force_signal(const Entry& entry);

/// The `[instrument]` table of a struck instrument of this kind.
Playing read_playing(const Entry& table, const std::string& kind);

/// The same without any keys.
Playing default_playing(const std::string& kind, const std::string& origin);

/// An `[instrument]` table of any kind, for a body that offers this site. Throws InputError.
Mounting read_instrument(const Entry& table, const MountingSite& site, std::vector<std::string>& warnings);

/// The same from a file, which holds that table or only its keys.
Mounting read_instrument_file(const std::filesystem::path& file, const MountingSite& site,
                              std::vector<std::string>& warnings);

/// What plays a body whose model has no such table: a clapper for a solid, a stick for a drum, or nothing.
Mounting default_instrument(const MountingSite& site, const std::string& origin);

/// Whether a body with this table, or with none, keeps the places of a piano's keys that its model gives it.
bool leaves_the_bridge(const Entry* table);

}  // namespace chladni
