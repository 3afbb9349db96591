#pragma once

#include "model/model.hpp"
#include "solver/air/radiating_surface.hpp"
#include "solver/matrices.hpp"
#include "solver/modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The modes of a top with its box, back, posts and bridge.
struct AssembledModes {
  Modes modes;  ///< As the top shows them.
  std::vector<double> loss_factor;
  /// Of a box in a baffle, in place of `modes.shapes`: a motion of the top that radiates as top, holes and
  /// back do together.
  std::vector<float> sources;
  std::optional<RadiatingSurface> outside;  ///< Of a box.
  MatrixXd strings;                         ///< As `saddle_shapes`.
};

/// The saddle's strings end on the standing bridge if there is one.
AssembledModes solve_assembly(const Plate& top_plate, const Assembly& assembly, const Air& air,
                              const ModeRequest& request, const Workers& workers,
                              const std::optional<Saddle>& saddle = {});

}  // namespace chladni
