#include "solver/air/mode_sound.hpp"

#include <algorithm>
#include <map>

#include "solver/air/sphere_grid.hpp"
#include "solver/boundary/burton_miller.hpp"

namespace chladni {
namespace {

using ModeList = std::vector<std::size_t>;

// A factorisation, and its weight in the surface pressure of some modes.
struct SharedSolve {
  ModeList modes;
  std::vector<float> weights;
  std::vector<Index> slots;  // Where each mode's part is put.
};
using SolvePlan = std::map<double, SharedSolve>;  // By wavenumber.
constexpr Index kSolvesPerMode = 4;

void add_to_plan(SharedSolve& solve, std::size_t mode, double weight, Index slot) {
  solve.modes.push_back(mode);
  solve.weights.push_back(static_cast<float>(weight));
  solve.slots.push_back(slot);
}

// Each mode at its own wavenumber, where doublets share one. If that takes many more factorisations, cubic
// interpolation on a grid, over whose step the phase across the body changes by less than a radian.
SolvePlan plan_solves(const AirMeshes& meshes, const ModeList& modes,
                      const std::vector<double>& wavenumbers) {
  const double step = 0.9 / meshes.span_with_image_m();
  SolvePlan own;
  SolvePlan on_grid;
  for (Index i = 0; i < std::ssize(modes); ++i) {
    const double wavenumber = wavenumbers[modes[i]];
    const double alike = std::min(0.05 * step, 0.002 * wavenumber);
    const auto near = own.lower_bound(wavenumber - alike);
    add_to_plan(near != own.end() && near->first <= wavenumber + alike ? near->second : own[wavenumber],
                modes[i], 1, kSolvesPerMode * i);
    const double first = std::max(0.0, std::floor(wavenumber / step) - 1);
    for (int node = 0; node < kSolvesPerMode; ++node) {
      double weight = 1;
      for (int other = 0; other < kSolvesPerMode; ++other)
        weight *= other == node ? 1 : (wavenumber / step - first - other) / (node - other);
      add_to_plan(on_grid[step * (first + node)], modes[i], weight, kSolvesPerMode * i + node);
    }
  }
  // The air in a hollow has resonances that fall between the grid's points.
  const std::size_t affordable = meshes.is_hollow() ? 100 : 12;
  return own.size() <= std::max(affordable, on_grid.size()) ? own : on_grid;
}

// Sets the pressures of some modes on a mesh.
void solve_on(const AirMesh& mesh, const SolvePlan& plan, const ModeList& modes, const Workers& workers,
              std::vector<Eigen::VectorXcf>& pressures) {
  const Index size = mesh.space.unknowns();
  std::vector<std::complex<float>> values(size * kSolvesPerMode * modes.size());
  Eigen::Map<Eigen::MatrixXcf> parts(values.data(), size, kSolvesPerMode * std::ssize(modes));
  workers_for(mesh, workers).share("the air around each mode", plan.size(), [&](std::size_t task) {
    const auto& [wavenumber, solve] = *std::next(plan.begin(), static_cast<std::ptrdiff_t>(task));
    const Eigen::MatrixXcf found =
        BurtonMiller(mesh.space, mesh.operators, wavenumber).pressure(mesh.motion.of(solve.modes));
    for (Index i = 0; i < found.cols(); ++i) parts.col(solve.slots[i]) = solve.weights[i] * found.col(i);
  });
  workers.gather(values);
  for (Index i = 0; i < std::ssize(modes); ++i)
    pressures[modes[i]] = parts.middleCols(kSolvesPerMode * i, kSolvesPerMode).rowwise().sum();
}

// What the mesh misses of a shape has waves about as short as the mesh can bear. Waves of wavenumber K carry
// a layer of air 1 / K thick.
double added_mass_over_density(const AirMesh& mesh, std::size_t mode, const Eigen::VectorXcf& pressure) {
  const double layer_m = mesh.side_m / (1.5 * pi);
  return pressure.real().dot(mesh.motion.moments.col(static_cast<Index>(mode))) +
         layer_m * mesh.missed_square[mode];
}

// Sets the frequencies and the added mass, and returns each mode's pressure on its mesh.
std::vector<Eigen::VectorXcf> load_modes(const AirMeshes& meshes, const std::vector<double>& vacuum_hz,
                                         const Air& air, const Workers& workers, AirLoad& load) {
  // The added mass depends on the frequency that it lowers. A mode is solved again if that has moved it by
  // some phase across the body, or by less if the air is much of its mass.
  constexpr int kMostPasses = 6;
  std::vector<Eigen::VectorXcf> pressures(vacuum_hz.size());
  std::vector<double> wavenumbers(vacuum_hz.size());
  for (std::size_t level = 0; level < meshes.all().size(); ++level) {
    const AirMesh& mesh = meshes.all()[level];
    ModeList modes;
    for (std::size_t mode = 0; mode < vacuum_hz.size(); ++mode) {
      if (meshes.for_mode(mode) != level || meshes.crossover().share(vacuum_hz[mode]) == 0) continue;
      modes.push_back(mode);
      wavenumbers[mode] = 2 * pi * vacuum_hz[mode] / air.sound_speed;
    }
    for (int pass = 0; pass < kMostPasses && !modes.empty(); ++pass) {
      solve_on(mesh, plan_solves(meshes, modes, wavenumbers), modes, workers, pressures);
      ModeList moved;
      for (const std::size_t mode : modes) {
        load.added_mass[mode] = air.density * added_mass_over_density(mesh, mode, pressures[mode]);
        load.frequency_hz[mode] =
            vacuum_hz[mode] / std::sqrt(air.loading ? loaded_mass(load.added_mass[mode]) : 1);
        const double before =
            std::exchange(wavenumbers[mode], 2 * pi * load.frequency_hz[mode] / air.sound_speed);
        const double moved_rad = std::abs(wavenumbers[mode] - before) * meshes.span_m();
        if (moved_rad * (1 + 20 * std::min(1.0, std::abs(load.added_mass[mode]))) > 0.1)
          moved.push_back(mode);
      }
      modes = moved;
    }
  }
  return pressures;
}

// The elements' error acts as a dipole of up to 0.3% of the force that the pressure would have if it
// all pushed one way. This is that dipole's loss factor.
double stray_loss_factor(const AirMeshes& meshes, const BoundarySpace& space,
                         const Eigen::VectorXcf& pressure, double wavenumber, const Air& air) {
  double force = 0;
  for (const SourcePoint& point : space.midpoints()) {
    for (const int node : point.nodes)
      force += node < pressure.size() ? point.area_m2 / 2 * std::abs(pressure[node]) : 0;
  }
  return air.density * wavenumber * std::pow(0.003 * force * std::min(wavenumber, 2 / meshes.span_m()), 2) /
         (12 * pi);
}

// The power comes from the far field, where it is never negative and stays accurate for a poor radiator.
void add_far_field(const AirMeshes& meshes, std::size_t mode, const Eigen::VectorXcf& pressure,
                   const Air& air, AirLoad& load) {
  const AirMesh& mesh = meshes.all()[meshes.for_mode(mode)];
  const double wavenumber = 2 * pi * load.frequency_hz[mode] / air.sound_speed;
  // Narrow beams need more directions than the directivity keeps.
  const int rings =
      (kSpherePolars - 1) * (1 + static_cast<int>(wavenumber * meshes.span_with_image_m() / 40));
  const int columns = kSphereAzimuths * (1 + static_cast<int>(wavenumber * meshes.span_m() / 30));
  const int last_ring = air.floor_z_m ? rings / 2 : rings;
  std::vector<Vec3> directions;
  for (int ring = 0; ring <= last_ring; ++ring) {
    for (int column = 0; column < columns; ++column) {
      const Vec2 around = rotate({std::sin(pi * ring / rings), 0}, 2 * pi * column / columns);
      directions.push_back({around.x, around.y, std::cos(pi * ring / rings)});
    }
  }
  const std::vector<std::complex<double>> field =
      mesh.space.far_field(directions, wavenumber, pressure, mesh.motion.nodal.col(static_cast<Index>(mode)));
  const double mass = air.loading ? loaded_mass(load.added_mass[mode]) : 1;
  std::complex<float>* kept = &load.directivity[mode * kSpherePolars * kSphereAzimuths];
  double power = 0;
  for (int ring = 0; ring <= last_ring; ++ring) {
    const double weight =
        (air.floor_z_m && ring == last_ring ? 0.5 : 1) * ring_solid_angle(ring, rings) / columns;
    for (int column = 0; column < columns; ++column) {
      const std::complex<double> value = field[ring * columns + column];
      power += weight * std::norm(value);
      if (ring * (kSpherePolars - 1) % rings == 0 && column * kSphereAzimuths % columns == 0)
        *kept++ = std::complex<float>(air.density / std::sqrt(mass) * value);
    }
  }
  if (meshes.square(mode) > 0) load.efficiency[mode] = wavenumber * wavenumber * power / meshes.square(mode);
  load.loss_factor[mode] = air.density * wavenumber * power / mass;
}

}  // namespace

ModeSounds mode_sounds(const AirMeshes& meshes, const std::vector<double>& vacuum_hz,
                       const std::optional<std::vector<Vec3>>& listeners_m, const Air& air,
                       const Workers& workers) {
  ModeSounds sounds{load_on_sphere(vacuum_hz.size()), {}, {}, std::vector<int>(vacuum_hz.size())};
  AirLoad& load = sounds.load;
  load.frequency_hz = vacuum_hz;
  for (const double hz : vacuum_hz) sounds.shares.push_back(meshes.crossover().share(hz));
  const std::vector<Eigen::VectorXcf> pressures = load_modes(meshes, vacuum_hz, air, workers, load);
  if (!listeners_m) return sounds;
  const Index listeners = std::ssize(*listeners_m);
  sounds.heard.resize(vacuum_hz.size() * listeners);
  workers.share("radiated power and directivity", vacuum_hz.size(), [&](std::size_t mode) {
    if (pressures[mode].size() == 0) return;
    add_far_field(meshes, mode, pressures[mode], air, load);
    const AirMesh& mesh = meshes.all()[meshes.for_mode(mode)];
    const double wavenumber = 2 * pi * load.frequency_hz[mode] / air.sound_speed;
    sounds.is_faint[mode] =
        load.loss_factor[mode] < stray_loss_factor(meshes, mesh.space, pressures[mode], wavenumber, air) ? 1
                                                                                                         : 0;
    const PointWeights weights = mesh.space.weights_at(*listeners_m, wavenumber);
    for (Index i = 0; i < listeners; ++i) {
      const std::complex<double> heard =
          weights.of_pressure.col(i).cwiseProduct(pressures[mode]).sum() +
          weights.of_motion.col(i).cwiseProduct(mesh.motion.nodal.col(static_cast<Index>(mode))).sum();
      sounds.heard[mode * listeners + i] = air.density * heard;
    }
  });
  workers.gather(load.efficiency, load.loss_factor, load.directivity, sounds.heard, sounds.is_faint);
  return sounds;
}

}  // namespace chladni
