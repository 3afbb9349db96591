// The LV2 plug-in: MIDI or a pad in, the first two listeners out. Its ports are described in chladni.ttl.
#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/core/lv2_util.h>
#include <lv2/midi/midi.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <new>

#include "instrument_slot.hpp"
#include "pad_input.hpp"
#include "zone_memory.hpp"

namespace chladni {
namespace {

constexpr const char* kPluginUri = "urn:chladni:player";
constexpr const char* kDatabaseUri = "urn:chladni:player#database";
// At a gain of 0 dB, full scale is 114 dB SPL: room for a fortissimo chord at the player's seat.
constexpr float kFullScalePa = 10;

enum Port : std::uint32_t {
  kControl,
  kNotify,
  kLeft,
  kRight,
  kGain,
  kLatency,
  kFirstOfPad,
  kUncorrected = 14
};

template <typename Feature>
Feature* find_feature(const LV2_Feature* const* features, const char* uri) {
  return static_cast<Feature*>(lv2_features_data(features, uri));
}

// Takes over a path that the host has allocated.
std::string take_path(char* path, const LV2_Feature* const* features) {
  std::string copy = path != nullptr ? path : "";
  if (const LV2_State_Free_Path* host = find_feature<LV2_State_Free_Path>(features, LV2_STATE__freePath)) {
    host->free_path(host->handle, path);
  } else {
    std::free(path);
  }
  return copy;
}

class Plugin {
 public:
  Plugin(double rate_hz, LV2_URID_Map& map, const LV2_Worker_Schedule& worker, LV2_Log_Log* log)
      : midi_(map.map(map.handle, LV2_MIDI__MidiEvent)),
        get_(map.map(map.handle, LV2_PATCH__Get)),
        set_(map.map(map.handle, LV2_PATCH__Set)),
        property_(map.map(map.handle, LV2_PATCH__property)),
        value_(map.map(map.handle, LV2_PATCH__value)),
        database_(map.map(map.handle, kDatabaseUri)),
        worker_(worker),
        slot_(rate_hz, worker, log_),
        pad_(rate_hz),
        gain_step_(static_cast<float>(100 / rate_hz)) {
    lv2_log_logger_init(&log_, &map, log);
    lv2_atom_forge_init(&forge_, &map);
  }

  void connect(std::uint32_t port, void* data) {
    if (port < kFirstOfPad || port == kUncorrected) {
      ports_[port] = data;
    } else {
      pad_.connect(port - kFirstOfPad, static_cast<float*>(data));
    }
  }

  void activate() {
    if (slot_.playing() != nullptr) slot_.playing()->player.reset();
    gain_ = 0;
    pad_.reset();
    zones_ = {};
  }

  void run(std::uint32_t frames) {
    slot_.hand_back_retired();
    slot_.set_corrected(ports_[kUncorrected] == nullptr || !(*port<const float>(kUncorrected) > 0));
    if (replaced_.exchange(false) && slot_.playing() != nullptr) zones_.tell(slot_.playing()->player);
    pad_.read_controls();
    std::uint32_t done = 0;
    LV2_ATOM_SEQUENCE_FOREACH(port<const LV2_Atom_Sequence>(kControl), message) {
      const std::uint32_t frame =
          static_cast<std::uint32_t>(std::clamp<std::int64_t>(message->time.frames, done, frames));
      if (message->body.type == midi_) {
        const std::uint8_t* bytes = reinterpret_cast<const std::uint8_t*>(message + 1);
        zones_.hear({bytes, message->body.size});
        const bool by_channel = slot_.playing() != nullptr && slot_.playing()->player.hears_channels();
        if (const std::optional<Event> event = (by_channel ? channel_event_from_midi : event_from_midi)(
                UINT32_MAX, {bytes, message->body.size})) {
          play(done, frame, {&*event, 1});
          done = frame;
        }
      } else if (lv2_atom_forge_is_object_type(&forge_, message->body.type)) {
        handle_patch(reinterpret_cast<const LV2_Atom_Object*>(&message->body));
      }
    }
    play(done, frames, {});
    apply_gain(frames);
    notify();
    if (ports_[kLatency] != nullptr) {
      *port<float>(kLatency) =
          slot_.playing() != nullptr ? static_cast<float>(slot_.playing()->player.latency_frames()) : 0;
    }
  }

  LV2_State_Status save(LV2_State_Store_Function store, LV2_State_Handle handle,
                        const LV2_Feature* const* features) {
    std::string path = slot_.chosen_path();
    if (path.empty()) return LV2_STATE_SUCCESS;
    if (const LV2_State_Map_Path* host = find_feature<LV2_State_Map_Path>(features, LV2_STATE__mapPath)) {
      path = take_path(host->abstract_path(host->handle, path.c_str()), features);
    }
    return store(handle, database_, path.c_str(), path.size() + 1, forge_.Path,
                 LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
  }

  LV2_State_Status restore(LV2_State_Retrieve_Function retrieve, LV2_State_Handle handle,
                           const LV2_Feature* const* features) {
    std::size_t size = 0;
    std::uint32_t type = 0;
    std::uint32_t flags = 0;
    const char* stored = static_cast<const char*>(retrieve(handle, database_, &size, &type, &flags));
    if (stored == nullptr) return LV2_STATE_SUCCESS;
    if (type != forge_.Path) return LV2_STATE_ERR_BAD_TYPE;
    std::string path(stored, strnlen(stored, size));
    if (const LV2_State_Map_Path* host = find_feature<LV2_State_Map_Path>(features, LV2_STATE__mapPath)) {
      path = take_path(host->absolute_path(host->handle, path.c_str()), features);
    }
    // Kept even if the file is missing today, so that saving the session again does not forget it.
    slot_.choose_path(path);
    // A host that offers a worker here may be running the audio thread meanwhile. Any other has stopped it.
    const LV2_Worker_Schedule* worker = find_feature<LV2_Worker_Schedule>(features, LV2_WORKER__schedule);
    const bool accepted = worker != nullptr ? slot_.request(path, *worker) : slot_.load_now(path);
    announce_ = true;
    if (worker == nullptr && accepted) replaced_ = true;
    return accepted ? LV2_STATE_SUCCESS : LV2_STATE_ERR_UNKNOWN;
  }

  InstrumentSlot& slot() { return slot_; }

  void install(const void* response) {
    slot_.install(response);
    replaced_ = true;
    announce_ = true;
  }

 private:
  template <typename Data>
  [[nodiscard]] Data* port(Port index) const {
    return static_cast<Data*>(ports_[index]);
  }

  // The pad is read before the same frames are written, as a host may give both one buffer.
  void play(std::uint32_t from, std::uint32_t to, std::span<const Event> then) {
    for (std::uint32_t heard = from; const std::optional<PadHit> hit = pad_.listen(heard, to); from = heard)
      sound(from, heard,
            hit->events(UINT32_MAX, pad_.key(slot_.playing() != nullptr ? slot_.playing()->home_key : 0)));
    sound(from, to, then);
  }

  void sound(std::uint32_t from, std::uint32_t to, std::span<const Event> then) {
    const std::array<float*, 2> outputs{port<float>(kLeft) + from, port<float>(kRight) + from};
    if (slot_.playing() == nullptr || slot_.playing()->player.channels() == 0) {
      for (float* output : outputs) std::fill_n(output, to - from, 0);
      return;
    }
    Player& player = slot_.playing()->player;
    player.process(outputs, to - from, then);
    if (player.channels() == 1) std::copy_n(outputs[0], to - from, outputs[1]);
  }

  void apply_gain(std::uint32_t frames) {
    const float decibels = *port<const float>(kGain);
    const float target =
        std::pow(10.0F, (std::isnan(decibels) ? 0 : std::clamp(decibels, -40.0F, 24.0F)) / 20) / kFullScalePa;
    if (gain_ == 0) gain_ = target;
    for (std::uint32_t i = 0; i < frames; ++i) {
      gain_ += gain_step_ * (target - gain_);
      port<float>(kLeft)[i] *= gain_;
      port<float>(kRight)[i] *= gain_;
    }
  }

  void handle_patch(const LV2_Atom_Object* message) {
    if (message->body.otype == get_) announce_ = true;
    if (message->body.otype != set_) return;
    const LV2_Atom* property = nullptr;
    const LV2_Atom* value = nullptr;
    lv2_atom_object_get(message, property_, &property, value_, &value, 0);
    if (property == nullptr || value == nullptr || property->type != forge_.URID ||
        value->type != forge_.Path)
      return;
    if (reinterpret_cast<const LV2_Atom_URID*>(property)->body != database_) return;
    const char* path = reinterpret_cast<const char*>(value + 1);
    slot_.request({path, strnlen(path, value->size)}, worker_);
  }

  // Tells the host which database is playing.
  void notify() {
    lv2_atom_forge_set_buffer(&forge_, port<std::uint8_t>(kNotify),
                              port<LV2_Atom_Sequence>(kNotify)->atom.size);
    LV2_Atom_Forge_Frame sequence{};
    lv2_atom_forge_sequence_head(&forge_, &sequence, 0);
    constexpr std::size_t kMessageOverhead = 128;
    const InstrumentSlot::Instrument* playing = slot_.playing();
    if (announce_.exchange(false) && playing != nullptr &&
        playing->path.size() + kMessageOverhead <= forge_.size) {
      LV2_Atom_Forge_Frame object{};
      lv2_atom_forge_frame_time(&forge_, 0);
      lv2_atom_forge_object(&forge_, &object, 0, set_);
      lv2_atom_forge_key(&forge_, property_);
      lv2_atom_forge_urid(&forge_, database_);
      lv2_atom_forge_key(&forge_, value_);
      lv2_atom_forge_path(&forge_, playing->path.c_str(), static_cast<std::uint32_t>(playing->path.size()));
      lv2_atom_forge_pop(&forge_, &object);
    }
    lv2_atom_forge_pop(&forge_, &sequence);
  }

  LV2_URID midi_;
  LV2_URID get_;
  LV2_URID set_;
  LV2_URID property_;
  LV2_URID value_;
  LV2_URID database_;
  const LV2_Worker_Schedule& worker_;
  LV2_Log_Logger log_{};
  LV2_Atom_Forge forge_{};
  InstrumentSlot slot_;
  PadInput pad_;
  ZoneMemory zones_;
  std::array<void*, kUncorrected + 1> ports_{};
  std::atomic<bool> announce_ = false;
  std::atomic<bool> replaced_ = false;
  float gain_step_;
  float gain_ = 0;
};

Plugin& plugin(LV2_Handle handle) { return *static_cast<Plugin*>(handle); }

LV2_Handle instantiate(const LV2_Descriptor* /*descriptor*/, double rate_hz, const char* /*bundle*/,
                       const LV2_Feature* const* features) {
  LV2_URID_Map* map = find_feature<LV2_URID_Map>(features, LV2_URID__map);
  const LV2_Worker_Schedule* worker = find_feature<LV2_Worker_Schedule>(features, LV2_WORKER__schedule);
  if (map == nullptr || worker == nullptr || !(rate_hz >= 8000 && rate_hz <= 384000)) return nullptr;
  return new (std::nothrow) Plugin(rate_hz, *map, *worker, find_feature<LV2_Log_Log>(features, LV2_LOG__log));
}

constexpr LV2_State_Interface kState{
    [](LV2_Handle self, LV2_State_Store_Function store, LV2_State_Handle handle, std::uint32_t,
       const LV2_Feature* const* features) { return plugin(self).save(store, handle, features); },
    [](LV2_Handle self, LV2_State_Retrieve_Function retrieve, LV2_State_Handle handle, std::uint32_t,
       const LV2_Feature* const* features) { return plugin(self).restore(retrieve, handle, features); }};

constexpr LV2_Worker_Interface kWorker{
    [](LV2_Handle self, LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle handle,
       std::uint32_t size,
       const void* message) { return plugin(self).slot().work(respond, handle, size, message); },
    [](LV2_Handle self, std::uint32_t, const void* response) {
      plugin(self).install(response);
      return LV2_WORKER_SUCCESS;
    },
    nullptr};

const void* extension_data(const char* uri) {
  if (std::strcmp(uri, LV2_STATE__interface) == 0) return &kState;
  if (std::strcmp(uri, LV2_WORKER__interface) == 0) return &kWorker;
  return nullptr;
}

constexpr LV2_Descriptor kDescriptor{
    kPluginUri,
    instantiate,
    [](LV2_Handle self, std::uint32_t port, void* data) { plugin(self).connect(port, data); },
    [](LV2_Handle self) { plugin(self).activate(); },
    [](LV2_Handle self, std::uint32_t frames) { plugin(self).run(frames); },
    nullptr,
    [](LV2_Handle self) { delete &plugin(self); },
    extension_data};

}  // namespace
}  // namespace chladni

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(std::uint32_t index) {
  return index == 0 ? &chladni::kDescriptor : nullptr;
}
