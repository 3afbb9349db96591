// A solved body, as playback sees it.
#pragma once

#include <complex>
#include <vector>

#include "chladni/revolution.hpp"
#include "solver/revolved/solve_body.hpp"

namespace chladni {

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
