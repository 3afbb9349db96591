// Solids of revolution and drums, from their model to a body.
#include "solver/solve_model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "body/round/round_shapes.hpp"
#include "chladni/error.hpp"
#include "solver/radiation/air_load.hpp"
#include "solver/radiation/round_radiation.hpp"
#include "solver/revolved/solve_body.hpp"

namespace chladni {
namespace {

// Gathers the modes of several bodies into one ascending list.
class Merger {
 public:
  Merger(const Model& model, const std::vector<SolvedBody>& solved, ModalBody& merged, RoundShapes& shapes)
      : model_(model),
        bodies_(model.drawn<RoundModel>().bodies),
        solved_(solved),
        record_(merged.record.value()),
        shapes_(shapes),
        playback_(merged.playback) {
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
        ports_.emplace_back(body, describe_port(bodies_[body], solved[body].circumferential, point));
        playback_.ports.push_back(ports_.back().second.port);
      }
    }
    std::size_t modes = 0;
    bool has_shell = false;
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      modes += playback_.bodies[body].harmonic.size();
      has_shell = has_shell || !solved[body].circumferential.all.back().tangential.empty();
    }
    if (has_shell) shapes_.in_plane.resize(modes, RoundShapes::most_samples(playback_));
  }

  void add(std::size_t body, const RoundMode& mode) {
    const CircumferentialMode& unsplit = solved_[body].circumferential.all[mode.circumferential];
    const ModeRadiation& radiation = solved_[body].radiation[mode.circumferential];
    const double radiation_loss = radiation.loss_factor * mode.scale * mode.scale;
    ModeSet& set = mode.frequency_hz > 0 ? playback_.elastic : playback_.rigid;
    set.frequency_hz.push_back(mode.frequency_hz);
    set.loss_factor.push_back(
        std::min(kLargestLossFactor, unsplit.loss_factor + (bodies_[body].air.damping ? radiation_loss : 0)));
    set.label.push_back(bodies_[body].name.empty() ? unsplit.label
                                                   : bodies_[body].name + " " + unsplit.label);
    for (const auto& [owner, port] : ports_) {
      const std::complex<double> shape = owner == body ? port.shape[mode.circumferential] : 0;
      set.port_shape.push_back(static_cast<float>((shape * std::polar(mode.scale, -mode.phase_rad)).real()));
    }
    for (std::size_t i = 0; i < model_.listeners.size(); ++i) {
      const double azimuth_rad = seen_from(bodies_[body], model_.listeners[i]).second;
      const float factor =
          static_cast<float>(mode.scale * std::cos(unsplit.harmonic * azimuth_rad - mode.phase_rad));
      const std::size_t first = set.kernel.size() + first_tap(solved_[body], i);
      const std::size_t taps = solved_[body].taps;
      set.kernel.resize(set.kernel.size() + playback_.kernel_taps);
      for (std::size_t tap = 0; tap < taps; ++tap)
        set.kernel[first + tap] = factor * radiation.kernel[i * taps + tap];
    }
    if (mode.frequency_hz == 0) return;
    playback_.bodies[body].mode.push_back(static_cast<int>(set.size()) - 1);
    record_.material_loss_factor.push_back(unsplit.loss_factor);
    record_.radiation_loss_factor.push_back(radiation_loss);
    record_.radiation_efficiency.push_back(radiation.efficiency);
    record_.added_mass.push_back(radiation.added_mass);
    if (!shapes_.in_plane.step.empty()) {
      std::vector<float> padded = unsplit.tangential;
      padded.resize(shapes_.in_plane.steps.size() / shapes_.in_plane.step.size());
      for (float& value : padded) value *= static_cast<float>(mode.scale);
      shapes_.in_plane.set(set.size() - 1, padded);
    }
    if (unsplit.displacement.empty()) return;
    record_.vacuum_frequency_hz.push_back(mode.vacuum_frequency_hz);
    record_.error_cents.push_back(unsplit.error_cents);
    shapes_.removal.cents.insert(shapes_.removal.cents.end(), unsplit.removal_cents.begin(),
                                 unsplit.removal_cents.end());
    shapes_.displacement.insert(shapes_.displacement.end(), unsplit.displacement.begin(),
                                unsplit.displacement.end());
  }

 private:
  [[nodiscard]] std::size_t first_tap(const SolvedBody& body, std::size_t listener) const {
    return std::lround((body.delay_s[listener] - playback_.listeners[listener].delay_s) *
                       playback_.kernel_rate_hz);
  }

  const Model& model_;
  const std::vector<RoundBody>& bodies_;
  const std::vector<SolvedBody>& solved_;
  SolveRecord& record_;
  RoundShapes& shapes_;
  ModalDatabase& playback_;
  std::vector<std::pair<std::size_t, RoundPort>> ports_;  // Each with its body.
};

}  // namespace

ModalBody solve_round(const Model& model, const Workers& workers, const FindEarlier& /*earlier*/) {
  ModalBody merged;
  SolveRecord& record = merged.record.emplace();
  record.resolved_below_hz = HUGE_VAL;
  std::vector<SolvedBody> solved;
  std::vector<std::pair<std::size_t, RoundMode>> modes;
  for (const RoundBody& body : model.drawn<RoundModel>().bodies) {
    if (!body.name.empty()) workers.report("solving " + body.name);
    const SolvedBody& own = solved.emplace_back(solve_body(body, model.listeners, workers));
    for (const RoundMode& mode : own.modes) modes.emplace_back(solved.size() - 1, mode);
    for (const std::string& caveat : own.circumferential.caveats)
      record.caveats.push_back(body.name.empty() ? caveat : body.name + ": " + caveat);
    record.approximate_radiation = record.approximate_radiation || body.air.rayleigh;
    record.resolved_below_hz = std::min(record.resolved_below_hz, own.resolved_below_hz);
    if (own.resolved_below_hz < std::min(own.modes.back().frequency_hz, kHighestRadiatedHz)) {
      merged.warnings.push_back(
          fmt::format("{}: the body is too many waves across for boundary elements above {:.0f} Hz, so the "
                      "radiation of its higher modes is approximate",
                      body.modes.origin, own.resolved_below_hz));
    }
  }
  std::ranges::stable_sort(
      modes, {}, [](const std::pair<std::size_t, RoundMode>& mode) { return mode.second.frequency_hz; });
  std::unique_ptr<RoundShapes> shapes = std::make_unique<RoundShapes>();
  Merger merger(model, solved, merged, *shapes);
  for (const auto& [body, mode] : modes) merger.add(body, mode);
  // A solid is always alone, and a drum has neither a mesh nor a count.
  if (const CircumferentialModes& solid = solved.front().circumferential; !shapes->displacement.empty()) {
    shapes->section = solid.section;
    shapes->removal.patches = solid.patches;
    record.cells = solid.section.cells();
    record.degree = solid.section.degree;
    record.unknowns = solid.unknowns;
    record.counted = solid.counted;
    record.counted_below_hz = solid.counted_below_hz;
  }
  merged.shapes = std::move(shapes);
  return merged;
}

LowestModes solve_round_lowest(const Model& model, std::span<const Model> /*variants*/,
                               const Workers& workers) {
  if (model.kind == "kit") throw InputError(model.file + ": is a kit; fit each of its drums alone");
  RoundBody body = model.drawn<RoundModel>().bodies.front();
  body.modes = model.modes;
  const CircumferentialModes circumferential = solve_circumferential(body, workers);
  const bool loaded = body.air.loading && std::holds_alternative<Revolved>(body.shape);
  LowestModes lowest{{}, {}, {}, {circumferential.patches, {}}};
  for (const RoundMode& mode : list_modes(body, circumferential,
                                          loaded ? radiate_modes(circumferential, body.air, {}, workers).modes
                                                 : std::vector<ModeRadiation>{})) {
    if (mode.frequency_hz == 0) continue;
    const CircumferentialMode& unsplit = circumferential.all[mode.circumferential];
    lowest.frequency_hz.push_back(mode.frequency_hz);
    lowest.label.push_back(unsplit.label);
    std::ranges::copy(unsplit.removal_cents, std::back_inserter(lowest.removal.cents));
  }
  return lowest;
}

}  // namespace chladni
