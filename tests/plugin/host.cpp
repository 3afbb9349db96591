#include "tests/plugin/host.hpp"

#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <thread>
#include <utility>

namespace chladni::test {

using Node = std::unique_ptr<LilvNode, void (*)(LilvNode*)>;

float highest(std::span<const float> samples) {
  return std::ranges::any_of(samples, [](float sample) { return std::isnan(sample); })
             ? NAN
             : std::ranges::max(samples);
}

Host::Host(double rate_hz) : world_(lilv_world_new()) {
  uris_.reserve(1000);  // The host must keep each text where it is.
  map_ = {this, [](void* host, const char* uri) { return static_cast<Host*>(host)->id(uri); }};
  unmap_ = {this,
            [](void* host, LV2_URID urid) { return static_cast<Host*>(host)->uris_.at(urid - 1).c_str(); }};
  log_ = {&logged, nullptr, [](void* text, LV2_URID, const char* format, va_list values) {
            std::array<char, 4096> line{};
            const int length = std::vsnprintf(line.data(), line.size(), format, values);
            *static_cast<std::string*>(text) += line.data();
            return length;
          }};
  lilv_world_load_bundle(world_,
                         Node(lilv_new_file_uri(world_, nullptr, CHLADNI_BUNDLE "/"), lilv_node_free).get());
  plugin_ = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world_),
                                    Node(lilv_new_uri(world_, "urn:chladni:player"), lilv_node_free).get());
  if (plugin_ == nullptr || !lilv_plugin_verify(plugin_)) throw std::runtime_error("lilv rejects the bundle");
  const std::array<const LV2_Feature*, 4> features{&map_feature_, &worker_feature_, &log_feature_, nullptr};
  instance_ = lilv_plugin_instantiate(plugin_, rate_hz, features.data());
  if (instance_ == nullptr) throw std::runtime_error("the plug-in did not start");
  using Connection = std::pair<const char*, void*>;
  for (const auto& [symbol, data] : std::vector<Connection>{{"control", control_.data()},
                                                            {"notify", notify_.data()},
                                                            {"left", left_.data()},
                                                            {"right", right.data()},
                                                            {"gain", &gain_db},
                                                            {"pad", pad.data()},
                                                            {"uncorrected", &uncorrected},
                                                            {"latency", &latency}}) {
    const LilvPort* port =
        lilv_plugin_get_port_by_symbol(plugin_, Node(lilv_new_string(world_, symbol), lilv_node_free).get());
    lilv_instance_connect_port(instance_, lilv_port_get_index(plugin_, port), data);
  }
  lv2_atom_forge_init(&forge_, &map_);
  start_sequence();
  lilv_instance_activate(instance_);
}

Host::~Host() {
  lilv_instance_deactivate(instance_);
  lilv_instance_free(instance_);
  lilv_world_free(world_);
}

LV2_Worker_Status Host::enqueue(void* queue, std::uint32_t size, const void* data) {
  static_cast<Queue*>(queue)->emplace_back(static_cast<const char*>(data),
                                           static_cast<const char*>(data) + size);
  return LV2_WORKER_SUCCESS;
}

LV2_URID Host::id(const char* uri) {
  if (std::find(uris_.begin(), uris_.end(), uri) == uris_.end()) uris_.emplace_back(uri);
  return static_cast<LV2_URID>(std::find(uris_.begin(), uris_.end(), uri) - uris_.begin() + 1);
}

void Host::start_sequence() {
  lv2_atom_forge_set_buffer(&forge_, control_.data(), control_.size());
  lv2_atom_forge_sequence_head(&forge_, &sequence_, 0);
}

void Host::send_midi(std::uint32_t frame, std::array<std::uint8_t, 3> message) {
  lv2_atom_forge_frame_time(&forge_, frame);
  lv2_atom_forge_atom(&forge_, message.size(), id(LV2_MIDI__MidiEvent));
  lv2_atom_forge_write(&forge_, message.data(), message.size());
}

void Host::send_path(const std::string& path) {
  LV2_Atom_Forge_Frame object{};
  lv2_atom_forge_frame_time(&forge_, 0);
  lv2_atom_forge_object(&forge_, &object, 0, id(LV2_PATCH__Set));
  lv2_atom_forge_key(&forge_, id(LV2_PATCH__property));
  lv2_atom_forge_urid(&forge_, id("urn:chladni:player#database"));
  lv2_atom_forge_key(&forge_, id(LV2_PATCH__value));
  lv2_atom_forge_path(&forge_, path.c_str(), static_cast<std::uint32_t>(path.size()));
  lv2_atom_forge_pop(&forge_, &object);
}

std::vector<float> Host::run(int blocks) {
  std::vector<float> samples;
  for (int block = 0; block < blocks; ++block) {
    LV2_Atom_Sequence* replies = reinterpret_cast<LV2_Atom_Sequence*>(notify_.data());
    replies->atom = {static_cast<std::uint32_t>(notify_.size() - sizeof(LV2_Atom)), forge_.Chunk};
    lilv_instance_run(instance_, kFrames);
    start_sequence();
    samples.insert(samples.end(), left_.begin(), left_.end());
    LV2_ATOM_SEQUENCE_FOREACH(replies, reply) {
      const LV2_Atom* value = nullptr;
      lv2_atom_object_get(reinterpret_cast<const LV2_Atom_Object*>(&reply->body), id(LV2_PATCH__value),
                          &value, 0);
      if (value != nullptr) announced = reinterpret_cast<const char*>(value + 1);
    }
  }
  return samples;
}

std::size_t Host::work() {
  const LV2_Worker_Interface* worker = static_cast<const LV2_Worker_Interface*>(
      lilv_instance_get_extension_data(instance_, LV2_WORKER__interface));
  LV2_Handle plugin = lilv_instance_get_handle(instance_);
  Queue responses;
  std::thread([&] {
    for (const std::vector<char>& job : jobs_)
      worker->work(plugin, enqueue, &responses, static_cast<std::uint32_t>(job.size()), job.data());
  }).join();
  const std::size_t done = std::exchange(jobs_, {}).size();
  for (const std::vector<char>& response : responses)
    worker->work_response(plugin, static_cast<std::uint32_t>(response.size()), response.data());
  return done;
}

void Host::save(const std::string& folder) {
  LilvState* state = lilv_state_new_from_instance(plugin_, instance_, &map_, nullptr, nullptr, folder.c_str(),
                                                  folder.c_str(), nullptr, nullptr,
                                                  LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE, nullptr);
  lilv_state_save(world_, &map_, &unmap_, state, nullptr, folder.c_str(), "state.ttl");
  lilv_state_free(state);
}

void Host::restore(const std::string& folder, bool with_worker) {
  LilvState* state = lilv_state_new_from_file(world_, &map_, nullptr, (folder + "/state.ttl").c_str());
  if (state == nullptr) throw std::runtime_error("lilv cannot read the state");
  const std::array<const LV2_Feature*, 2> features{with_worker ? &worker_feature_ : nullptr, nullptr};
  lilv_state_restore(state, instance_, nullptr, nullptr, 0, features.data());
  lilv_state_free(state);
}

}  // namespace chladni::test
