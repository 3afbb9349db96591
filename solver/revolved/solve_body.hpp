#pragma once

#include <vector>

#include "model/round_model.hpp"
#include "solver/revolved/circumferential_modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// A member of a circumferential mode's doublet, with its added masses and its air.
struct RoundMode {
  std::size_t circumferential = 0;
  double phase_rad = 0;
  double vacuum_frequency_hz = 0;
  double frequency_hz = 0;
  double scale = 1;  ///< On the circumferential mode's shape, for a unit mass.
};

/// One body of revolution, solved.
struct SolvedBody {
  CircumferentialModes circumferential;
  std::vector<ModeRadiation> radiation;  ///< [circumferential mode]
  std::size_t polar_angles = 0;
  std::size_t taps = 0;
  std::vector<double> delay_s;  ///< [listener]
  double resolved_below_hz = 0;
  std::vector<RoundMode> modes;  ///< The rigid ones and then those of the request, ascending.
};

/// The circumferential modes that the body's request needs. Throws InputError if it holds none.
CircumferentialModes solve_circumferential(const RoundBody& body, const Workers& workers);

/// The members of their doublets. `radiation` loads a solid's with air if its model says so, and may be
/// empty.
std::vector<RoundMode> list_modes(const RoundBody& body, const CircumferentialModes& circumferential,
                                  const std::vector<ModeRadiation>& radiation);

SolvedBody solve_body(const RoundBody& body, const std::vector<AirPoint>& listeners, const Workers& workers);

/// A point in the air, as its r and z and its azimuth in the body's frame.
std::pair<Vec2, double> seen_from(const RoundBody& body, const AirPoint& listener);

}  // namespace chladni
