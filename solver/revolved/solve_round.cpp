#include "solver/revolved/solve_round.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chladni/error.hpp"
#include "model/mount.hpp"
#include "solver/radiation/rayleigh.hpp"
#include "solver/revolved/describe_body.hpp"

namespace chladni {
namespace {

// Gathers the modes of several bodies into one ascending list.
class Merger {
 public:
  Merger(const Model& model, const std::vector<SolvedBody>& solved, RoundSolution& solution)
      : model_(model),
        bodies_(model.round->bodies),
        solved_(solved),
        solution_(solution),
        playback_(solution.playback) {
    playback_.kernel_rate_hz = RayleighKernels::kRateHz;
    for (std::size_t i = 0; i < model.listeners.size(); ++i) {
      double delay_s = HUGE_VAL;
      for (const SolvedBody& body : solved) delay_s = std::min(delay_s, body.delay_s[i]);
      playback_.listeners.push_back({model.listeners[i].name, model.listeners[i].at, delay_s});
      for (const SolvedBody& body : solved)
        playback_.kernel_taps = std::max(playback_.kernel_taps, first_tap(body, i) + body.taps);
    }
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      playback_.bodies.push_back(describe_body(bodies_[body], solved[body]));
      playback_.mass_kg += playback_.bodies.back().mass_kg;
      for (const SurfacePoint& point : bodies_[body].points) {
        ports_.push_back(
            {body, point.angle_rad, describe_port(bodies_[body], solved[body].circumferential, point)});
        playback_.ports.push_back({point.name, ports_.back().port.position_m});
      }
    }
  }

  void add(std::size_t body, const RoundMode& mode) {
    const CircumferentialMode& unsplit = solved_[body].circumferential.all[mode.circumferential];
    const ModeRadiation& radiation = solved_[body].radiation[mode.circumferential];
    const double radiation_loss = radiation.loss_factor * mode.scale * mode.scale;
    const auto at_angle = [&](double angle_rad) {
      return mode.scale * std::cos(unsplit.harmonic * angle_rad - mode.phase_rad);
    };
    ModeSet& set = mode.frequency_hz > 0 ? playback_.elastic : playback_.rigid;
    set.frequency_hz.push_back(mode.frequency_hz);
    set.loss_factor.push_back(
        std::min(kLargestLossFactor, unsplit.loss_factor + (bodies_[body].air.damping ? radiation_loss : 0)));
    set.label.push_back(bodies_[body].name.empty() ? unsplit.label
                                                   : bodies_[body].name + " " + unsplit.label);
    for (const OwnedPort& owned : ports_)
      set.port_shape.push_back(owned.body == body ? static_cast<float>(at_angle(owned.angle_rad) *
                                                                       owned.port.shape[mode.circumferential])
                                                  : 0);
    for (std::size_t i = 0; i < model_.listeners.size(); ++i) {
      const float factor = static_cast<float>(at_angle(seen_from(bodies_[body], model_.listeners[i]).second));
      const std::size_t first = set.kernel.size() + first_tap(solved_[body], i);
      const std::size_t taps = solved_[body].taps;
      set.kernel.resize(set.kernel.size() + playback_.kernel_taps);
      for (std::size_t tap = 0; tap < taps; ++tap)
        set.kernel[first + tap] = factor * radiation.kernel[i * taps + tap];
    }
    if (mode.frequency_hz == 0) return;
    playback_.bodies[body].mode.push_back(static_cast<int>(set.size()) - 1);
    solution_.material_loss_factor.push_back(unsplit.loss_factor);
    solution_.radiation_loss_factor.push_back(radiation_loss);
    solution_.efficiency.push_back(radiation.efficiency);
    solution_.added_mass.push_back(radiation.added_mass);
    if (unsplit.displacement.empty()) return;
    solution_.vacuum_frequency_hz.push_back(mode.vacuum_frequency_hz);
    solution_.error_cents.push_back(unsplit.error_cents);
    solution_.removal_cents.insert(solution_.removal_cents.end(), unsplit.removal_cents.begin(),
                                   unsplit.removal_cents.end());
    solution_.displacement.insert(solution_.displacement.end(), unsplit.displacement.begin(),
                                  unsplit.displacement.end());
  }

 private:
  struct OwnedPort {
    std::size_t body = 0;
    double angle_rad = 0;
    RoundPort port;
  };

  [[nodiscard]] std::size_t first_tap(const SolvedBody& body, std::size_t listener) const {
    return std::lround((body.delay_s[listener] - playback_.listeners[listener].delay_s) *
                       playback_.kernel_rate_hz);
  }

  const Model& model_;
  const std::vector<RoundBody>& bodies_;
  const std::vector<SolvedBody>& solved_;
  RoundSolution& solution_;
  ModalDatabase& playback_;
  std::vector<OwnedPort> ports_;
};

}  // namespace

RoundSolution solve_round_model(const Model& model, const Workers& workers) {
  RoundSolution solution;
  solution.model_text = model.text;
  solution.playback.kind = model.round->kind;
  solution.resolved_below_hz = HUGE_VAL;
  std::vector<SolvedBody> solved;
  std::vector<std::pair<std::size_t, RoundMode>> modes;
  for (const RoundBody& body : model.round->bodies) {
    if (!body.name.empty()) workers.report("solving " + body.name);
    const SolvedBody& own = solved.emplace_back(solve_body(body, model.listeners, workers));
    for (const RoundMode& mode : own.modes) modes.emplace_back(solved.size() - 1, mode);
    solution.approximate = solution.approximate || body.air.rayleigh;
    solution.resolved_below_hz = std::min(solution.resolved_below_hz, own.resolved_below_hz);
    if (own.resolved_below_hz < std::min(own.modes.back().frequency_hz, kHighestRadiatedHz)) {
      solution.warnings.push_back(
          fmt::format("{}: the body is too many waves across for boundary elements above {:.0f} Hz, so the "
                      "radiation of its higher modes is approximate",
                      body.modes.origin, own.resolved_below_hz));
    }
  }
  std::ranges::stable_sort(
      modes, {}, [](const std::pair<std::size_t, RoundMode>& mode) { return mode.second.frequency_hz; });
  Merger merger(model, solved, solution);
  for (const auto& [body, mode] : modes) merger.add(body, mode);
  const CircumferentialModes& first = solved.front().circumferential;
  solution.section = first.section;
  solution.patches = first.patches;
  solution.unknowns = first.unknowns;
  solution.counted = first.counted;
  solution.counted_below_hz = first.counted_below_hz;
  solution.playback.percussion = mount(model.round->playing, solution.playback);
  try {
    validate(solution.playback);
  } catch (const InputError& error) {
    throw InputError(model.file + ": cannot be played: " + error.what());
  }
  return solution;
}

}  // namespace chladni
