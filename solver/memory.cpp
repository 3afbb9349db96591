#include "solver/workers.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

namespace chladni {

namespace {

double unknowns(const JobSize& job, int degree) { return job.cells * job.fields * degree * degree; }

double matrix_entries(const JobSize& job, int degree) {
  return job.cells * std::pow(job.fields * (degree + 1) * (degree + 1), 2) / 2;
}

// The insides of the cells, and then a like amount for each level of the dissection.
double factor_entries(const JobSize& job, int degree) {
  const double inside = std::pow(job.fields * (degree * degree - 1), 2);
  return job.cells * (inside + 4.5 * std::pow(job.fields * degree, 2) * std::log2(job.cells / 4 + 2));
}

}  // namespace

double estimate_memory_bytes(const JobSize& job) {
  constexpr double kProgramBytes = 2.5e8;
  const double slices_at_once = std::clamp(job.modes / 20, 1.0, 1.0 * job.threads);
  const double vectors = 4 * std::min(job.modes, 110.0) + 150;
  const double slicing =
      slices_at_once * (factor_entries(job, job.degree) + vectors * unknowns(job, job.degree));
  const double estimating = factor_entries(job, job.degree + 1);
  const double doubles =
      matrix_entries(job, job.degree) + estimating + std::max(slicing, matrix_entries(job, job.degree + 1));
  // A node's motion in a mode: a float along z, and 16 bits each along x and y.
  constexpr double kShapeBytes = 8;
  return kProgramBytes + sizeof(double) * doubles +
         kShapeBytes * job.modes * unknowns(job, job.degree) / job.fields;
}

double usable_memory_bytes() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  for (const char* file : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    double limit = 0;
    if (std::ifstream(file) >> limit) bytes = std::min(bytes, limit);
  }
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) == 0)
    bytes = std::min(bytes, static_cast<double>(address_space.rlim_cur));
  return bytes;
}

}  // namespace chladni
