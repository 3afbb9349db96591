#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <vector>

#include "chladni/chladni.h"
#include "chladni/error.hpp"
#include "chladni/load.hpp"
#include "chladni/pad_trigger.hpp"
#include "chladni/player.hpp"

// NOLINTBEGIN(readability-identifier-naming): C names.
struct chladni_database {
  chladni::ModalDatabase database;
};

struct chladni_player {
  chladni::Player player;
  // Room for the buffers' addresses part of the way through a call.
  std::vector<float*> outputs;
  std::vector<const float*> forces;
};

struct chladni_pad {
  chladni::PadTrigger trigger;
};
// NOLINTEND(readability-identifier-naming)

namespace {

using chladni::Event;

static_assert(static_cast<int>(Event::Type::kKeyDown) == CHLADNI_KEY_DOWN &&
              static_cast<int>(Event::Type::kSoft) == CHLADNI_SOFT &&
              static_cast<int>(Event::Type::kSilence) == CHLADNI_SILENCE &&
              static_cast<int>(Event::Type::kController) == CHLADNI_CONTROLLER);

thread_local std::array<char, 1024> last_error{};

template <typename Make>
auto or_null(Make make) -> decltype(make()) {
  try {
    return make();
  } catch (const std::exception& error) {
    std::snprintf(last_error.data(), last_error.size(), "%s", error.what());
    return nullptr;
  }
}

chladni_event for_c(const Event& event) {
  return {event.frame, static_cast<int32_t>(event.type), event.key, event.value};
}

template <typename Sample>
void point_into(Sample* const* buffers, std::size_t frame, std::vector<Sample*>& places) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    places[i] = buffers != nullptr && buffers[i] != nullptr ? buffers[i] + frame : nullptr;
  }
}

}  // namespace

const char* chladni_last_error() { return last_error.data(); }

chladni_database* chladni_load(const char* path) {
  return or_null([path] {
    if (path == nullptr) throw chladni::InputError("no file was named");
    return new chladni_database{chladni::load_database(path)};
  });
}

void chladni_free_database(chladni_database* database) { delete database; }

chladni_player* chladni_prepare(const chladni_database* database, double rate_hz,
                                const char* const* driven_points, size_t point_count) {
  return chladni_prepare_with(database, rate_hz, driven_points, point_count, 0);
}

chladni_player* chladni_prepare_with(const chladni_database* database, double rate_hz,
                                     const char* const* driven_points, size_t point_count, uint32_t options) {
  return or_null([=] {
    if (database == nullptr) throw chladni::InputError("no database was given");
    if (options > CHLADNI_UNCORRECTED) throw chladni::InputError("an option is unknown to this version");
    chladni::PlayerSettings settings;
    settings.corrected = (options & CHLADNI_UNCORRECTED) == 0;
    settings.rate_hz = rate_hz;
    settings.movable_strokes = true;
    for (std::size_t i = 0; i < point_count; ++i) {
      if (driven_points == nullptr || driven_points[i] == nullptr)
        throw chladni::InputError("a driven point has no name");
      settings.driven_points.emplace_back(driven_points[i]);
    }
    return new chladni_player{chladni::Player(database->database, settings),
                              std::vector<float*>(database->database.listeners.size()),
                              std::vector<const float*>(point_count)};
  });
}

const char* chladni_warning(const chladni_player* player, size_t index) {
  return index < player->player.warnings().size() ? player->player.warnings()[index].c_str() : nullptr;
}

void chladni_free_player(chladni_player* player) { delete player; }
size_t chladni_channels(const chladni_player* player) { return player->player.channels(); }
size_t chladni_latency_frames(const chladni_player* player) { return player->player.latency_frames(); }
void chladni_reset(chladni_player* player) { player->player.reset(); }

int chladni_event_from_midi(uint32_t frame, const uint8_t* message, size_t size, chladni_event* event) {
  const std::optional<Event> parsed = chladni::event_from_midi(frame, {message, size});
  if (!parsed) return 0;
  *event = for_c(*parsed);
  return 1;
}

int chladni_event_for_player(const chladni_player* player, uint32_t frame, const uint8_t* message,
                             size_t size, chladni_event* event) {
  if (!player->player.hears_channels()) return chladni_event_from_midi(frame, message, size, event);
  const std::optional<Event> parsed = chladni::channel_event_from_midi(frame, {message, size});
  if (parsed) *event = for_c(*parsed);
  return parsed ? 1 : 0;
}

void chladni_process(chladni_player* player, float* const* outputs, size_t frames,
                     const chladni_event* events, size_t event_count, const float* const* forces) {
  std::size_t done = 0;
  // Plays up to a frame, and then applies the events.
  const auto play = [&](std::size_t until, std::span<const Event> then) {
    point_into(outputs, done, player->outputs);
    point_into(forces, done, player->forces);
    player->player.process(player->outputs, until - done, then, player->forces);
    done = until;
  };
  for (const chladni_event& given : std::span(events, event_count)) {
    const Event event{UINT32_MAX, static_cast<Event::Type>(given.type), given.key, given.value};
    play(std::clamp<std::size_t>(given.frame, done, frames), {&event, 1});
  }
  play(frames, {});
}

chladni_pad* chladni_make_pad(double rate_hz, float threshold, float full_level, float band_hz,
                              float centre_hz, float edge_hz) {
  return or_null([=] {
    return new chladni_pad{
        chladni::PadTrigger(rate_hz, {threshold, full_level, band_hz, centre_hz, edge_hz})};
  });
}

void chladni_free_pad(chladni_pad* pad) { delete pad; }

size_t chladni_listen(chladni_pad* pad, const float* samples, size_t frames, int32_t key,
                      chladni_event* events, size_t room) {
  std::size_t count = 0;
  for (std::uint32_t frame = 0; frame < frames; ++frame) {
    const std::optional<chladni::PadHit> hit = pad->trigger.listen(samples[frame]);
    if (!hit || count + 2 > room) continue;
    for (const Event& event : hit->events(frame, key)) events[count++] = for_c(event);
  }
  return count;
}
