#include "chladni/database.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "instruments/percussion/validate.hpp"
#include "require.hpp"

namespace chladni {
namespace {

template <typename Item, typename Field, typename Value>
std::optional<std::size_t> index_of(const std::vector<Item>& items, Field Item::*field, const Value& value) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].*field == value) return i;
  }
  return std::nullopt;
}

void validate_modes(const ModeSet& modes, const ModalDatabase& database, const std::string& name) {
  require(modes.loss_factor.size() == modes.size() && modes.label.size() == modes.size() &&
              modes.port_shape.size() == modes.size() * database.ports.size() &&
              modes.kernel.size() == modes.size() * database.listeners.size() * database.kernel_taps,
          "the arrays of the " + name + " modes disagree in size");
  require(all_within(modes.loss_factor, 0, kLargestLossFactor),
          "a loss factor of the " + name + " modes is impossible");
  require(all_within(modes.port_shape, -1e9, 1e9), "a shape of the " + name + " modes is not finite");
  require(all_within(modes.kernel, -1e9, 1e9), "a radiation kernel of the " + name + " modes is not finite");
}

void validate_lute(const Lute& lute, const ModalDatabase& database) {
  const std::string fault = find_fault(lute);
  require(fault.empty(), "the instrument " + fault);
  for (const LuteString& string : lute.strings) {
    for (const std::string& name : {string.port, string.side_port.empty() ? string.port : string.side_port})
      require(database.find_port(name).has_value(),
              "a string ends on the point \"" + name + "\", which the body lacks");
  }
}

}  // namespace

bool ModalDatabase::has_bridge() const {
  return std::ranges::any_of(ports, [](const Port& port) { return port.key != kNoKey; });
}

std::optional<std::size_t> ModalDatabase::find_port(std::string_view name) const {
  return index_of(ports, &Port::name, name);
}

std::optional<std::size_t> ModalDatabase::find_key_port(int key) const {
  return index_of(ports, &Port::key, key);
}

std::optional<std::size_t> ModalDatabase::find_listener(std::string_view name) const {
  return index_of(listeners, &Listener::name, name);
}

void validate(const ModalDatabase& database) {
  require(database.mass_kg >= 0 && std::isfinite(database.mass_kg), "the mass is impossible");
  require(database.kernel_rate_hz >= 48000 && database.kernel_rate_hz <= 768000,
          "the kernels' rate is impossible");
  require(static_cast<double>(database.kernel_taps) <= database.kernel_rate_hz,
          "the kernels last over a second");
  validate_modes(database.elastic, database, "elastic");
  validate_modes(database.rigid, database, "rigid");
  validate_modes(database.diffuse, database, "diffuse");
  for (const ModeSet* modes : {&database.elastic, &database.diffuse}) {
    require(all_within(modes->frequency_hz, 1e-6, 1e12) && std::ranges::is_sorted(modes->frequency_hz),
            "the frequencies are not positive and ascending");
  }
  require(database.direct.empty() ||
              (database.direct.size() ==
                   database.ports.size() * database.listeners.size() * database.kernel_taps &&
               all_within(database.direct, -1e12, 1e12)),
          "the direct sound is impossible");
  require(
      !database.replay || (!database.ports.empty() && all_within({1.0 * database.replay->root_key}, 0, 127) &&
                           all_within({database.replay->damper_per_s}, 0, 1e3)),
      "the replay is impossible");
  require(all_within(database.rigid.frequency_hz, 0, 0), "a rigid mode has a frequency");
  for (const Port& port : database.ports) {
    require(port.key >= kNoKey && port.key < 128 && all_within(port.position_m, -1e6, 1e6),
            "the port \"" + port.name + "\" has an impossible key or position");
  }
  for (const Listener& listener : database.listeners) {
    require(std::abs(listener.delay_s) < 1000 && all_within(listener.position_m, -1e6, 1e6),
            "the listener \"" + listener.name + "\" has an impossible delay or position");
  }
  validate_struck(database);
  if (database.lute) validate_lute(*database.lute, database);
  if (!database.piano) return;
  int previous = -1;
  for (const PianoKey& key : database.piano->keys) {
    const std::string fault = key.key > previous ? find_fault(key) : "is out of order";
    require(fault.empty(), "the piano's key " + std::to_string(key.key) + " " + fault);
    previous = key.key;
  }
}

int home_key(const ModalDatabase& database) {
  constexpr int kMiddleC = 60;
  if (database.replay) return database.replay->root_key;
  if (database.lute && !database.lute->strings.empty()) return database.lute->strings.front().key;
  if (!database.percussion || database.percussion->strokes.empty()) return kMiddleC;
  const Stroke& stroke = database.percussion->strokes.front();
  return std::clamp(kMiddleC, stroke.low_key, stroke.high_key);
}

double t60_s(double frequency_hz, double loss_factor) {
  if (loss_factor <= 0) return std::numeric_limits<double>::infinity();
  return 3 * std::numbers::ln10 / (std::numbers::pi * frequency_hz * loss_factor);
}

}  // namespace chladni
