#pragma once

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

  /// Gives every process what any has written into an array that was all zeros.
  template <typename Value>
  void gather(std::vector<Value>& values) const {
    if (team.size > 1) team.merge(std::as_writable_bytes(std::span(values)));
  }

  /// How many shared tasks run at once.
  [[nodiscard]] int concurrency() const { return threads * static_cast<int>(team.size); }
};

/// The cores that this process may run on.
int available_cores();

}  // namespace chladni
