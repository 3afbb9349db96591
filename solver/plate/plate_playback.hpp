#pragma once

#include <Eigen/Core>

#include "model/model.hpp"
#include "solver/solution.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The playback part of a solution that has all else. `sources` are the modes as they radiate, and `strings`
/// is as `saddle_shapes` gives it. With `loaded`, the shapes still lack the air's mass.
ModalDatabase make_playback(const Model& model, const Solution& solution, const Modes& sources,
                            const Eigen::MatrixXd& strings, bool loaded, const Workers& workers);

}  // namespace chladni
