#pragma once

#include <array>

namespace chladni {

/// A process that has any of these in its environment was started by mpirun or srun.
inline constexpr std::array<const char*, 3> kLauncherMarks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_SIZE"};

}  // namespace chladni
