/* The C interface of the Chladni runtime. It mirrors chladni/player.hpp, which says more. */
#ifndef CHLADNI_CHLADNI_H
#define CHLADNI_CHLADNI_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct chladni_database chladni_database;
typedef struct chladni_player chladni_player;

enum {
  CHLADNI_KEY_DOWN,
  CHLADNI_KEY_UP,
  CHLADNI_SUSTAIN,
  CHLADNI_SOSTENUTO,
  CHLADNI_SOFT,
  CHLADNI_ALL_KEYS_UP,
  CHLADNI_PEDALS_UP,
  CHLADNI_SILENCE,
  CHLADNI_STRIKE_PLACE,
  CHLADNI_BEND,
  CHLADNI_CONTROLLER
};

typedef struct chladni_event {
  uint32_t frame;
  int32_t type;
  int32_t key; /* MIDI number */
  float value; /* from 0 to 1 */
} chladni_event;

/* Why this thread's last chladni_load or chladni_prepare returned NULL. */
const char* chladni_last_error(void);

/* Not for the audio thread. A database may be freed as soon as its players are prepared. Freeing NULL is
 * safe. */
chladni_database* chladni_load(const char* path);
void chladni_free_database(chladni_database* database);
chladni_player* chladni_prepare(const chladni_database* database, double rate_hz,
                                const char* const* driven_points, size_t point_count);
/* The same, with a sum of these options. Any other is an error. */
enum { CHLADNI_UNCORRECTED = 1 }; /* PlayerSettings::corrected = false */
chladni_player* chladni_prepare_with(const chladni_database* database, double rate_hz,
                                     const char* const* driven_points, size_t point_count, uint32_t options);
/* One of the player's warnings, which lasts as long as the player; NULL past the last. */
const char* chladni_warning(const chladni_player* player, size_t index);
void chladni_free_player(chladni_player* player);

/* Safe on the audio thread. */
size_t chladni_channels(const chladni_player* player);
size_t chladni_latency_frames(const chladni_player* player);
void chladni_reset(chladni_player* player);
/* Returns 1 and fills in the event, or 0 for a message that means nothing to a piano. */
int chladni_event_from_midi(uint32_t frame, const uint8_t* message, size_t size, chladni_event* event);
/* The same, with whatever this player understands: on a lute, also channels, bends and all controllers. */
int chladni_event_for_player(const chladni_player* player, uint32_t frame, const uint8_t* message,
                             size_t size, chladni_event* event);
/* outputs: a buffer of pascals for each channel. forces: NULL, or a buffer of newtons for each driven point.
   Any buffer may be NULL. */
void chladni_process(chladni_player* player, float* const* outputs, size_t frames,
                     const chladni_event* events, size_t event_count, const float* const* forces);

/* A pad trigger, as in chladni/pad_trigger.hpp. Only making and freeing it are not for the audio thread. */
typedef struct chladni_pad chladni_pad;
chladni_pad* chladni_make_pad(double rate_hz, float threshold, float full_level, float band_hz,
                              float centre_hz, float edge_hz);
void chladni_free_pad(chladni_pad* pad);
/* Writes two events on `key` for each hit, as far as there is room, and returns how many it wrote. */
size_t chladni_listen(chladni_pad* pad, const float* samples, size_t frames, int32_t key,
                      chladni_event* events, size_t room);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
