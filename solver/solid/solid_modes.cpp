#include "solver/solid/solid_modes.hpp"

#include <cassert>
#include <utility>

#include "meshing/refine/imprint.hpp"
#include "meshing/refine/splittable_mesh.hpp"
#include "meshing/solid/mesh_solid.hpp"
#include "model/reject.hpp"
#include "solver/eigen/band.hpp"
#include "solver/solid/solid_collector.hpp"
#include "solver/solid/solid_sizing.hpp"

namespace chladni {
namespace {

constexpr int kLowestDegree = 2;
constexpr int kHighestDegree = kHighestShapeDegree - 1;

// A mesh and a degree, before any matrix is assembled.
struct Discretisation {
  SolidSpace space;
  Dissection finer_fronts;
  double bytes = 0;
};

class SolidSolve {
 public:
  SolidSolve(const Model& model, const Workers& workers, std::span<const SolidModel* const> variants)
      : model_(model),
        solid_(model.drawn<SolidModel>()),
        workers_(workers),
        variants_(variants),
        forecast_(forecast_solid(solid_, model.modes)) {}

  SolidModes run();
  SolidModes run_once(int degree) { return solve(discretise(first_mesh(), degree), forecast_.top_hz); }

 private:
  [[nodiscard]] SolidJob job(double cells, int degree) const {
    return {cells, degree, forecast_.modes, workers_.threads};
  }
  [[noreturn]] void refuse(double cells, double bytes) const;
  [[nodiscard]] bool fits(double bytes) const;
  [[nodiscard]] double shape_cents(const Tetrahedra& mesh) const;
  [[nodiscard]] double most_cells() const;
  [[nodiscard]] std::optional<Tetrahedra> mesh_finer_than(const Tetrahedra& mesh, double shrinking);
  [[nodiscard]] Tetrahedra first_mesh();
  [[nodiscard]] Discretisation first_discretisation();
  [[nodiscard]] Discretisation discretise(Tetrahedra mesh, int degree) const;
  [[nodiscard]] std::optional<Discretisation> if_it_fits(Tetrahedra mesh, int degree) const;
  [[nodiscard]] std::optional<Discretisation> finer(const SolidSpace& space,
                                                    const std::vector<int>& bisections, double excess);
  [[nodiscard]] SolidModes solve(const Discretisation& discretisation, double guess_hz) const;
  [[nodiscard]] std::vector<std::string> caveats(const Tetrahedra& mesh) const;

  const Model& model_;
  const SolidModel& solid_;
  const Workers& workers_;
  std::span<const SolidModel* const> variants_;
  SolidForecast forecast_;
  bool may_mesh_anew_ = !solid_.shape->mesh;  // Not once there is local refinement to lose.
};

void SolidSolve::refuse(double cells, double bytes) const {
  reject(
      "{} asks for about {:.0f} modes on {:.0f} cells, and {:.1f} GB or more, where the limits are {} modes "
      "and {:.1f} GB. Ask for fewer modes, allow more cents in [modes] accuracy, or leave small details out "
      "of the shape",
      model_.modes.origin, forecast_.modes, cells, bytes / 1e9, ModeRequest::kMostModes,
      usable_memory_bytes() / 1e9);
}

// On every machine of the team, since all must take the same steps.
bool SolidSolve::fits(double bytes) const {
  std::vector<int> too_large{bytes <= usable_memory_bytes() ? 0 : 1};
  workers_.gather(too_large);
  return too_large.front() == 0;
}

// The error of the mesh's shape. A wall's pitch goes as its thickness, and so as the volume.
double SolidSolve::shape_cents(const Tetrahedra& mesh) const {
  return 1200 * std::abs(std::log2(mesh.volume_m3() / solid_.volume_m3));
}

double SolidSolve::most_cells() const {
  return usable_memory_bytes() /
         (least_memory_bytes(job(1, kLowestDegree)) - least_memory_bytes(job(0, kLowestDegree)));
}

// There is none if the mesher fails at that size, which is no reason to give up the mesh in hand.
std::optional<Tetrahedra> SolidSolve::mesh_finer_than(const Tetrahedra& mesh, double shrinking) {
  // The mesher's triangles have a mean side of about this share of the longest that it allows.
  constexpr double kMeanPerLongest = 0.7;
  const double side_m =
      std::sqrt(solid_.area_m2 / static_cast<double>(surface_faces(mesh).size()) * 4 / std::sqrt(3));
  forecast_.cell_m = shrinking * std::min(forecast_.cell_m, side_m / kMeanPerLongest);
  try {
    return mesh_solid(solid_, forecast_.cell_m, most_cells());
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Tetrahedra SolidSolve::first_mesh() {
  constexpr double kShapeShare = 0.5;  // Of the accuracy.
  constexpr int kMostMeshes = 4;
  const double least_bytes = least_memory_bytes(job(forecast_.cells, kHighestDegree));
  // The count is itself an estimate, so the limit is not applied to the letter.
  if (!fits(least_bytes) || forecast_.modes > 1.5 * ModeRequest::kMostModes)
    refuse(forecast_.cells, least_bytes);
  workers_.report("meshing");
  Tetrahedra mesh = mesh_solid(solid_, forecast_.cell_m, most_cells());
  if (solid_.shape->mesh) {
    // Halving leaves the edges between a half and the whole of the limit.
    SplittableMesh given(std::move(mesh));
    given.limit_edges(1.5 * forecast_.cell_m);
    return imprint_regions(std::move(given).finish(), solid_);
  }
  // Bisection keeps the curved faces as they are, so only the mesher can bring them nearer to the shape.
  for (int meshes = 1; meshes < kMostMeshes; ++meshes) {
    const double excess = shape_cents(mesh) / (kShapeShare * model_.modes.allowed_cents(0));
    if (excess <= 1) break;
    std::optional<Tetrahedra> closer =
        mesh_finer_than(mesh, std::clamp(std::pow(1.5 * excess, -0.25), 0.5, 0.8));
    if (!closer || shape_cents(*closer) > 0.7 * shape_cents(mesh)) break;
    mesh = std::move(*closer);
  }
  return imprint_regions(std::move(mesh), solid_);
}

Discretisation SolidSolve::discretise(Tetrahedra mesh, int degree) const {
  Discretisation made{SolidSpace(std::move(mesh), solid_, degree), {}};
  made.finer_fronts = dissect(coupling_pattern(made.space, degree + 1));
  made.bytes =
      solid_memory_bytes(job(static_cast<double>(made.space.mesh().cells.size()), degree), made.finer_fronts);
  return made;
}

Discretisation SolidSolve::first_discretisation() {
  const Tetrahedra mesh = first_mesh();
  const double cells = static_cast<double>(mesh.cells.size());
  // A large mesh that is far finer than the waves ask for does with a lower degree.
  const auto is_finer = [&](double least_cells, double times) {
    return cells > std::max(least_cells, times * forecast_.cells);
  };
  int degree = is_finer(8000, 40) ? 2 : is_finer(600, 4) ? 3 : kHighestDegree;
  double bytes = 0;
  for (; degree >= kLowestDegree; --degree) {
    bytes = least_memory_bytes(job(cells, degree));
    if (!fits(bytes)) continue;
    Discretisation made = discretise(mesh, degree);
    bytes = made.bytes;
    if (fits(bytes)) return made;
  }
  refuse(cells, bytes);
}

std::optional<Discretisation> SolidSolve::if_it_fits(Tetrahedra mesh, int degree) const {
  if (!fits(least_memory_bytes(job(static_cast<double>(mesh.cells.size()), degree)))) return std::nullopt;
  Discretisation made = discretise(std::move(mesh), degree);
  if (!fits(made.bytes)) return std::nullopt;
  return made;
}

// An error in a few cells is met by halving those. One in many is met by the next degree, and after the last
// by meshing anew, which needs fewer cells than halving them all.
std::optional<Discretisation> SolidSolve::finer(const SolidSpace& space, const std::vector<int>& bisections,
                                                double excess) {
  constexpr double kGrowthForADegree = 1.4;
  constexpr double kGrowthForANewMesh = 2.5;
  if (std::ranges::max(bisections) == 0) return std::nullopt;
  SplittableMesh halved(space.mesh());
  halved.bisect(bisections);
  const double cells = static_cast<double>(bisections.size());
  const double growth = static_cast<double>(halved.cells().cells.size()) / cells;
  if (growth > kGrowthForADegree && space.degree() != kHighestDegree) {
    if (std::optional<Discretisation> raised = if_it_fits(space.mesh(), space.degree() + 1)) return raised;
  }
  if (std::exchange(may_mesh_anew_, false) && growth > kGrowthForANewMesh) {
    const double shrinking = std::clamp(std::pow(0.5 / excess, 0.5 / space.degree()), 0.5, 0.85);
    if (fits(2 * least_memory_bytes(job(cells / std::pow(shrinking, 3), space.degree())))) {
      if (std::optional<Tetrahedra> mesh = mesh_finer_than(space.mesh(), shrinking))
        return if_it_fits(imprint_regions(std::move(*mesh), solid_), space.degree());
    }
  }
  return if_it_fits(std::move(halved).finish(), space.degree());
}

SolidModes SolidSolve::solve(const Discretisation& discretisation, double guess_hz) const {
  const SolidSpace& space = discretisation.space;
  workers_.report("assembling");
  const Pencil pencil = assemble_solid(space, solid_, space.degree(), workers_);
  const MatrixXd rigid = rigid_motions(space, solid_);
  Spectrum spectrum(pencil, workers_);
  const Band band = find_band(spectrum, model_.modes, rigid.cols(), guess_hz);
  const Index counted = count_elastic(spectrum, band, model_.modes, rigid.cols());
  workers_.report("preparing the error estimate");
  const SolidErrorEstimator estimator(space, solid_, discretisation.finer_fronts, band.bound, workers_);
  SolidCollector collector({model_, space, pencil, variants_}, estimator, rigid,
                           std::min<Index>(model_.modes.count.value_or(counted), counted));
  spectrum.solve_below(band.bound,
                       [&](Index first, const Eigenpairs& pairs) { collector.take(first, pairs); });

  SolidModes modes = collector.finish(workers_);
  const double of_shape_cents = shape_cents(space.mesh());
  for (double& cents : std::span(modes.error_cents).subspan(modes.rigid)) cents += of_shape_cents;
  modes.record.cells = space.mesh().cells.size();
  modes.record.degree = space.degree();
  modes.record.unknowns = pencil.stiffness.size;
  modes.record.counted = counted;
  modes.record.counted_below_hz = band.top_hz;
  modes.record.caveats = caveats(space.mesh());
  return modes;
}

std::vector<std::string> SolidSolve::caveats(const Tetrahedra& mesh) const {
  std::vector<std::string> sentences;
  for (std::size_t i = 0; i < solid_.supports.size(); ++i) {
    const SolidRegion& region = solid_.supports[i].region;
    if (region.group.empty() && !region.box_m && region.radius_m == 0)
      sentences.push_back(fmt::format("{} has no radius, and is given one of {:.2g} mm", region.origin,
                                      1000 * point_support_radius_m(solid_)));
    const Tetrahedra::Group& group = held_group(mesh, solid_, i);
    if (!group.edges.empty() || !group.corners.empty())
      sentences.push_back(
          region.origin +
          " holds a line or a point, into which a solid sinks without limit, so the modes that "
          "load it fall as the mesh is made finer; give it an area");
  }
  for (std::size_t i = 0; i < solid_.masses.size(); ++i) {
    const SolidRegion region = footing(mesh, solid_, i);
    if (region.radius_m != solid_.masses[i].region.radius_m)
      sentences.push_back(fmt::format("{} has no radius, and is given that of a steel ball, {:.2g} mm",
                                      region.origin, 1000 * region.radius_m));
  }
  return sentences;
}

SolidModes SolidSolve::run() {
  constexpr int kMostRounds = 6;
  constexpr double kLeastGain = 0.8;  // A round that leaves more of the error than this is the last.
  std::optional<Discretisation> discretisation = first_discretisation();
  SolidModes modes = solve(*discretisation, forecast_.top_hz);
  double before = HUGE_VAL;
  for (int round = 0; round < kMostRounds; ++round) {
    const double excess = model_.modes.excess(std::span(modes.error_cents).subspan(modes.rigid));
    if (excess <= 1 || excess > kLeastGain * std::exchange(before, excess)) break;
    forecast_.modes = static_cast<double>(modes.record.counted);
    discretisation = finer(discretisation->space, modes.bisections, excess);
    if (!discretisation) break;
    workers_.report(
        fmt::format("refining, since an error is estimated at {:.2g} times the accuracy", excess));
    modes = solve(*discretisation, modes.record.counted_below_hz);
  }
  return modes;
}

}  // namespace

SolidModes solve_solid_modes(const Model& model, const Workers& workers,
                             std::span<const SolidModel* const> variants) {
  return SolidSolve(model, workers, variants).run();
}

SolidModes solve_solid_at_degree(const Model& model, int degree, const Workers& workers) {
  assert(degree >= kLowestDegree && degree <= kHighestDegree);
  return SolidSolve(model, workers, {}).run_once(degree);
}

}  // namespace chladni
