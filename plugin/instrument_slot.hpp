#pragma once

#include <lv2/log/logger.h>
#include <lv2/worker/worker.h>

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "chladni/player.hpp"

namespace chladni {

/// Holds the instrument that the audio thread plays. Instruments are loaded and freed by the host's worker
/// thread.
class InstrumentSlot {
 public:
  struct Instrument {
    std::string path;
    Player player;
    int home_key = 0;
    std::unique_ptr<Instrument> retired;  ///< The ones that it replaced, until the worker takes them.
  };

  InstrumentSlot(double rate_hz, const LV2_Worker_Schedule& worker, LV2_Log_Logger& log)
      : rate_hz_(rate_hz), worker_(worker), log_(log) {}

  // On the audio thread.
  [[nodiscard]] Instrument* playing() const { return playing_.get(); }
  bool request(std::string_view path, const LV2_Worker_Schedule& worker);
  void install(const void* response);
  void hand_back_retired();
  /// A change has the worker prepare the chosen file again.
  void set_corrected(bool corrected);

  // On other threads.
  LV2_Worker_Status work(LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle handle,
                         std::uint32_t size, const void* message);
  /// Only while the audio thread is kept out.
  bool load_now(const std::string& path);
  /// What the host's state should hold: the last file that loaded or was restored.
  [[nodiscard]] std::string chosen_path();
  void choose_path(const std::string& path);

 private:
  std::unique_ptr<Instrument> load(const std::string& path);

  double rate_hz_;
  const LV2_Worker_Schedule& worker_;
  LV2_Log_Logger& log_;
  std::unique_ptr<Instrument> playing_;
  std::atomic<bool> corrected_ = true;
  std::mutex path_mutex_;
  std::string chosen_path_;
};

}  // namespace chladni
