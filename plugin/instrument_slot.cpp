#include "instrument_slot.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "chladni/error.hpp"
#include "chladni/load.hpp"

namespace chladni {
namespace {

// A message to the worker is one of these letters, and then a path, nothing or an address.
constexpr char kLoad = 'L';
constexpr char kReload = 'R';
constexpr char kFree = 'F';
constexpr std::size_t kLongestPath = 4000;

using Address = void*;

InstrumentSlot::Instrument* read_address(const void* bytes) {
  Address address = nullptr;
  std::memcpy(&address, bytes, sizeof address);
  return static_cast<InstrumentSlot::Instrument*>(address);
}

}  // namespace

bool InstrumentSlot::request(std::string_view path, const LV2_Worker_Schedule& worker) {
  if (path.size() > kLongestPath) return false;
  std::array<char, 1 + kLongestPath> message{kLoad};
  std::ranges::copy(path, message.begin() + 1);
  return worker.schedule_work(worker.handle, static_cast<std::uint32_t>(1 + path.size()), message.data()) ==
         LV2_WORKER_SUCCESS;
}

void InstrumentSlot::install(const void* response) {
  std::unique_ptr<Instrument> loaded(read_address(response));
  loaded->retired = std::move(playing_);
  playing_ = std::move(loaded);
}

void InstrumentSlot::hand_back_retired() {
  if (!playing_ || !playing_->retired) return;
  Address address = playing_->retired.release();
  std::array<char, 1 + sizeof address> message{kFree};
  std::memcpy(&message[1], &address, sizeof address);
  // If the host's queue is full, the next block tries again.
  if (worker_.schedule_work(worker_.handle, message.size(), message.data()) != LV2_WORKER_SUCCESS) {
    playing_->retired.reset(static_cast<Instrument*>(address));
  }
}

void InstrumentSlot::set_corrected(bool corrected) {
  if (corrected_.exchange(corrected) == corrected) return;
  if (worker_.schedule_work(worker_.handle, 1, &kReload) != LV2_WORKER_SUCCESS) corrected_ = !corrected;
}

std::unique_ptr<InstrumentSlot::Instrument> InstrumentSlot::load(const std::string& path) {
  try {
    ModalDatabase database = load_database(path);
    const std::string mounted = mount_default_instrument(database);
    const PlayerSettings settings{.rate_hz = rate_hz_, .movable_strokes = true, .corrected = corrected_};
    std::unique_ptr<Instrument> loaded(
        new Instrument{path, Player(database, settings), home_key(database), nullptr});
    bool plays = false;
    for (int key = 0; key < kKeysInChannel; ++key) plays = plays || loaded->player.has_key(key);
    if (!plays) throw InputError(path + ": has no instrument to play, nor a bridge to put strings on");
    if (!mounted.empty()) lv2_log_note(&log_, "Chladni: %s: %s\n", path.c_str(), mounted.c_str());
    for (const std::string& warning : loaded->player.warnings())
      lv2_log_warning(&log_, "Chladni: %s: %s\n", path.c_str(), warning.c_str());
    choose_path(path);
    return loaded;
  } catch (const std::exception& error) {
    lv2_log_error(&log_, "Chladni: %s\n", error.what());
    return nullptr;
  }
}

LV2_Worker_Status InstrumentSlot::work(LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle handle,
                                       std::uint32_t size, const void* message) {
  const std::string_view text(static_cast<const char*>(message), size);
  if (text.starts_with(kFree)) {
    delete read_address(text.data() + 1);
    return LV2_WORKER_SUCCESS;
  }
  if (text.starts_with(kReload) && chosen_path().empty()) return LV2_WORKER_SUCCESS;
  Address address = load(text.starts_with(kReload) ? chosen_path() : std::string(text.substr(1))).release();
  if (address == nullptr) return LV2_WORKER_ERR_UNKNOWN;
  const LV2_Worker_Status status = respond(handle, sizeof address, &address);
  if (status != LV2_WORKER_SUCCESS) delete static_cast<Instrument*>(address);
  return status;
}

bool InstrumentSlot::load_now(const std::string& path) {
  std::unique_ptr<Instrument> loaded = load(path);
  if (!loaded) return false;
  playing_ = std::move(loaded);
  return true;
}

std::string InstrumentSlot::chosen_path() {
  const std::lock_guard<std::mutex> lock(path_mutex_);
  return chosen_path_;
}

void InstrumentSlot::choose_path(const std::string& path) {
  const std::lock_guard<std::mutex> lock(path_mutex_);
  chosen_path_ = path;
}

}  // namespace chladni
