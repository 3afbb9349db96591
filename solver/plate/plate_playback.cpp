#include "solver/plate/plate_playback.hpp"

#include "solver/plate/string_ports.hpp"
#include "solver/radiation/rayleigh.hpp"

namespace chladni {
namespace {

double top_of(const Plate& plate, Vec2 point) {
  double bridge_m = 0;
  for (const Bar& bar : plate.bars) {
    const double from_path_m = norm(point_along(bar.path, fraction_along(bar.path, point)) - point);
    if (bar.side == Side::kTop && from_path_m <= bar.width_m / 2)
      bridge_m = std::max(bridge_m, bar.height_at(point));
  }
  return plate.arching.at(point) + plate.thickness.at(point) / 2 + bridge_m;
}

std::vector<Port> list_ports(const Model& model) {
  std::vector<Port> ports;
  for (const SurfacePoint& point : model.points)
    ports.push_back(
        {point.name, {point.at.x, point.at.y, top_of(model.plate, point.at)}, point.key.value_or(kNoKey)});
  for (std::size_t i = 0; model.saddle && i < model.lute->strings.size(); ++i) {
    const Vec2 at =
        mix(model.saddle->low, model.saddle->high, place_on_saddle(i, model.lute->strings.size()));
    for (const std::string& name : {model.lute->strings[i].port, model.lute->strings[i].side_port})
      ports.push_back({name, {at.x, at.y, top_of(model.plate, at) + model.saddle->height_m}});
  }
  return ports;
}

}  // namespace

ModalDatabase make_playback(const Model& model, const Solution& solution, const Modes& sources,
                            const Eigen::MatrixXd& strings, bool loaded, const Workers& workers) {
  const Modes& modes = solution.modes;
  const RayleighKernels kernels = rayleigh_kernels(sources, model.listeners, model.air, workers);
  ModalDatabase playback;
  playback.kind = "plate";
  playback.mass_kg = modes.mass_kg;
  playback.piano = model.piano;
  playback.lute = model.lute;
  playback.kernel_rate_hz = RayleighKernels::kRateHz;
  playback.kernel_taps = kernels.taps;
  playback.ports = list_ports(model);
  for (std::size_t i = 0; i < model.listeners.size(); ++i) {
    playback.listeners.push_back({model.listeners[i].name, model.listeners[i].at, kernels.delay_s[i]});
  }

  Eigen::MatrixXd at_ports(modes.size(), playback.ports.size());
  for (Eigen::Index i = 0; i < std::ssize(model.points); ++i)
    at_ports.col(i) = deflection_at(modes, model.points[i].at);
  if (model.saddle) at_ports.rightCols(strings.cols()) = strings;
  const std::size_t taps = model.listeners.size() * kernels.taps;
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    const bool rigid = mode < modes.rigid;
    ModeSet& set = rigid ? playback.rigid : playback.elastic;
    const double loss =
        solution.material_loss_factor[mode] + (model.air.damping ? solution.air.loss_factor[mode] : 0);
    set.frequency_hz.push_back(solution.air.frequency_hz[mode]);
    set.loss_factor.push_back(std::min(loss, kLargestLossFactor));
    set.label.emplace_back(modes.label(mode));
    // With the air's mass, the shape is normalised to the plate and the air together.
    const double scale = loaded ? 1 / std::sqrt(loaded_mass(solution.air.added_mass[mode])) : 1;
    for (const double shape : at_ports.row(static_cast<Eigen::Index>(mode)))
      set.port_shape.push_back(static_cast<float>(scale * shape));
    for (std::size_t i = 0; i < taps; ++i)
      set.kernel.push_back(static_cast<float>(scale * kernels.values[mode * taps + i]));
  }
  return playback;
}

}  // namespace chladni
