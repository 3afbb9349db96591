#include "solver/workers.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

extern "C" void openblas_set_num_threads(int threads);

namespace chladni {

void Workers::report(std::string_view stage, std::size_t done, std::size_t total) const {
  if (progress && !stage.empty()) progress(stage, done, total);
}

void Workers::for_each(std::string_view stage, std::size_t count,
                       const std::function<void(std::size_t)>& task) const {
  // A threaded BLAS under our own threads is slower than either alone.
  static std::once_flag once;
  std::call_once(once, openblas_set_num_threads, 1);

  std::atomic<std::size_t> next = 0;
  std::size_t done = 0;
  std::exception_ptr failure;
  std::mutex mutex;
  const auto work = [&] {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        task(index);
        const std::lock_guard<std::mutex> lock(mutex);
        report(stage, ++done, count);
      } catch (...) {
        const std::lock_guard<std::mutex> lock(mutex);
        if (!failure) failure = std::current_exception();
        next = count;
      }
    }
  };
  report(stage, 0, count);
  {
    std::vector<std::jthread> helpers;
    for (std::size_t i = 1; i < std::min<std::size_t>(threads, count); ++i) helpers.emplace_back(work);
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

void Workers::share(std::string_view stage, std::size_t count,
                    const std::function<void(std::size_t)>& task) const {
  for_each(stage, (count + team.size - 1 - team.rank) / team.size,
           [&](std::size_t own) { task(own * team.size + team.rank); });
}

int available_cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

}  // namespace chladni
