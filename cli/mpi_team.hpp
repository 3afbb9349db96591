#pragma once

#include "solver/workers.hpp"

namespace chladni {

/// The processes that mpirun or srun started together. A process started plainly is a team of one, and never
/// initialises MPI.
class MpiTeam {
 public:
  MpiTeam();

  [[nodiscard]] const Team& team() const { return team_; }
  /// How many of the team run on this machine.
  [[nodiscard]] int neighbours() const { return neighbours_; }

  /// Leaves the team. After a failure it ends the others too, who would otherwise wait for ever.
  void finish(int exit_code) const;

 private:
  bool started_ = false;
  int neighbours_ = 1;
  Team team_;
};

}  // namespace chladni
