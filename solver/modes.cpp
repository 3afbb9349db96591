#include "solver/modes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <optional>

#include "chladni/error.hpp"
#include "solver/eigen/spectrum.hpp"
#include "solver/memory.hpp"
#include "solver/plate/plate_system.hpp"
#include "solver/plate/resolution.hpp"

namespace chladni {
namespace {

using Eigen::Index;

double to_eigenvalue(double frequency_hz) { return std::pow(2 * std::numbers::pi * frequency_hz, 2); }
double to_frequency_hz(double eigenvalue) { return std::sqrt(eigenvalue) / (2 * std::numbers::pi); }

void require_memory(double bytes, double modes, const ModeRequest& request) {
  if (bytes <= usable_memory_bytes() && modes <= 1.5 * ModeRequest::kMostModes) return;
  throw InputError(fmt::format("{} asks for about {:.0f} modes and {:.1f} GB, where the limits are {} modes and "
                               "{:.1f} GB. Ask for fewer modes, allow more cents in [modes] accuracy, or use "
                               "fewer --threads",
                               request.origin, modes, bytes / 1e9, ModeRequest::kMostModes, usable_memory_bytes() / 1e9));
}

// The stiffness, one factorisation and the shapes: the least that any number of threads needs.
double least_bytes(double cells, int degree, double modes) {
  const double per_cell = 6.0 * (degree + 1) * (degree + 1);
  return cells * (1.5 * sizeof(double) * per_cell * per_cell + sizeof(float) * modes * degree * degree);
}

// x' A x for each column x.
Eigen::VectorXd energies(const CellMatrix& matrix, const Eigen::MatrixXd& vectors) {
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(vectors.cols());
  for (const CellBlock& cell : matrix.cells) {
    const Index size = std::ssize(cell.unknowns);
    if (size == 0) continue;
    Eigen::MatrixXd lower = Eigen::MatrixXd::Zero(size, size);
    const double* entry = cell.lower.data();
    for (Index j = 0; j < size; entry += size - j, ++j) std::copy_n(entry, size - j, &lower(j, j));
    lower.diagonal() /= 2;
    const Eigen::MatrixXd local = vectors(cell.unknowns, Eigen::all);
    sums += 2 * local.cwiseProduct(lower * local).colwise().sum();
  }
  return sums;
}

void store(const PlateSystem& system, Index first, const Eigenpairs& pairs, Modes& modes) {
  const Eigen::VectorXd excess_loss = energies(system.excess_loss, pairs.vectors);
  const std::size_t nodes = system.nodes.size();
  for (Index k = 0; k < pairs.values.size() && first + k < std::ssize(modes.frequency_hz); ++k) {
    const std::size_t mode = first + k;
    if (mode >= modes.rigid) {
      if (!(pairs.values[k] > 0)) throw std::runtime_error("an elastic mode has no stiffness: the plate is too thin or too softly held");
      modes.frequency_hz[mode] = to_frequency_hz(pairs.values[k]);
      modes.loss_factor[mode] = std::max(0.0, system.panel_loss_factor + excess_loss[k] / pairs.values[k]);
    }
    Eigen::Map<Eigen::VectorXf> shape(&modes.shapes[mode * nodes], static_cast<Index>(nodes));
    for (Index node = 0; node < shape.size(); ++node) {
      const NodeUnknowns& own = system.nodes[node];
      shape[node] = static_cast<float>(own.rise.dot(pairs.vectors.col(k).segment(own.first, own.rise.size())));
    }
    if (shape.maxCoeff() < -shape.minCoeff()) shape = -shape;
  }
}

// Empty if the modes reach so far above `top_hz` that the mesh is too coarse; `top_hz` is then raised.
std::optional<Modes> try_solve(const Plate& plate, const ModeRequest& request, const Workers& workers,
                               double& top_hz) {
  const Resolution resolution = choose_resolution(plate, top_hz, request.accuracy_cents);
  const double expected = estimate_mode_count(plate, top_hz);
  require_memory(least_bytes(plate.area_m2() / std::pow(resolution.sizes.cell_m, 2), resolution.degree, expected),
                 expected, request);
  workers.report("meshing");
  Modes modes;
  modes.mesh = mesh_plate(plate, resolution.sizes);
  require_memory(least_bytes(static_cast<double>(modes.mesh.cells.size()), resolution.degree, expected), expected, request);
  const PlateSystem system = assemble_plate(plate, modes.mesh, resolution.degree, workers);
  Spectrum spectrum(system.stiffness, workers);

  double bound = to_eigenvalue(top_hz);
  Index kept = spectrum.count_below(bound);
  if (request.count && (top_hz != request.up_to_hz || kept > *request.count + system.rigid_modes)) {
    kept = std::min<Index>(*request.count + system.rigid_modes, static_cast<Index>(system.stiffness.size) / 2);
    bound = spectrum.bound_of_lowest(kept, bound);
    if (request.up_to_hz) bound = std::min(bound, to_eigenvalue(*request.up_to_hz));
    const double needed_m = choose_resolution(plate, to_frequency_hz(bound), request.accuracy_cents).sizes.cell_m;
    if (needed_m < 0.87 * resolution.sizes.cell_m) {
      top_hz = std::min(to_frequency_hz(bound), request.up_to_hz.value_or(HUGE_VAL));
      return std::nullopt;
    }
  }
  const Index counted = spectrum.count_below(bound);
  kept = std::min(kept, counted);
  if (kept <= system.rigid_modes) {
    throw InputError(fmt::format("{} holds no modes: the first lies above {:g} Hz", request.origin, to_frequency_hz(bound)));
  }
  double bytes = spectrum.working_bytes(counted) + static_cast<double>(sizeof(float) * kept * system.nodes.size());
  for (const CellBlock& cell : system.stiffness.cells) bytes += static_cast<double>(sizeof(double) * cell.lower.size());
  require_memory(bytes, static_cast<double>(kept), request);

  modes.surface = system.surface;
  modes.unknowns = system.stiffness.size;
  modes.mass_kg = system.mass_kg;
  modes.rigid = system.rigid_modes;
  modes.counted = counted - system.rigid_modes;
  modes.counted_below_hz = to_frequency_hz(bound);
  modes.frequency_hz.resize(kept);
  modes.loss_factor.resize(kept);
  modes.shapes.resize(kept * system.nodes.size());
  spectrum.solve_below(bound, [&](Index first, const Eigenpairs& pairs) { store(system, first, pairs, modes); });
  return modes;
}

}  // namespace

Modes solve_modes(const Plate& plate, const ModeRequest& request, const Workers& workers) {
  double top_hz = request.up_to_hz.value_or(HUGE_VAL);
  if (request.count) top_hz = std::min(top_hz, estimate_frequency_hz(plate, *request.count));
  while (true) {
    if (std::optional<Modes> modes = try_solve(plate, request, workers, top_hz)) return std::move(*modes);
  }
}

}  // namespace chladni
