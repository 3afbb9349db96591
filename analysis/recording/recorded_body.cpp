#include <algorithm>

#include "analysis/bodies.hpp"
#include "analysis/radiation_kernels.hpp"

namespace chladni {
namespace {

// The twins of a bell's partial decay alike. Any other line so near them does not bear its name.
bool is_twin(const Ringing& ringing, const Ringing& strongest) {
  return ringing.decay_per_s <= 2 * strongest.decay_per_s && strongest.decay_per_s <= 2 * ringing.decay_per_s;
}

void add_mode(const Ringing& ringing, const std::string& label, ModalDatabase& database, ModeSet& modes) {
  const double omega = std::hypot(2 * pi * ringing.frequency_hz, ringing.decay_per_s);
  modes.frequency_hz.push_back(std::max(omega / (2 * pi), modes.size() > 0 ? modes.frequency_hz.back() : 0));
  modes.loss_factor.push_back(2 * ringing.decay_per_s / omega);
  modes.label.push_back(label);
  modes.port_shape.push_back(1);
  modes.kernel.resize(modes.size() * database.listeners.size() * database.kernel_taps);
  for (std::size_t listener = 0; listener < database.listeners.size(); ++listener)
    set_ringing(database, modes, modes.size() - 1, listener, ringing.amplitude[listener] / kHardestStrikeNs);
}

}  // namespace

ModalDatabase recorded_body(const Tone& tone) {
  constexpr double kDamperPerS = 30;
  ModalDatabase database;
  database.kind = "recording";
  database.ports = {{"strike"}};
  for (std::size_t channel = 1; channel <= tone.channels; ++channel)
    database.listeners.push_back({tone.channels != 2 ? "channel" + std::to_string(channel)
                                  : channel == 1     ? "left"
                                                     : "right"});
  database.kernel_taps = 2;
  database.direct.resize(tone.channels * database.kernel_taps);
  for (const auto& [partial, ringing] : tone.ringings())
    add_mode(*ringing,
             tone.source != Source::kBell || is_twin(*ringing, partial->strongest()) ? partial->label : "",
             database, database.elastic);
  for (const Ringing& ringing : tone.diffuse) add_mode(ringing, "diffuse", database, database.diffuse);
  database.replay = {tone.key, tone.source == Source::kString ? kDamperPerS : 0};
  return database;
}

}  // namespace chladni
