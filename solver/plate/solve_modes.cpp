#include "solver/plate/solve_modes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chladni/error.hpp"
#include "solver/eigen/spectrum.hpp"
#include "solver/memory.hpp"
#include "solver/plate/fingerprint.hpp"
#include "solver/plate/mode_collector.hpp"
#include "solver/plate/section.hpp"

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

// A plate on one mesh, and how far up its request reaches there.
class Trial {
 public:
  Trial(const Plate& plate, const ModeRequest& request, const Resolution& resolution, double guess_hz,
        const Workers& workers)
      : plate_(plate),
        request_(request),
        workers_(workers),
        mesh_(make_mesh(plate, request, resolution, guess_hz, workers)),
        system_(assemble_plate(plate, mesh_, resolution.degree, workers)),
        spectrum_(system_.stiffness, workers),
        most_(request.count.value_or(ModeRequest::kMostModes) + system_.rigid_modes),
        top_hz_(guess_hz),
        bound_(to_eigenvalue(guess_hz)) {
    if (top_hz_ == request.up_to_hz && !(request.count && spectrum_.count_below(bound_) > most_)) return;
    bound_ = spectrum_.bound_of_lowest(std::min<Index>(most_, static_cast<Index>(system_.stiffness.size) / 2),
                                       bound_);
    top_hz_ = to_frequency_hz(bound_);
    if (request.up_to_hz && top_hz_ > *request.up_to_hz) {
      top_hz_ = *request.up_to_hz;
      bound_ = to_eigenvalue(top_hz_);
    }
  }

  [[nodiscard]] double top_hz() const { return top_hz_; }

  Modes solve(std::span<const Plate> variants) {
    const Index counted = spectrum_.count_below(bound_);
    if (counted <= system_.rigid_modes) {
      throw InputError(
          fmt::format("{} holds no modes: the first lies above {:g} Hz", request_.origin, top_hz_));
    }
    workers_.report("preparing the error estimate");
    const ErrorEstimator estimator(plate_, mesh_, system_, bound_, workers_);
    const Sensitivity sensitivity(plate_, variants, mesh_, system_);
    ModeCollector collector(system_, estimator, sensitivity,
                            request_.count ? std::min(most_, counted) : counted, request_.with_in_plane);
    spectrum_.solve_below(bound_,
                          [&](Index first, const Eigenpairs& pairs) { collector.take(first, pairs); });
    Modes modes = collector.finish(workers_);
    modes.fingerprint = fingerprint(plate_, request_);
    modes.counted = counted - system_.rigid_modes;
    modes.counted_below_hz = top_hz_;
    for (const Quad& cell : mesh_.cells) {
      int layers = 0;
      for (const Cover& cover : mesh_.regions[cell.region]) {
        layers |= plate_.bars[cover.bar].side == Side::kTop ? Modes::kBridged : Modes::kRibbed;
      }
      modes.cell_layers.push_back(layers);
    }
    return modes;
  }

 private:
  const Plate& plate_;
  const ModeRequest& request_;
  const Workers& workers_;
  Mesh mesh_;
  PlateSystem system_;
  Spectrum spectrum_;
  Index most_;
  double top_hz_;
  double bound_;
};

double guess_top_hz(const Plate& plate, const ModeRequest& request) {
  return std::min(request.up_to_hz.value_or(HUGE_VAL),
                  request.count ? estimate_frequency_hz(plate, *request.count) : HUGE_VAL);
}

}  // namespace

Modes solve_modes(const Plate& plate, const ModeRequest& request, const Resolution& resolution,
                  const Workers& workers) {
  return Trial(plate, request, resolution, guess_top_hz(plate, request), workers).solve({});
}

Modes solve_modes(const Plate& plate, const ModeRequest& request, const Workers& workers,
                  std::span<const Plate> variants) {
  // How far above the frequency that a mesh was sized for it is still worth solving.
  constexpr double kHeadroom = 1.3;
  constexpr int kMostRefinements = 4;
  double top_hz = guess_top_hz(plate, request);
  Resolution resolution;
  Modes modes;
  while (modes.size() == 0) {
    resolution = choose_resolution(plate, top_hz, request.accuracy_cents);
    const bool sized_by_waves =
        choose_resolution(plate, 4 * top_hz, request.accuracy_cents).sizes.cell_m < resolution.sizes.cell_m;
    Trial trial(plate, request, resolution, top_hz, workers);
    if (trial.top_hz() <= (sized_by_waves ? kHeadroom : 4) * top_hz) modes = trial.solve(variants);
    top_hz = trial.top_hz();
  }
  for (int round = 0; round < kMostRefinements; ++round) {
    const double excess = request.excess(std::span(modes.error_cents).subspan(modes.rigid));
    if (excess <= 1) break;
    workers.report(fmt::format("refining, since an error is estimated at {:.2g} times the accuracy", excess));
    resolution = refine(resolution, excess);
    try {
      modes = Trial(plate, request, resolution, modes.counted_below_hz, workers).solve(variants);
    } catch (const TooLarge&) {
      break;  // The modes so far stand, with their errors.
    }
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
