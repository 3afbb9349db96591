#include "solver/solve_model.hpp"

#include <algorithm>
#include <numeric>

#include "solver/joined/solve_assembly.hpp"
#include "solver/plate/plate_playback.hpp"
#include "solver/plate/solve_modes.hpp"
#include "solver/plate/string_ports.hpp"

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
  reorder(order, modes.in_plane);
  reorder(order, modes.removal_cents);
  reorder(order, air.directivity);
}

std::vector<std::string> material_names(const Plate& plate) {
  std::vector<std::string> names;
  for (const Material* material : plate.materials()) names.push_back(material->name);
  return names;
}

// The parts have met the air's mass before they were joined.
Solution solve_joined(const Model& model, const Workers& workers) {
  AssembledModes body = solve_assembly(model.plate, *model.assembly, model.air, model.modes, workers,
                                       model.saddle, model.saddle ? model.lute->strings.size() : 0);
  Modes sources = body.modes;
  sources.shapes = std::move(body.sources);
  Air air = model.air;
  air.loading = false;
  Solution solution{
      model.text,
      material_names(model.plate),
      std::move(body.modes),
      body.loss_factor,
      air_load(sources, air, shortest_wavelength_m(model.plate, sources.frequency_hz.back()), workers),
      {}};
  solution.playback = make_playback(model, solution, sources, body.strings, false, workers);
  return solution;
}

}  // namespace

Solution solve_model(const Model& model, const Workers& workers) {
  if (model.assembly) return solve_joined(model, workers);
  return complete_solution(model, solve_modes(model.plate, model.modes, workers), workers);
}

Solution complete_solution(const Model& model, Modes modes, const Workers& workers) {
  Solution solution;
  solution.model_text = model.text;
  solution.materials = material_names(model.plate);
  solution.air = air_load(modes, model.air,
                          shortest_wavelength_m(model.plate, std::ranges::max(modes.frequency_hz)), workers);
  sort_by_frequency(modes, solution.air);
  solution.material_loss_factor = material_losses(model.plate, modes);
  solution.modes = std::move(modes);
  const Eigen::MatrixXd strings =
      model.saddle ? saddle_shapes(solution.modes, *model.saddle, model.lute->strings.size())
                   : Eigen::MatrixXd();
  solution.playback = make_playback(model, solution, solution.modes, strings, model.air.loading, workers);
  return solution;
}

}  // namespace chladni
