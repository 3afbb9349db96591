#include "solver/revolved/solve_body.hpp"

#include <algorithm>

#include "model/reject.hpp"
#include "solver/drum/solve_drum.hpp"
#include "solver/radiation/air_load.hpp"
#include "solver/radiation/round_radiation.hpp"
#include "solver/revolved/solve_solid.hpp"

namespace chladni {

std::pair<Vec2, double> seen_from(const RoundBody& body, const AirPoint& listener) {
  const Vec2 foot{listener.at[0] - body.position_m[0], listener.at[1] - body.position_m[1]};
  return {{norm(foot), listener.at[2] - body.position_m[2]}, std::atan2(foot.y, foot.x)};
}

CircumferentialModes solve_circumferential(const RoundBody& body, const Workers& workers) {
  const Drum* drum = std::get_if<Drum>(&body.shape);
  CircumferentialModes circumferential =
      drum != nullptr ? solve_drum(*drum, body.modes, body.air, workers)
                      : solve_solid(std::get<Revolved>(body.shape), body.modes, workers);
  if (circumferential.elastic_count() == 0)
    reject("{} holds no modes: the first lies above {:g} Hz", body.modes.origin, circumferential.top_hz);
  std::size_t needed = 0;
  for (int count = 0; needed < circumferential.all.size() && count < body.modes.count.value_or(INT_MAX);
       ++needed)
    count += circumferential.all[needed].frequency_hz > 0 ? circumferential.all[needed].multiplicity() : 0;
  circumferential.all.resize(needed);
  return circumferential;
}

std::vector<RoundMode> list_modes(const RoundBody& body, const CircumferentialModes& circumferential,
                                  const std::vector<ModeRadiation>& radiation) {
  const Revolved* solid = std::get_if<Revolved>(&body.shape);
  // A drum's modes already carry their air.
  const bool loaded = solid != nullptr && body.air.loading && !radiation.empty();
  std::vector<RoundMode> modes;
  std::size_t rigid = 0;
  for (std::size_t i = 0; i < circumferential.all.size(); ++i) {
    const CircumferentialMode& unsplit = circumferential.all[i];
    for (const DoubletMember& member :
         doublet_of(circumferential, unsplit, solid != nullptr ? solid->masses : std::vector<AddedMass>{})) {
      const double scale =
          1 / std::sqrt(loaded_mass(member.added_mass + (loaded ? radiation[i].added_mass : 0)));
      modes.push_back({i, member.phase_rad, unsplit.frequency_hz / std::sqrt(loaded_mass(member.added_mass)),
                       unsplit.frequency_hz * scale, scale});
      if (unsplit.frequency_hz == 0) ++rigid;
    }
  }
  std::ranges::stable_sort(modes, {}, &RoundMode::frequency_hz);
  if (body.modes.count) modes.resize(std::min(modes.size(), rigid + *body.modes.count));
  return modes;
}

SolvedBody solve_body(const RoundBody& body, const std::vector<AirPoint>& listeners, const Workers& workers) {
  SolvedBody solved;
  solved.circumferential = solve_circumferential(body, workers);
  Polyline places;
  for (const AirPoint& listener : listeners) places.push_back(seen_from(body, listener).first);
  OwnRadiation own = radiate_modes(solved.circumferential, body.air, places, workers);
  const KernelTimes times = add_kernels(solved.circumferential, body.air, places, body.modes, workers, own);
  solved.modes = list_modes(body, solved.circumferential, own.modes);
  solved.radiation = std::move(own.modes);
  solved.polar_angles = own.polar_angles;
  solved.taps = times.taps;
  solved.delay_s = times.delay_s;
  solved.resolved_below_hz = times.valid_to_hz;
  return solved;
}

}  // namespace chladni
