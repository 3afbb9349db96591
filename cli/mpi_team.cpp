#include "cli/mpi_team.hpp"

#include <mpi.h>

#include <algorithm>
#include <cstdlib>

namespace chladni {
namespace {

void merge_bytes(std::span<std::byte> bytes) {
  constexpr std::size_t kLargestMessage = std::size_t{1} << 24U;
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), kLargestMessage);
    MPI_Allreduce(MPI_IN_PLACE, bytes.data(), static_cast<int>(count), MPI_BYTE, MPI_BOR, MPI_COMM_WORLD);
    bytes = bytes.subspan(count);
  }
}

}  // namespace

MpiTeam::MpiTeam() {
  started_ =
      std::ranges::any_of(kLauncherMarks, [](const char* mark) { return std::getenv(mark) != nullptr; });
  if (!started_) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  int rank = 0;
  int size = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  team_ = {static_cast<std::size_t>(rank), static_cast<std::size_t>(size), merge_bytes};
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &neighbours_);
  MPI_Comm_free(&machine);
}

void MpiTeam::finish(int exit_code) const {
  if (!started_) return;
  if (exit_code != 0 && team_.size > 1) MPI_Abort(MPI_COMM_WORLD, exit_code);
  MPI_Finalize();
}

}  // namespace chladni
