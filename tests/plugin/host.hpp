#pragma once

#include <lilv/lilv.h>
#include <lv2/atom/forge.h>
#include <lv2/log/log.h>
#include <lv2/worker/worker.h>

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace chladni::test {

/// The highest sample, or NaN if any is.
float highest(std::span<const float> samples);

/// The plug-in in lilv, with a worker that runs on another thread when it is told to.
class Host {
 public:
  static constexpr std::uint32_t kFrames = 256;

  explicit Host(double rate_hz = 48000);
  ~Host();
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  void send_midi(std::uint32_t frame, std::array<std::uint8_t, 3> message);
  void send_path(const std::string& path);
  /// Runs whole blocks, and returns the left channel.
  std::vector<float> run(int blocks);
  /// Does the work that the plug-in has scheduled, and returns how many jobs there were.
  std::size_t work();

  void save(const std::string& folder);
  void restore(const std::string& folder, bool with_worker);

  std::array<float, kFrames> right{};
  std::array<float, kFrames> pad{};
  float gain_db = 0;
  float uncorrected = 0;
  float latency = 0;
  std::string announced;  ///< The last path that the plug-in reported.
  std::string logged;

 private:
  using Queue = std::vector<std::vector<char>>;

  static LV2_Worker_Status enqueue(void* queue, std::uint32_t size, const void* data);
  LV2_URID id(const char* uri);
  void start_sequence();

  std::vector<std::string> uris_;
  Queue jobs_;
  LV2_URID_Map map_{};
  LV2_URID_Unmap unmap_{};
  LV2_Worker_Schedule schedule_{&jobs_, enqueue};
  LV2_Log_Log log_{};
  LV2_Feature log_feature_{LV2_LOG__log, &log_};
  LV2_Feature map_feature_{LV2_URID__map, &map_};
  LV2_Feature worker_feature_{LV2_WORKER__schedule, &schedule_};
  LV2_Atom_Forge forge_{};
  LV2_Atom_Forge_Frame sequence_{};
  alignas(8) std::array<std::uint8_t, 8192> control_{};
  alignas(8) std::array<std::uint8_t, 8192> notify_{};
  std::array<float, kFrames> left_{};
  LilvWorld* world_;
  const LilvPlugin* plugin_ = nullptr;
  LilvInstance* instance_ = nullptr;
};

}  // namespace chladni::test
