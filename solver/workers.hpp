#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace chladni {

/// Told of each stage of long work, and of how many of its steps are done. Calls never overlap.
using Progress = std::function<void(std::string_view stage, std::size_t done, std::size_t total)>;

/// The threads that a solve may use, and where it reports.
struct Workers {
  int threads = 1;
  Progress progress;

  void report(std::string_view stage, std::size_t done = 0, std::size_t total = 0) const;

  /// Runs task(0) to task(count - 1) over the threads, and rethrows the first exception.
  /// An empty `stage` is not reported.
  void for_each(std::string_view stage, std::size_t count, const std::function<void(std::size_t)>& task) const;
};

/// The cores that this process may run on.
int available_cores();

}  // namespace chladni
