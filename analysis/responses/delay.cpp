// A delay leaves the magnitudes as they are, so the resonances are known before it is. The delay is then the
// one after whose removal a sum of those modes with real residues leaves least of the mobility.
#include <algorithm>
#include <map>

#include "analysis/median.hpp"
#include "analysis/responses/measured_spectra.hpp"
#include "analysis/responses/misfit.hpp"
#include "analysis/responses/real_mode_fit.hpp"

namespace chladni {
namespace {

// Damping that is not viscous turns the phase by about the loss factor, and must not pass for a delay.
double least_turn_rad(const std::vector<Resonance>& resonances) {
  std::vector<double> losses;
  for (const Resonance& resonance : resonances) losses.push_back(resonance.loss_factor);
  return std::max(0.01, 1.5 * median(losses));
}

// A delay must earn its place. Between two points more so, as waves take time to cross a real body.
double choose_delay_s(const RealModeFit& fit, double expected_s, bool is_at_force, double least_rad) {
  std::vector<double> starts_s = fit.likely_delays_s();
  starts_s.push_back(expected_s);
  double found_s = fit.best_delay_s(starts_s);
  for (int round = 0; round < 4; ++round) found_s = fit.focused(found_s).best_delay_s({found_s});
  if (fit.turn_rad(found_s - expected_s) < least_rad) return expected_s;
  const double gain =
      fit.focused(expected_s).typical_misfit(expected_s) / fit.focused(found_s).typical_misfit(found_s);
  const bool fits_better = fit.misfit(found_s) < 0.3 && gain > (is_at_force ? 1.3 : 1.6);
  const bool turns_passive =
      is_at_force && fit.active_share(found_s) < 0.01 && fit.active_share(expected_s) > 0.1;
  if (!fits_better && !turns_passive) return expected_s;
  return fit.turn_rad(found_s) < least_rad ? 0 : found_s;
}

void advance(std::vector<Complex>& values, const std::vector<double>& grid, double delay_s) {
  for (std::size_t i = 0; i < grid.size(); ++i) values[i] *= std::polar(1.0, 2 * pi * grid[i] * delay_s);
}

// What a passive body leaves of a driving point's mobility, with a price on each mode that it needs.
double passive_cost(std::vector<Complex> mobility, const std::vector<double>& grid, double delay_s,
                    bool is_reversed) {
  constexpr double kPriceOfAMode = 35;
  advance(mobility, grid, delay_s);
  for (Complex& value : mobility) value *= is_reversed ? -1 : 1;
  Transfers transfers{1, {}, {{0, 0, std::move(mobility)}}, {}};
  for (const double frequency_hz : grid) transfers.omegas.push_back(2 * pi * frequency_hz);
  const std::vector<PortMode> modes = fit_mobility(transfers);
  Misfit misfit(transfers);
  misfit.include(modes, misfit.whole());
  return misfit.cost(misfit.whole()) + kPriceOfAMode * static_cast<double>(modes.size());
}

// Where many modes make no peak, their lack can pass for a delay. So a mobility that is passive as it stands
// is put to the whole fit, both ways.
bool is_better_as_it_stands(const RealModeFit& fit, const std::vector<Complex>& mobility,
                            const std::vector<double>& grid, double delay_s) {
  if (fit.active_share(0) > 0.01 || fit.misfit(delay_s) < 0.003) return false;
  double taken = 0;
  for (const Complex value : mobility) taken += value.real() * std::abs(value);
  return passive_cost(mobility, grid, 0, taken < 0) < 1.05 * passive_cost(mobility, grid, delay_s, taken < 0);
}

// An acceleration or a displacement that is taken for a velocity is a quarter turn off, which a delay can
// mimic over a narrow band.
bool is_another_quantity(std::vector<Complex> mobility, const std::vector<double>& grid,
                         const std::vector<Resonance>& resonances, double expected_s, double misfit) {
  for (Complex& value : mobility) value *= Complex(0, 1);
  return RealModeFit(grid, mobility, resonances).misfit(expected_s) < misfit;
}

double find_delay_s(const RealModeFit& fit, const std::vector<Complex>& mobility,
                    const std::vector<double>& grid, const std::vector<Resonance>& resonances,
                    double expected_s, bool is_at_force) {
  const double delay_s = choose_delay_s(fit, expected_s, is_at_force, least_turn_rad(resonances));
  const bool is_spurious =
      delay_s != expected_s &&
      (is_another_quantity(mobility, grid, resonances, expected_s, fit.misfit(delay_s)) ||
       (is_at_force && is_better_as_it_stands(fit, mobility, grid, delay_s)));
  return is_spurious ? expected_s : delay_s;
}

}  // namespace

Alignment remove_delays(MeasuredSpectra& spectra, const std::vector<Resonance>& resonances) {
  const std::vector<double>& grid = spectra.frequency_hz;
  Alignment alignment{{}, std::vector<std::vector<double>>(spectra.all.size())};
  // By the driven point. The other sensors are expected to share it.
  std::map<std::string, double> at_force_s;
  for (const bool is_at_force : {true, false}) {
    for (std::size_t k = 0; k < spectra.all.size(); ++k) {
      ResponseSpectrum& spectrum = spectra.all[k];
      if (!spectrum.has_phase || (spectrum.from == spectrum.to) != is_at_force) continue;
      const double expected_s = is_at_force ? 0 : at_force_s[spectrum.from];
      // Sound takes its time to a microphone. Only a force that is late is known to be late for that too.
      double delay_s = spectrum.delay_s.value_or(std::min(0.0, expected_s));
      if (is_motion_over_force(spectrum) && !resonances.empty()) {
        const std::vector<Complex> mobility = as_mobility(spectrum, grid);
        const RealModeFit fit(grid, mobility, resonances);
        if (!spectrum.delay_s)
          delay_s = find_delay_s(fit, mobility, grid, resonances, expected_s, is_at_force);
        if (resonances.size() <= RealModeFit::kMostModes && fit.misfit(delay_s) < 0.15)
          alignment.residues[k] = fit.residues(delay_s);
      }
      if (is_at_force) at_force_s[spectrum.from] = delay_s;
      if (delay_s == 0) continue;
      advance(spectrum.values, grid, delay_s);
      alignment.delays.push_back({spectrum.from, spectrum.to, delay_s, spectrum.delay_s.has_value()});
    }
  }
  return alignment;
}

}  // namespace chladni
