#include "solver/solve_model.hpp"

#include <algorithm>
#include <numeric>

#include "solver/plate/section.hpp"
#include "solver/radiation/rayleigh.hpp"
#include "solver/solve_modes.hpp"

namespace chladni {
namespace {

template <typename Value>
void reorder(const std::vector<std::size_t>& order, std::vector<Value>& rows) {
  const std::size_t width = rows.size() / order.size();
  std::vector<Value> sorted;
  sorted.reserve(rows.size());
  for (const std::size_t row : order)
    sorted.insert(sorted.end(), rows.data() + row * width, rows.data() + (row + 1) * width);
  rows = std::move(sorted);
}

// The air's mass can carry one mode past another.
void sort_by_frequency(Modes& modes, AirLoad& air) {
  if (std::ranges::is_sorted(air.frequency_hz)) return;
  std::vector<std::size_t> order(modes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&air](std::size_t mode) { return air.frequency_hz[mode]; });
  for (std::vector<double>* rows :
       {&modes.frequency_hz, &modes.error_cents, &modes.normal_share, &modes.material_share,
        &air.frequency_hz, &air.added_mass, &air.efficiency, &air.loss_factor}) {
    reorder(order, *rows);
  }
  reorder(order, modes.shapes);
  reorder(order, modes.removal_cents);
  reorder(order, air.directivity);
}

// Each material's loss factor, weighted by its share of the mode's strain energy.
std::vector<double> material_losses(const Plate& plate, const Modes& modes) {
  const std::vector<const Material*> materials = plate.materials();
  std::vector<double> losses(modes.size());
  for (std::size_t i = 0; i < materials.size(); ++i) {
    const double own = make_section({{materials[i], 0, 0, 1}}).loss_factor;
    for (std::size_t mode = 0; mode < modes.size(); ++mode)
      losses[mode] += own * modes.material_share[mode * materials.size() + i];
  }
  return losses;
}

// [mode][point]
std::vector<double> shapes_at(const std::vector<SurfacePoint>& points, const Modes& modes) {
  std::vector<double> values(modes.size() * points.size());
  for (std::size_t point = 0; point < points.size(); ++point) {
    const Surface::Place place = modes.surface.locate(points[point].at);
    const std::vector<double> weights = modes.surface.shape_values(place.unit);
    const std::span<const int> nodes = modes.surface.nodes_of(place.cell);
    for (std::size_t mode = 0; mode < modes.size(); ++mode) {
      for (std::size_t k = 0; k < nodes.size(); ++k)
        values[mode * points.size() + point] += weights[k] * modes.shape(mode)[nodes[k]];
    }
  }
  return values;
}

double top_of(const Plate& plate, Vec2 point) {
  double bridge_m = 0;
  for (const Bar& bar : plate.bars) {
    const double from_path_m = norm(point_along(bar.path, fraction_along(bar.path, point)) - point);
    if (bar.side == Side::kTop && from_path_m <= bar.width_m / 2)
      bridge_m = std::max(bridge_m, bar.height_at(point));
  }
  return plate.thickness.at(point) / 2 + bridge_m;
}

ModalDatabase make_playback(const Model& model, const Solution& solution, const Workers& workers) {
  const Modes& modes = solution.modes;
  const RayleighKernels kernels = rayleigh_kernels(modes, model.listeners, model.air, workers);
  ModalDatabase playback;
  playback.kind = "plate";
  playback.mass_kg = modes.mass_kg;
  playback.piano = model.piano;
  playback.kernel_rate_hz = RayleighKernels::kRateHz;
  playback.kernel_taps = kernels.taps;
  for (const SurfacePoint& point : model.points) {
    playback.ports.push_back(
        {point.name, {point.at.x, point.at.y, top_of(model.plate, point.at)}, point.key.value_or(kNoKey)});
  }
  for (std::size_t i = 0; i < model.listeners.size(); ++i) {
    playback.listeners.push_back({model.listeners[i].name, model.listeners[i].at, kernels.delay_s[i]});
  }

  const std::vector<double> at_ports = shapes_at(model.points, modes);
  const std::size_t ports = model.points.size();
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
    const double scale = model.air.loading ? 1 / std::sqrt(loaded_mass(solution.air.added_mass[mode])) : 1;
    for (std::size_t i = 0; i < ports; ++i)
      set.port_shape.push_back(static_cast<float>(scale * at_ports[mode * ports + i]));
    for (std::size_t i = 0; i < taps; ++i)
      set.kernel.push_back(static_cast<float>(scale * kernels.values[mode * taps + i]));
  }
  return playback;
}

}  // namespace

Solution solve_model(const Model& model, const Workers& workers) {
  return complete_solution(model, solve_modes(model.plate, model.modes, workers), workers);
}

Solution complete_solution(const Model& model, Modes modes, const Workers& workers) {
  Solution solution;
  solution.model_text = model.text;
  for (const Material* material : model.plate.materials()) solution.materials.push_back(material->name);
  solution.air = air_load(modes, model.air,
                          shortest_wavelength_m(model.plate, std::ranges::max(modes.frequency_hz)), workers);
  sort_by_frequency(modes, solution.air);
  solution.material_loss_factor = material_losses(model.plate, modes);
  solution.modes = std::move(modes);
  solution.playback = make_playback(model, solution, workers);
  return solution;
}

}  // namespace chladni
