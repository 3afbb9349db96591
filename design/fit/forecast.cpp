#include "design/fit/forecast.hpp"

#include <algorithm>
#include <numeric>

#include "chladni/error.hpp"
#include "solver/joined/solve_assembly.hpp"
#include "solver/plate/solve_modes.hpp"
#include "solver/radiation/air_load.hpp"
#include "solver/radiation/round_radiation.hpp"
#include "solver/revolved/solve_body.hpp"

namespace chladni {
namespace {

constexpr double kAnalyticStep = 1e-4;
// Large enough to stand clear of what a new mesh changes.
constexpr double kSolvedStep = 0.02;

ModeRequest lowest(ModeRequest request, int count) {
  request.count = count;
  request.up_to_hz.reset();
  return request;
}

bool same_points(const Polyline& a, const Polyline& b) {
  return std::ranges::equal(a, b, [](Vec2 p, Vec2 q) { return norm(p - q) == 0; });
}

bool same_plan(const Model& a, const Model& b) {
  return !a.round && !a.assembly && a.air.density == b.air.density &&
         a.air.sound_speed == b.air.sound_speed &&
         std::ranges::equal(a.plate.loops, b.plate.loops,
                            [](const Loop& p, const Loop& q) {
                              return same_points(p.points, q.points) && p.edges == q.edges;
                            }) &&
         std::ranges::equal(a.plate.bars, b.plate.bars, [](const Bar& p, const Bar& q) {
           return same_points(p.path, q.path) && p.width_m == q.width_m;
         });
}

// Each slope is for one of the variants.
Forecast solve_plate(const Model& model, int count, std::span<const Plate> variants, const Workers& workers) {
  const ModeRequest request = lowest(model.modes, count);
  const Modes modes = model.assembly
                          ? solve_assembly(model.plate, *model.assembly, model.air, request, workers).modes
                          : solve_modes(model.plate, request, workers, variants);
  const std::vector<double> frequencies =
      model.air.loading && !model.assembly
          ? air_load(modes, model.air, shortest_wavelength_m(model.plate, modes.frequency_hz.back()), workers)
                .frequency_hz
          : modes.frequency_hz;
  std::vector<std::size_t> order(modes.size() - modes.rigid);
  std::iota(order.begin(), order.end(), modes.rigid);
  std::ranges::stable_sort(order, {}, [&frequencies](std::size_t mode) { return frequencies[mode]; });
  Forecast forecast;
  for (const std::size_t mode : order) {
    forecast.frequency_hz.push_back(frequencies[mode]);
    forecast.label.emplace_back(modes.label(mode));
    std::vector<double>& slopes = forecast.slope.emplace_back();
    for (std::size_t i = 0; i < variants.size(); ++i)
      slopes.push_back(modes.variant_shift[mode * variants.size() + i] / kAnalyticStep);
  }
  return forecast;
}

// Each slope is for one knot of the wall, if there is one.
Forecast solve_round(const Model& model, int count, const InnerWall* wall, std::span<const double> logs,
                     const Workers& workers) {
  if (model.round->kind == "kit") throw InputError(model.file + ": is a kit; fit each of its drums alone");
  RoundBody body = model.round->bodies.front();
  body.modes = lowest(body.modes, count);
  const CircumferentialModes circumferential = solve_circumferential(body, workers);
  std::vector<std::vector<double>> growths;
  for (std::size_t patch = 0; patch < circumferential.patches.size() && wall != nullptr; ++patch)
    growths.push_back(wall->growth(logs, circumferential.patches.centres[patch]));
  Forecast forecast;
  const bool loaded = body.air.loading && std::holds_alternative<Revolved>(body.shape);
  for (const RoundMode& mode : list_modes(body, circumferential,
                                          loaded ? radiate_modes(circumferential, body.air, {}, workers).modes
                                                 : std::vector<ModeRadiation>{})) {
    if (mode.frequency_hz == 0) continue;
    const CircumferentialMode& unsplit = circumferential.all[mode.circumferential];
    forecast.frequency_hz.push_back(mode.frequency_hz);
    forecast.label.push_back(unsplit.label);
    std::vector<double>& slopes = forecast.slope.emplace_back(wall != nullptr ? InnerWall::kKnots : 0);
    for (std::size_t i = 0; i < growths.size() * slopes.size(); ++i)
      slopes[i % slopes.size()] -= growths[i / slopes.size()][i % slopes.size()] *
                                   unsplit.removal_cents[i / slopes.size()] / (2 * kCentsPerMillimetre);
  }
  return forecast;
}

// The model with one coordinate a step on, or a step back where that is out of bounds or impossible.
std::pair<Model, double> step_aside(const Unknowns& unknowns, std::vector<double> coordinates,
                                    std::size_t index, double step) {
  const double start = coordinates[index];
  try {
    coordinates[index] = start + step;
    return {unknowns.text_at(coordinates).model(), step};
  } catch (const InputError&) {
    coordinates[index] = start - step;
    return {unknowns.text_at(coordinates).model(), -step};
  }
}

}  // namespace

double Forecast::log_frequency(const std::vector<Unknown>& unknowns, std::size_t mode,
                               std::span<const double> elsewhere, std::span<double> gradient) const {
  double stiffness = 1;
  double rest = 0;
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    const double change = elsewhere[i] - at[i];
    unknowns[i].is_modulus ? stiffness += 2 * slope[mode][i] * std::expm1(change)
                           : rest += slope[mode][i] * change;
  }
  stiffness = std::max(stiffness, 1e-3);
  for (std::size_t i = 0; i < gradient.size(); ++i)
    gradient[i] = slope[mode][i] * (unknowns[i].is_modulus ? std::exp(elsewhere[i] - at[i]) / stiffness : 1);
  return std::log(frequency_hz[mode]) + std::log(stiffness) / 2 + rest;
}

Forecast solve_frequencies(const Model& model, int count, const Workers& workers) {
  return model.round ? solve_round(model, count, nullptr, {}, workers)
                     : solve_plate(model, count, {}, workers);
}

Forecast forecast_at(const Unknowns& unknowns, const std::vector<double>& coordinates, int count,
                     const Workers& workers) {
  const Model model = unknowns.text_at(coordinates).model();
  std::vector<Plate> variants;
  std::vector<double> signs;  // Of the analytic slopes, and 0 for the others.
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    signs.push_back(unknowns.all()[i].path.empty() ? 1 : 0);
    if (model.round) continue;
    const auto [variant, step] = step_aside(unknowns, coordinates, i, kAnalyticStep);
    if (!same_plan(model, variant)) continue;
    variants.push_back(variant.plate);
    signs.back() = step / kAnalyticStep;
  }
  const InnerWall* wall = unknowns.wall() ? &*unknowns.wall() : nullptr;
  Forecast forecast =
      model.round
          ? solve_round(model, count, wall,
                        wall != nullptr ? unknowns.of_wall(coordinates) : std::span<const double>{}, workers)
          : solve_plate(model, count, variants, workers);
  forecast.at = coordinates;
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    if (signs[i] != 0) {
      for (std::vector<double>& slopes : forecast.slope) slopes[i] *= signs[i];
      continue;
    }
    const auto [variant, step] = step_aside(unknowns, coordinates, i, kSolvedStep);
    const std::vector<double> moved = solve_frequencies(variant, count, workers).frequency_hz;
    for (std::size_t mode = 0; mode < forecast.slope.size(); ++mode)
      forecast.slope[mode].insert(
          forecast.slope[mode].begin() + static_cast<long>(i),
          mode < moved.size() ? std::log(moved[mode] / forecast.frequency_hz[mode]) / step : 0);
  }
  return forecast;
}

}  // namespace chladni
