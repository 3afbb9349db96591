// One body of revolution: solved, split into doublets, and described for playback.
#pragma once

#include <complex>
#include <vector>

#include "chladni/revolution.hpp"
#include "model/round_model.hpp"
#include "solver/revolved/circumferential_modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// One member of a doublet, which goes as cos(harmonic * angle - phase).
struct DoubletMember {
  double phase_rad = 0;
  double added_mass = 0;  ///< Over the modal mass.
};

/// Two members, or one at harmonic 0. Added masses pin their nodes and, to first order, load each on its
/// own.
std::vector<DoubletMember> doublet_of(const CircumferentialModes& modes, const CircumferentialMode& mode,
                                      const std::vector<AddedMass>& masses);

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

/// All but the list `mode`, which has one entry for each elastic mode, in their order.
Revolution describe_body(const RoundBody& body, const SolvedBody& solved);

struct RoundPort {
  Port port;
  /// [circumferential mode]: a member of its doublet has the shape Re(this * exp(-j phase)) there.
  std::vector<std::complex<double>> shape;
};

/// The point of the surface that is nearest to a named one. At a corner, the normal halves the angle.
RoundPort describe_port(const RoundBody& body, const CircumferentialModes& circumferential,
                        const SurfacePoint& point);

}  // namespace chladni
