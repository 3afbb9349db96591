#include "solver/solve_modes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <optional>

#include "chladni/error.hpp"
#include "solver/eigen/spectrum.hpp"
#include "solver/fingerprint.hpp"
#include "solver/memory.hpp"
#include "solver/plate/mode_collector.hpp"

namespace chladni {
namespace {

using Eigen::Index;



class TooLarge : public InputError {
 public:
  using InputError::InputError;
};

void require_room(const JobSize& job, const ModeRequest& request) {
  const double needed = estimate_memory_bytes(job);
  const double usable = usable_memory_bytes();
  // The count is itself an estimate, so the limit is not applied to the letter.
  if (needed <= usable && job.modes <= 1.5 * ModeRequest::kMostModes) return;
  throw TooLarge(
      fmt::format("{} asks for about {:.0f} modes and {:.1f} GB, where the limits are {} modes and "
                  "{:.1f} GB. Ask for fewer modes, allow more cents in [modes] accuracy, or use fewer "
                  "--threads",
                  request.origin, job.modes, needed / 1e9, ModeRequest::kMostModes, usable / 1e9));
}

Mesh make_mesh(const Plate& plate, const ModeRequest& request, const Resolution& resolution, double top_hz,
               const Workers& workers) {
  JobSize job{
      plate.area_m2() / std::pow(resolution.sizes.cell_m, 2), 6, resolution.degree,
      request.count && top_hz != request.up_to_hz ? *request.count : estimate_mode_count(plate, top_hz),
      workers.threads};
  require_room(job, request);
  workers.report("meshing");
  Mesh mesh = mesh_plate(plate, resolution.sizes);
  job.cells = static_cast<double>(mesh.cells.size());
  for (const Quad& cell : mesh.cells)
    job.fields +=
        3 * static_cast<double>(std::min<std::size_t>(2, mesh.regions[cell.region].size())) / job.cells;
  require_room(job, request);
  return mesh;
}

// Solves on one mesh. If the request turns out to reach above `ceiling_hz`, it only sets `top_hz`.
std::optional<Modes> try_solve(const Plate& plate, const ModeRequest& request, const Resolution& resolution,
                               double ceiling_hz, const Workers& workers, double& top_hz) {
  const Mesh mesh = make_mesh(plate, request, resolution, top_hz, workers);
  const PlateSystem system = assemble_plate(plate, mesh, resolution.degree, workers);
  Spectrum spectrum(system.stiffness, workers);

  double bound = to_eigenvalue(top_hz);
  const Index most = request.count.value_or(ModeRequest::kMostModes) + system.rigid_modes;
  if (top_hz != request.up_to_hz || (request.count && spectrum.count_below(bound) > most)) {
    bound =
        spectrum.bound_of_lowest(std::min<Index>(most, static_cast<Index>(system.stiffness.size) / 2), bound);
    top_hz = to_frequency_hz(bound);
    if (request.up_to_hz && top_hz > *request.up_to_hz) {
      top_hz = *request.up_to_hz;
      bound = to_eigenvalue(top_hz);
    }
    if (top_hz > ceiling_hz) return std::nullopt;
  }
  const Index counted = spectrum.count_below(bound);
  if (counted <= system.rigid_modes) {
    throw InputError(fmt::format("{} holds no modes: the first lies above {:g} Hz", request.origin, top_hz));
  }

  workers.report("preparing the error estimate");
  const ErrorEstimator estimator(plate, mesh, system, bound, workers);
  ModeCollector collector(system, estimator, request.count ? std::min(most, counted) : counted);
  spectrum.solve_below(bound, [&](Index first, const Eigenpairs& pairs) { collector.take(first, pairs); });
  Modes modes = collector.finish(workers);
  modes.fingerprint = fingerprint(plate, request);
  modes.counted = counted - system.rigid_modes;
  modes.counted_below_hz = top_hz;
  for (const Quad& cell : mesh.cells) {
    int layers = 0;
    for (const Cover& cover : mesh.regions[cell.region]) {
      layers |= plate.bars[cover.bar].side == Side::kTop ? Modes::kBridged : Modes::kRibbed;
    }
    modes.cell_layers.push_back(layers);
  }
  return modes;
}

double guess_top_hz(const Plate& plate, const ModeRequest& request) {
  return std::min(request.up_to_hz.value_or(HUGE_VAL),
                  request.count ? estimate_frequency_hz(plate, *request.count) : HUGE_VAL);
}

}  // namespace

Modes solve_modes(const Plate& plate, const ModeRequest& request, const Resolution& resolution,
                  const Workers& workers) {
  double top_hz = guess_top_hz(plate, request);
  std::optional<Modes> modes = try_solve(plate, request, resolution, HUGE_VAL, workers, top_hz);
  return modes ? std::move(*modes) : Modes{};
}

Modes solve_modes(const Plate& plate, const ModeRequest& request, const Workers& workers) {
  // How far above the frequency that a mesh was sized for it is still worth solving.
  constexpr double kHeadroom = 1.3;
  constexpr int kMostRefinements = 4;
  double top_hz = guess_top_hz(plate, request);
  Resolution resolution;
  std::optional<Modes> modes;
  while (!modes) {
    resolution = choose_resolution(plate, top_hz, request.accuracy_cents);
    const bool sized_by_waves =
        choose_resolution(plate, 4 * top_hz, request.accuracy_cents).sizes.cell_m < resolution.sizes.cell_m;
    modes = try_solve(plate, request, resolution, (sized_by_waves ? kHeadroom : 4) * top_hz, workers, top_hz);
  }
  for (int round = 0; round < kMostRefinements; ++round) {
    const double excess = request.excess(std::span(modes->error_cents).subspan(modes->rigid));
    if (excess <= 1) break;
    workers.report(fmt::format("refining, since an error is estimated at {:.2g} times the accuracy", excess));
    resolution = refine(resolution, excess);
    try {
      modes = try_solve(plate, request, resolution, HUGE_VAL, workers, top_hz);
    } catch (const TooLarge&) {
      break;  // The modes so far stand, with their errors.
    }
  }
  return modes ? std::move(*modes) : Modes{};
}

}  // namespace chladni
