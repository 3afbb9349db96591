#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "model/progress.hpp"

namespace chladni {

/// The processes that share a solve. Each runs the whole of it, but for the shared loops.
struct Team {
  std::size_t rank = 0;
  std::size_t size = 1;
  /// Replaces every process's bytes by the bitwise or of them all.
  std::function<void(std::span<std::byte>)> merge;
};

/// The threads and processes that a solve may use, and where it reports.
struct Workers {
  int threads = 1;
  Progress progress{};
  Team team{};

  void report(std::string_view stage, std::size_t done = 0, std::size_t total = 0) const;

  /// Runs task(0) to task(count - 1) over the threads, and rethrows the first exception.
  /// An empty `stage` is not reported.
  void for_each(std::string_view stage, std::size_t count,
                const std::function<void(std::size_t)>& task) const;

  /// The same, with the tasks dealt out among the team. Follow it with `gather` on each result.
  void share(std::string_view stage, std::size_t count, const std::function<void(std::size_t)>& task) const;

  /// Gives every process what any has written into arrays that were all zeros.
  template <typename... Values>
  void gather(std::vector<Values>&... arrays) const {
    if (team.size > 1) (team.merge(std::as_writable_bytes(std::span(arrays))), ...);
  }

  /// How many shared tasks run at once.
  [[nodiscard]] int concurrency() const { return threads * static_cast<int>(team.size); }
};

/// The cores that this process may run on.
int available_cores();

struct JobSize {
  double cells = 0;
  double fields = 0;  ///< Unknowns at a node, on average.
  int degree = 0;
  double modes = 0;
  int threads = 1;
};

/// About the most that one process holds during a solve.
double estimate_memory_bytes(const JobSize& job);

/// The least of the machine's memory, the control group's limit and the limit on the address space.
double usable_memory_bytes();

/// A process that has any of these in its environment was started by mpirun or srun.
inline constexpr std::array<const char*, 3> kLauncherMarks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_SIZE"};

}  // namespace chladni
