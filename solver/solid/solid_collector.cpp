#include "solver/solid/solid_collector.hpp"

#include <bit>
#include <set>

#include "meshing/refine/imprint.hpp"
#include "solver/eigen/spectrum.hpp"
#include "solver/solid/surface_patch.hpp"

namespace chladni {
namespace {

VectorXd cells_that_can_converge(const Tetrahedra& mesh, const SolidModel& solid) {
  std::set<int> singular;
  for (std::size_t i = 0; i < solid.supports.size(); ++i) {
    const Tetrahedra::Group& group = held_group(mesh, solid, i);
    singular.insert(group.corners.begin(), group.corners.end());
    for (const std::array<int, 2>& edge : group.edges) singular.insert(edge.begin(), edge.end());
  }
  VectorXd flags(mesh.cells.size());
  for (Index cell = 0; cell < flags.size(); ++cell)
    flags[cell] =
        std::ranges::none_of(mesh.cells[cell], [&](int node) { return singular.contains(node); }) ? 1 : 0;
  return flags;
}

}  // namespace

SolidCollector::SolidCollector(const Problem& problem, const SolidErrorEstimator& estimator,
                               const MatrixXd& rigid, Index elastic)
    : problem_(problem),
      solid_(problem.model.drawn<SolidModel>()),
      estimator_(estimator),
      expansion_(problem.space.expansion(problem.space.degree())),
      cell_losses_(problem.space.mesh().cells.size()),
      can_converge_(cells_that_can_converge(problem.space.mesh(), solid_)),
      bisection_bits_(problem.space.mesh().cells.size()) {
  const SolidSpace& space = problem.space;
  const Tetrahedra& mesh = space.mesh();
  const auto material_of = [&](std::size_t cell) -> const Solid& {
    return solid_.parts[mesh.parts[cell]].material.plies.front().solid;
  };
  for (Index cell = 0; cell < cell_losses_.size(); ++cell) {
    cell_losses_[cell] = material_of(cell).loss_factor;
    modes_.mass_kg += material_of(cell).density * space.volume_m3(cell);
  }
  for (const SolidMass& added : solid_.masses) modes_.mass_kg += added.mass_kg;

  const std::vector<CellFace> faces = surface_faces(mesh);
  modes_.surface = sample_surface(mesh, faces, space.degree());
  at_surface_ = space.values_at(modes_.surface.places, space.degree());
  at_ports_.resize(std::ssize(solid_.places), space.functions(space.degree()));
  for (Index i = 0; i < at_ports_.rows(); ++i) {
    const SurfacePoint& point = problem.model.points[i];
    const SurfacePatch patch = find_patch(mesh, faces, solid_.places[i]);
    const Eigen::RowVectorXd mean = Eigen::RowVectorXd::Map(patch.shares.data(), std::ssize(patch.shares)) *
                                    space.values_at(patch.places, space.degree());
    at_ports_.row(i) = mean.sparseView();
    const std::size_t cell = patch.centre.face.cell;
    modes_.ports.push_back({point.name, position_in(mesh, cell, patch.centre.at), kNoKey,
                            point.direction.value_or(patch.normal), patch.radius_m,
                            material_of(cell).contact_modulus_pa()});
  }

  modes_.rigid = rigid.cols();
  const std::size_t count = rigid.cols() + elastic;
  modes_.frequency_hz.resize(count);
  modes_.error_cents.resize(count);
  modes_.loss_factor.resize(count);
  modes_.displacement.resize(count * modes_.surface.places.size() * 3);
  modes_.port_shape.resize(count * modes_.ports.size());
  modes_.variant_shift.resize(count * problem.variants.size());
  for (Index mode = 0; mode < rigid.cols(); ++mode) sample(mode, rigid.col(mode));
}

void SolidCollector::sample(std::size_t mode, const VectorXd& motion) {
  using Vectors = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;
  const Eigen::Map<const Vectors> by_function(motion.data(), motion.size() / 3, 3);
  const Vectors on_surface = at_surface_ * by_function;
  std::ranges::transform(on_surface.reshaped<Eigen::RowMajor>(),
                         &modes_.displacement[mode * on_surface.size()],
                         [](double value) { return static_cast<float>(value); });
  const Vectors on_ports = at_ports_ * by_function;
  for (Index i = 0; i < on_ports.rows(); ++i)
    modes_.port_shape[mode * on_ports.rows() + i] =
        on_ports.row(i).dot(Eigen::Vector3d(modes_.ports[i].direction.data()));
}

void SolidCollector::take(Index first, const Eigenpairs& pairs) {
  const Index start = std::max(first, static_cast<Index>(modes_.rigid));
  const Index count = std::min(first + pairs.values.size(), std::ssize(modes_.frequency_hz)) - start;
  if (count <= 0) return;
  const Eigenpairs kept{pairs.values.segment(start - first, count),
                        pairs.vectors.middleCols(start - first, count)};
  const MatrixXd energies = cell_energies(problem_.pencil.stiffness, kept.vectors);
  for (Index i = 0; i < count; ++i) {
    modes_.frequency_hz[start + i] = to_frequency_hz(kept.values[i]);
    modes_.loss_factor[start + i] = cell_losses_.dot(energies.col(i)) / energies.col(i).sum();
    sample(start + i, expansion_ * kept.vectors.col(i));
  }
  take_errors(start, kept);
  take_variants(start, kept);
}

void SolidCollector::take_errors(std::size_t first, const Eigenpairs& pairs) {
  const MatrixXd cents = estimator_.cell_cents(pairs);
  for (Index i = 0; i < cents.cols(); ++i) {
    modes_.error_cents[first + i] = cents.col(i).sum();
    const VectorXd shares = cents.col(i).cwiseProduct(can_converge_) /
                            problem_.model.modes.allowed_cents(first + i - modes_.rigid);
    // Those that are just within it are planned for too, lest they ask for a round of their own.
    if (!(shares.sum() > 0.8)) continue;
    const std::vector<int> times = plan_bisections(shares);
    const std::lock_guard<std::mutex> lock(mutex_);
    for (std::size_t cell = 0; cell < times.size(); ++cell) bisection_bits_[cell] |= (1U << times[cell]) - 1;
  }
}

// By Rayleigh's quotient.
void SolidCollector::take_variants(std::size_t first, const Eigenpairs& pairs) {
  const auto quotients = [&pairs](const Pencil& pencil) -> Eigen::RowVectorXd {
    return cell_energies(pencil.stiffness, pairs.vectors).colwise().sum().array() /
           pairs.vectors.cwiseProduct(pencil.mass * pairs.vectors).colwise().sum().array();
  };
  const std::size_t variants = problem_.variants.size();
  if (variants == 0) return;
  const Eigen::RowVectorXd own = quotients(problem_.pencil);
  for (std::size_t k = 0; k < variants; ++k) {
    const Eigen::RowVectorXd varied =
        quotients(assemble_solid(problem_.space, *problem_.variants[k], problem_.space.degree(), Workers{}));
    for (Index i = 0; i < own.size(); ++i)
      modes_.variant_shift[(first + i) * variants + k] = std::sqrt(varied[i] / own[i]) - 1;
  }
}

SolidModes SolidCollector::finish(const Workers& workers) {
  workers.gather(modes_.frequency_hz, modes_.error_cents, modes_.loss_factor, modes_.displacement,
                 modes_.port_shape, modes_.variant_shift, bisection_bits_);
  for (const unsigned bits : bisection_bits_) modes_.bisections.push_back(std::popcount(bits));
  return std::move(modes_);
}

}  // namespace chladni
