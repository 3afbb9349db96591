#include "solver/playback_modes.hpp"

namespace chladni {

void add_modes_in_air(const VacuumModes& modes, const std::vector<AirPoint>& listeners, const Air& air,
                      const Radiation& radiation, ModalBody& body) {
  const AirLoad& load = radiation.load;
  const RayleighKernels& kernels = radiation.kernels;
  ModalDatabase& playback = body.playback;
  for (std::size_t i = 0; i < listeners.size(); ++i)
    playback.listeners.push_back({listeners[i].name, listeners[i].at, kernels.delay_s[i]});
  playback.kernel_rate_hz = RayleighKernels::kRateHz;
  playback.kernel_taps = kernels.taps;
  const std::size_t taps = listeners.size() * kernels.taps;
  const std::size_t ports = playback.ports.size();
  const std::size_t count = modes.frequency_hz.size();
  for (std::size_t mode = 0; mode < count; ++mode) {
    ModeSet& set = mode < modes.rigid ? playback.rigid : playback.elastic;
    set.frequency_hz.push_back(load.frequency_hz[mode]);
    set.loss_factor.push_back(
        std::min(kLargestLossFactor, modes.loss_factor[mode] + (air.damping ? load.loss_factor[mode] : 0)));
    set.label.push_back(modes.labels[mode]);
    // With the air's mass, the shape is normalised to the body and the air together.
    const double scale = air.loading ? 1 / std::sqrt(loaded_mass(load.added_mass[mode])) : 1;
    for (std::size_t i = 0; i < ports; ++i)
      set.port_shape.push_back(static_cast<float>(scale * modes.port_shape[mode * ports + i]));
    for (std::size_t i = 0; i < taps; ++i)
      set.kernel.push_back(static_cast<float>(scale * kernels.values[mode * taps + i]));
  }

  const auto elastic = [&](const std::vector<double>& rows) {
    return without_rigid(rows, count, modes.rigid);
  };
  SolveRecord& record = body.record.value();
  record.caveats.insert(record.caveats.end(), radiation.caveats.begin(), radiation.caveats.end());
  record.vacuum_frequency_hz = elastic(modes.frequency_hz);
  record.error_cents = elastic(modes.error_cents);
  record.material_loss_factor = elastic(modes.loss_factor);
  record.radiation_loss_factor = elastic(load.loss_factor);
  record.radiation_efficiency = elastic(load.efficiency);
  record.added_mass = elastic(load.added_mass);
  record.resolved_below_hz = load.resolved_below_hz;
}

LowestModes lowest_in_order(std::size_t rigid, const std::vector<double>& frequency_hz,
                            const std::vector<std::string>& labels, const std::vector<double>& shifts,
                            const std::vector<std::size_t>& places, std::size_t variants) {
  LowestModes lowest{{}, {}, std::vector<std::vector<double>>(variants)};
  for (const std::size_t mode : ascending(frequency_hz)) {
    if (mode < rigid) continue;
    lowest.frequency_hz.push_back(frequency_hz[mode]);
    lowest.label.push_back(labels[mode]);
    for (std::size_t i = 0; i < places.size(); ++i)
      lowest.variant_shift[places[i]].push_back(shifts[mode * places.size() + i]);
  }
  return lowest;
}

}  // namespace chladni
