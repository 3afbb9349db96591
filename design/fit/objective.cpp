#include "design/fit/objective.hpp"

#include <nlopt.h>

#include <algorithm>
#include <functional>
#include <memory>

#include "solver/eigen/dense.hpp"

namespace chladni {
namespace {

// Designs are wanted to a cent or two, so their pull towards the start is the weaker.
constexpr double kDesignScale = 0.001;

using Function = std::function<double(std::span<const double>, std::span<double>)>;

double call(unsigned count, const double* at, double* gradient, void* function) {
  return (*static_cast<Function*>(function))({at, count}, {gradient, gradient != nullptr ? count : 0});
}

}  // namespace

Matching Objective::match_at(const Forecast& forecast, const std::vector<double>& at, Doubt doubt) const {
  std::vector<double> logs;
  for (std::size_t mode = 0; mode < forecast.frequency_hz.size(); ++mode)
    logs.push_back(forecast.log_frequency(unknowns_, mode, at));
  return match(targets_, logs, forecast.label, measured_ ? std::optional(doubt.scale) : std::nullopt,
               doubt.widest);
}

std::vector<double> Objective::misses(const Forecast& forecast, const Matching& matching,
                                      std::span<const double> at,
                                      std::vector<std::vector<double>>* gradients) const {
  const std::size_t count = targets_.all.size();
  std::vector<double> values(count);
  std::vector<std::vector<double>> own(count, std::vector<double>(gradients != nullptr ? at.size() : 0));
  for (std::size_t i = 0; i < count; ++i) {
    if (matching.modes[i])
      values[i] =
          forecast.log_frequency(unknowns_, *matching.modes[i], at, own[i]) - std::log(targets_.all[i].value);
  }
  const auto centre = [count](const std::function<double&(std::size_t)>& item) {
    double mean = 0;
    for (std::size_t i = 0; i < count; ++i) mean += item(i) / static_cast<double>(count);
    for (std::size_t i = 0; i < count; ++i) item(i) -= mean;
  };
  if (targets_.are_ratios) centre([&](std::size_t i) -> double& { return values[i]; });
  for (std::size_t k = 0; k < own.front().size() && targets_.are_ratios; ++k)
    centre([&](std::size_t i) -> double& { return own[i][k]; });
  if (gradients != nullptr) *gradients = std::move(own);
  return values;
}

double Objective::cost(const Forecast& forecast, const Matching& matching, std::span<const double> at,
                       Doubt doubt, std::span<double> gradient) const {
  double sum = matching.penalty;
  for (const double coordinate : at) sum += coordinate * coordinate;
  for (std::size_t k = 0; k < gradient.size(); ++k) gradient[k] = 2 * at[k];
  std::vector<std::vector<double>> gradients;
  const std::vector<double> values = misses(forecast, matching, at, gradient.empty() ? nullptr : &gradients);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const bool is_peak = measured_ && !targets_.all[i].is_assigned();
    const double scale = measured_ ? doubt.scale : kDesignScale;
    const double squared = std::pow(values[i] / scale, 2);
    sum += is_peak ? peak_cost(values[i], scale) : squared;
    for (std::size_t k = 0; k < gradient.size(); ++k)
      gradient[k] += 2 * values[i] / (scale * scale) / (is_peak ? 1 + squared : 1) * gradients[i][k];
  }
  return sum;
}

std::vector<double> Objective::minimise(const Forecast& forecast, const Matching& matching,
                                        std::vector<double> from, double reach, Doubt doubt) const {
  std::vector<double> lowest;
  std::vector<double> highest;
  for (std::size_t k = 0; k < from.size(); ++k) {
    lowest.push_back(std::max(unknowns_[k].lowest, from[k] - reach));
    highest.push_back(std::min(unknowns_[k].highest, from[k] + reach));
  }
  // Whatever NLopt reports, the best point that it has seen is what is wanted. It starts from unit curvature,
  // so the cost is scaled to that.
  double best = HUGE_VAL;
  std::vector<double> best_at = from;
  const double unit = std::pow(measured_ ? doubt.scale : kDesignScale, 2);
  Function function = [&](std::span<const double> at, std::span<double> gradient) {
    const double value = cost(forecast, matching, at, doubt, gradient);
    if (value < best) best_at.assign(at.begin(), at.end());
    best = std::min(best, value);
    for (double& part : gradient) part *= unit;
    return unit * value;
  };
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> optimiser(
      nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(from.size())), nlopt_destroy);
  nlopt_set_lower_bounds(optimiser.get(), lowest.data());
  nlopt_set_upper_bounds(optimiser.get(), highest.data());
  nlopt_set_min_objective(optimiser.get(), call, &function);
  nlopt_set_xtol_abs1(optimiser.get(), 1e-8);
  nlopt_set_maxeval(optimiser.get(), 1000);
  double least = 0;
  nlopt_optimize(optimiser.get(), from.data(), &least);
  return best_at;
}

std::vector<double> Objective::deviations(const Forecast& forecast, const Matching& matching,
                                          double scatter) const {
  const Index count = std::ssize(unknowns_);
  std::vector<std::vector<double>> gradients;
  misses(forecast, matching, forecast.at, &gradients);
  MatrixXd information = MatrixXd::Identity(count, count);
  for (const std::vector<double>& gradient : gradients) {
    for (Index i = 0; i < information.size(); ++i)
      information(i) += gradient[i % count] * gradient[i / count] / (scatter * scatter);
  }
  const Eigenpairs pairs = symmetric_eigenpairs(information);
  std::vector<double> deviations(count);
  for (Index i = 0; i < information.size(); ++i)
    deviations[i % count] += pairs.vectors(i) * pairs.vectors(i) / pairs.values[i / count];
  for (double& deviation : deviations) deviation = std::sqrt(deviation);
  return deviations;
}

}  // namespace chladni
