#include "solver/plate/solve_modes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <memory>

#include "model/reject.hpp"
#include "solver/eigen/band.hpp"
#include "solver/plate/mode_collector.hpp"
#include "solver/plate/section.hpp"

namespace chladni {
namespace {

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

double guess_top_hz(const Plate& plate, const ModeRequest& request) {
  return std::min(request.up_to_hz.value_or(HUGE_VAL),
                  request.count ? estimate_frequency_hz(plate, *request.count) : HUGE_VAL);
}

std::vector<int> cell_layers(const Plate& plate, const Mesh& mesh) {
  std::vector<int> all;
  for (const Quad& cell : mesh.cells) {
    int& layers = all.emplace_back();
    for (const Cover& cover : mesh.regions[cell.region])
      layers |= plate.bars[cover.bar].side == Side::kTop ? Modes::kBridged : Modes::kRibbed;
  }
  return all;
}

// A plate on one mesh.
struct Discretised {
  Resolution resolution;
  Mesh mesh;
  PlateSystem system;
  std::unique_ptr<Spectrum> spectrum;  // Of `system`, with the counts so far.
  Band band;
};

// Meshes, assembles and counts. The spectrum refers to the system, so the result must stay in its place.
std::unique_ptr<Discretised> discretise(const Plate& plate, const ModeRequest& request,
                                        const Resolution& resolution, double guess_hz,
                                        const Workers& workers) {
  std::unique_ptr<Discretised> made = std::make_unique<Discretised>();
  made->resolution = resolution;
  made->mesh = make_mesh(plate, request, resolution, guess_hz, workers);
  made->system = assemble_plate(plate, made->mesh, resolution.degree, workers);
  made->spectrum = std::make_unique<Spectrum>(made->system, workers);
  made->band = find_band(*made->spectrum, request, made->system.rigid_modes, guess_hz);
  return made;
}

// Solves for the modes of the request, with their errors and sensitivities.
Modes solve(const Plate& plate, const ModeRequest& request, Discretised& discretised,
            std::span<const Plate> variants, const Workers& workers) {
  const Mesh& mesh = discretised.mesh;
  const PlateSystem& system = discretised.system;
  Spectrum& spectrum = *discretised.spectrum;
  const double bound = discretised.band.bound;
  const Index counted = count_elastic(spectrum, discretised.band, request, system.rigid_modes);
  workers.report("preparing the error estimate");
  const ErrorEstimator estimator(plate, mesh, system, bound, workers);
  const Sensitivity sensitivity(plate, variants, mesh, system);
  const Index kept = request.count ? std::min<Index>(*request.count, counted) : counted;
  ModeCollector collector(system, estimator, sensitivity, system.rigid_modes + kept, request.with_in_plane);
  const Index from_spectra = spectrum.solve_below(
      bound, [&](Index first, const Eigenpairs& pairs) { collector.take(first, pairs); });

  Modes modes = collector.finish(workers);
  modes.fingerprint = fingerprint(plate, request);
  modes.cell_layers = cell_layers(plate, mesh);
  modes.counted = counted;
  modes.counted_below_hz = discretised.band.top_hz;
  modes.from_spectra = from_spectra;
  return modes;
}

// A request for a count of modes can reach far above the guess. The mesh is then made again for where it
// does.
std::unique_ptr<Discretised> discretise_for_band(const Plate& plate, const ModeRequest& request,
                                                 const Workers& workers) {
  // How far above the frequency that a mesh was sized for it is still worth solving.
  constexpr double kHeadroom = 1.3;
  for (double guess_hz = guess_top_hz(plate, request);;) {
    const Resolution resolution = choose_resolution(plate, guess_hz, request.accuracy_cents);
    const bool sized_by_waves =
        choose_resolution(plate, 4 * guess_hz, request.accuracy_cents).sizes.cell_m < resolution.sizes.cell_m;
    std::unique_ptr<Discretised> made = discretise(plate, request, resolution, guess_hz, workers);
    if (made->band.top_hz <= (sized_by_waves ? kHeadroom : 4) * guess_hz) return made;
    guess_hz = made->band.top_hz;
  }
}

}  // namespace

Modes solve_modes(const Plate& plate, const ModeRequest& request, const Resolution& resolution,
                  const Workers& workers) {
  return solve(plate, request, *discretise(plate, request, resolution, guess_top_hz(plate, request), workers),
               {}, workers);
}

Modes solve_modes(const Plate& plate, const ModeRequest& request, const Workers& workers,
                  std::span<const Plate> variants) {
  constexpr int kMostRefinements = 4;
  assert(request.count || request.up_to_hz);
  std::unique_ptr<Discretised> discretised = discretise_for_band(plate, request, workers);
  Modes modes = solve(plate, request, *discretised, variants, workers);
  for (int round = 0; round < kMostRefinements; ++round) {
    const double excess = request.excess(std::span(modes.error_cents).subspan(modes.rigid));
    if (excess <= 1) break;
    workers.report(fmt::format("refining, since an error is estimated at {:.2g} times the accuracy", excess));
    const Resolution finer = refine(discretised->resolution, excess);
    discretised.reset();
    try {
      discretised = discretise(plate, request, finer, modes.counted_below_hz, workers);
    } catch (const TooLarge&) {
      break;  // The modes so far stand, with their errors.
    }
    modes = solve(plate, request, *discretised, variants, workers);
  }
  return modes;
}

std::vector<double> material_losses(const Plate& plate, const Modes& modes) {
  const std::vector<const Material*> materials = plate.materials();
  std::vector<double> losses(modes.size());
  for (std::size_t i = 0; i < materials.size(); ++i) {
    const double own = make_section({{materials[i], 0, 0, 1}}).loss_factor;
    for (std::size_t mode = 0; mode < modes.size(); ++mode)
      losses[mode] += own * modes.material_share[mode * materials.size() + i];
  }
  return losses;
}

}  // namespace chladni
