#include "design/fit/objective.hpp"

#include <algorithm>

#include "chladni/error.hpp"

namespace chladni {
namespace {

constexpr double kAnalyticStep = 1e-4;
// Large enough to stand clear of what a new mesh changes.
constexpr double kSolvedStep = 0.02;

// Turning the inside of a wall by a knot takes material off each patch, as the map of removal prices it.
void add_wall_slopes(const InnerWall& wall, std::span<const double> logs, std::size_t first_knot,
                     const RemovalMap& removal, Forecast& forecast) {
  for (std::size_t patch = 0; patch < removal.patches.size(); ++patch) {
    const std::vector<double> growth = wall.growth(logs, removal.patches.centres[patch]);
    for (std::size_t mode = 0; mode < forecast.slope.size(); ++mode) {
      for (std::size_t knot = 0; knot < growth.size(); ++knot)
        forecast.slope[mode][first_knot + knot] -=
            growth[knot] * removal.cents[mode * removal.patches.size() + patch] / (2 * kCentsPerMillimetre);
    }
  }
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

Forecast forecast_at(const Unknowns& unknowns, const std::vector<double>& coordinates, int count,
                     const Workers& workers) {
  std::vector<Model> variants;
  std::vector<std::pair<std::size_t, double>>
      steps;  // Of each variant: its unknown, and how far that has moved.
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    if (unknowns.all()[i].path.empty()) continue;
    const auto [variant, step] = step_aside(unknowns, coordinates, i, kAnalyticStep);
    variants.push_back(variant);
    steps.emplace_back(i, step);
  }
  LowestModes lowest = solve_lowest(unknowns.text_at(coordinates).model(), count, variants, workers);
  lowest.variant_shift.resize(variants.size());
  Forecast forecast{coordinates,
                    lowest.frequency_hz,
                    lowest.label,
                    {lowest.label.size(), std::vector<double>(coordinates.size())}};
  if (unknowns.wall())
    add_wall_slopes(*unknowns.wall(), unknowns.of_wall(coordinates), unknowns.first_knot(), lowest.removal,
                    forecast);
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    auto [unknown, step] = steps[variant];
    std::vector<double>& shifts = lowest.variant_shift[variant];
    if (shifts.empty()) {
      std::tie(variants[variant], step) = step_aside(unknowns, coordinates, unknown, kSolvedStep);
      const std::vector<double> moved = solve_lowest(variants[variant], count, {}, workers).frequency_hz;
      for (std::size_t mode = 0; mode < std::min(moved.size(), forecast.slope.size()); ++mode)
        shifts.push_back(std::log(moved[mode] / forecast.frequency_hz[mode]));
    }
    for (std::size_t mode = 0; mode < shifts.size(); ++mode)
      forecast.slope[mode][unknown] = shifts[mode] / step;
  }
  return forecast;
}

}  // namespace chladni
