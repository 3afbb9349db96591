#pragma once

namespace chladni {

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

}  // namespace chladni
