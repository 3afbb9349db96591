#include "solver/drum/solve_drum.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/reject.hpp"
#include "solver/eigen/dense.hpp"
#include "solver/radiation/exterior.hpp"
#include "solver/radiation/round_radiation.hpp"
#include "solver/revolved/solve_solid.hpp"

namespace chladni {
namespace {

// The shell's and the air's own modes are taken this far above the band.
constexpr double kHeadroom = 1.5;
constexpr double kMostModes = 5000;

// Weyl's law for the heads, and for the air.
double estimate_count(const Drum& drum, const Air& air, double frequency_hz) {
  double count = 0;
  for (std::size_t end = 0; end < drum.heads.size(); ++end) {
    const double radians = head_wavenumber(drum.heads[end], air, frequency_hz) * drum.rim(end).x;
    count += std::max(0.0, radians * radians / 4 - radians / 2);
  }
  const Box box = bounding_box(drum.wall);
  const double volume_m3 = pi * box.high.x * signed_area(drum.cavity());
  return count + (air.loading ? 4 * pi / 3 * volume_m3 * std::pow(frequency_hz / air.sound_speed, 3) : 0);
}

// The air's mass changes over a unit of k R, and more slowly once that is large.
std::vector<double> frequency_grid(const CircumferentialModes& modes, const Air& air) {
  const double step_hz = 0.12 * air.sound_speed / (2 * pi * modes.meridian.radius_m());
  std::vector<double> grid{0};
  while (air.loading && grid.back() < modes.top_hz)
    grid.push_back(grid.back() + std::max(step_hz, 0.1 * grid.back()));
  if (grid.size() == 1) grid.emplace_back();
  grid.back() = modes.top_hz;
  return grid;
}

// Near a resonance of the air in a waist, the mass can turn negative, which no real mode can carry.
MatrixXd positive_part(const MatrixXd& matrix) {
  const Eigenpairs pairs = symmetric_eigenpairs(matrix + matrix.transpose());
  const MatrixXd root = pairs.vectors * (pairs.values.cwiseMax(0) / 2).cwiseSqrt().asDiagonal();
  return root * root.transpose();
}

std::vector<OuterMass> outer_masses(const CircumferentialModes& modes, const std::vector<Motions>& motions,
                                    const Air& air, double lowest_hz, const Workers& workers) {
  const std::vector<double> grid = frequency_grid(modes, air);
  const std::size_t steps = air.loading ? grid.size() : 0;
  std::vector<OuterMass> masses(motions.size(), {grid, std::vector<MatrixXd>(steps)});
  workers.for_each("loading the heads with air", steps, [&](std::size_t task) {
    const std::size_t step = steps - 1 - task;
    const BoundaryMesh mesh = mesh_for(modes, air, std::max(1.3 * grid[step], 4 * lowest_hz));
    const Exterior exterior(mesh, 2 * pi * grid[step] / air.sound_speed,
                            {0, static_cast<int>(motions.size())});
    for (std::size_t m = 0; m < motions.size(); ++m) {
      const MatrixXd motion = mesh.project(motions[m].normal);
      const MatrixXd pressure = exterior.pressure(static_cast<int>(m), motion).real();
      masses[m].mass[step] = air.density * positive_part(mesh.weigh(motion).transpose() * pressure);
    }
  });
  return masses;
}

std::vector<std::string> list_caveats(const Drum& drum) {
  // About 8 cents, the default accuracy of other bodies.
  constexpr double kAudibleShare = 0.0046;
  std::vector<std::string> caveats{"A drum's modes are not counted, and have no estimate of their error."};
  for (std::size_t end = 0; end < drum.heads.size(); ++end) {
    // A clamp holds a boundary layer of the width sqrt(D / T) still, and so makes the head that much smaller.
    const double share =
        std::sqrt(bending_stiffness(drum.heads[end]) / drum.heads[end].tension_n_m) / drum.rim(end).x;
    if (share < kAudibleShare) continue;
    caveats.push_back(
        fmt::format("The {} head is taken as hinged at its rim. Clamped there, its low modes would be about "
                    "{:.1f}% higher.",
                    end == 0 ? "top" : "bottom", 100 * share));
  }
  return caveats;
}

CircumferentialModes solve_below(const Drum& drum, const ModeRequest& request, const Air& air, double top_hz,
                                 const Workers& workers) {
  if (!(estimate_count(drum, air, top_hz) <= kMostModes))
    reject("{} asks for about {:.0f} modes, where a drum's limit is {}", request.origin,
           estimate_count(drum, air, top_hz), kMostModes);
  CircumferentialModes shell;
  if (drum.shell)
    shell = solve_solid(*drum.shell, {request.origin, std::nullopt, kHeadroom * top_hz, 30}, workers);
  const DrumBasis basis(drum, shell, air, top_hz);
  CircumferentialModes modes;
  modes.meridian = basis.meridian();
  modes.exposed = modes.meridian.pieces.size();
  modes.wavenumber_m = std::max(basis.wavenumber(), shell.wavenumber_m);
  modes.top_hz = top_hz;
  std::vector<Motions> motions(basis.harmonics());
  workers.for_each("", motions.size(),
                   [&](std::size_t m) { motions[m] = basis.motions(static_cast<int>(m)); });
  const double lowest_hz = std::sqrt(motions[0].all[0].stiffness / motions[0].mass(0, 0)) / (2 * pi);
  const std::vector<OuterMass> outer = outer_masses(modes, motions, air, lowest_hz, workers);
  std::optional<Cavity> cavity;
  if (air.loading) cavity.emplace(drum, modes.meridian, modes.wavenumber_m);

  std::vector<std::vector<CircumferentialMode>> found(motions.size());
  workers.for_each("solving harmonics", motions.size(), [&](std::size_t m) {
    const int harmonic = static_cast<int>(m);
    const double k = std::max(kHeadroom * 2 * pi * top_hz / air.sound_speed, 1 / drum.rim(0).x);
    const CavityResponse inner = cavity ? cavity->respond(harmonic, motions[m].normal, k) : CavityResponse{};
    found[m] = loaded_modes(harmonic, motions[m], inner, outer[m], air, drum.heads.size(), lowest_hz);
  });
  for (std::vector<CircumferentialMode>& some : found) std::ranges::move(some, std::back_inserter(modes.all));
  std::ranges::stable_sort(modes.all, {}, &CircumferentialMode::frequency_hz);
  modes.caveats = list_caveats(drum);
  return modes;
}

}  // namespace

CircumferentialModes solve_drum(const Drum& drum, const ModeRequest& request, const Air& air,
                                const Workers& workers) {
  const double ceiling_hz = request.up_to_hz.value_or(HUGE_VAL);
  if (!request.count) return solve_below(drum, request, air, ceiling_hz, workers);
  double top_hz = 1;
  while (estimate_count(drum, air, top_hz) < 1.03 * *request.count + 5) top_hz *= 1.01;
  for (;; top_hz *= 1.2) {
    CircumferentialModes modes = solve_below(drum, request, air, std::min(top_hz, ceiling_hz), workers);
    if (std::cmp_greater_equal(modes.elastic_count(), *request.count) || top_hz >= ceiling_hz) return modes;
  }
}

}  // namespace chladni
