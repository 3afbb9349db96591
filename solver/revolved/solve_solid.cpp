#include "solver/revolved/solve_solid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "model/reject.hpp"
#include "solver/revolved/harmonics.hpp"

namespace chladni {
namespace {

constexpr int kDegree = 4;

// Of the shortest wave in the wall, which bends or shears.
double wavenumber(const Revolved& body, double frequency_hz) {
  const double omega = 2 * pi * frequency_hz;
  const double speed = slowest_bar_speed(body);
  const double bending =
      std::sqrt(omega * std::sqrt(12.0) / (speed * 0.7 * wall_thickness_m(body.profile.points)));
  return std::hypot(bending, 1.7 * omega / speed);
}

double cell_size_m(const Revolved& body, double frequency_hz) {
  const Box box = bounding_box(body.profile.points);
  // A curved wall bends near its ends within the root of radius times thickness, whatever the frequency.
  const double edge_m = 1.5 * std::sqrt(box.high.x * wall_thickness_m(body.profile.points));
  return std::min(
      {box.diagonal() / 6, edge_m, frequency_hz > 0 ? 2.6 / wavenumber(body, frequency_hz) : HUGE_VAL});
}

// As many as a flat wall of that area and the solid's volume would have.
double estimate_count(const Revolved& body, double frequency_hz) {
  const double volume_m3 = mass_properties(body).mass_kg / body.material.density();
  const double k = wavenumber(body, frequency_hz);
  const double shear_k = 2 * pi * frequency_hz * 1.6 / slowest_bar_speed(body);
  return volume_m3 / wall_thickness_m(body.profile.points) * 0.7 * k * k / (4 * pi) +
         volume_m3 * std::pow(shear_k, 3) / (3 * pi * pi);
}

bool has_room(const Revolved& body, double cell_m, double frequency_hz) {
  const Polyline& points = body.profile.points;
  const double cells = 2 * signed_area(points) / (cell_m * cell_m) +
                       perimeter(points) / cell_m * static_cast<double>(body.material.plies.size());
  const double harmonics = body.harmonics.empty()
                               ? 4 + wavenumber(body, frequency_hz) * bounding_box(points).high.x
                               : static_cast<double>(body.harmonics.size());
  const double modes = body.harmonics.empty() ? estimate_count(body, frequency_hz) : 10 * cells;
  return modes <= 2 * ModeRequest::kMostModes &&
         cells * (3e5 + 4e4 * harmonics + 500 * modes) < usable_memory_bytes();
}

Mesh make_mesh(const Revolved& body, const ModeRequest& request, double cell_m, double top_hz) {
  if (!has_room(body, cell_m, top_hz))
    reject("{} reaches {:.3g} Hz, with more modes than the limit of {} or than fit in memory; ask for fewer",
           request.origin, top_hz, ModeRequest::kMostModes);
  return mesh_profile(body.profile, body.material.plies, cell_m);
}

double find_top_hz(const Revolved& body, const ModeRequest& request, const Workers& workers) {
  const double ceiling_hz = request.up_to_hz.value_or(HUGE_VAL);
  if (!request.count) return ceiling_hz;
  double top_hz = 0.01;
  while (estimate_count(body, top_hz) < *request.count && top_hz < ceiling_hz) top_hz *= 1.1;
  for (double cell_m = HUGE_VAL; cell_size_m(body, top_hz) < 0.75 * cell_m;) {
    cell_m = cell_size_m(body, top_hz);
    workers.report("counting modes");
    Harmonics harmonics(body, make_mesh(body, request, cell_m, top_hz), kDegree - 1, workers);
    // Far above what a mesh is sized for, its count means nothing.
    const double reach_hz = cell_size_m(body, 64 * top_hz) < cell_m / 2 ? 64 * top_hz : HUGE_VAL;
    top_hz = harmonics.bound_of_lowest(*request.count, top_hz, std::min(ceiling_hz, reach_hz));
  }
  return top_hz;
}

// Each mode's error is taken as the whole change from elements of one degree less.
void estimate_errors(const std::vector<CircumferentialMode>& rough, std::vector<CircumferentialMode>& modes) {
  constexpr double kUnmatchedCents = 100;
  std::vector<CircumferentialMode>::const_iterator match = rough.begin();
  for (CircumferentialMode& mode : modes) {
    while (match != rough.end() && match->harmonic < mode.harmonic) ++match;
    if (match == rough.end() || match->harmonic != mode.harmonic) {
      mode.error_cents = kUnmatchedCents;
      continue;
    }
    if (mode.frequency_hz > 0)
      mode.error_cents = 1200 * std::abs(std::log2(match->frequency_hz / mode.frequency_hz));
    ++match;
  }
}

CircumferentialModes solve_on(const Revolved& body, const Mesh& mesh, const ModeRequest& request,
                              double top_hz, const Workers& workers) {
  Harmonics harmonics(body, mesh, kDegree, workers);
  if (request.count)
    top_hz = harmonics.bound_of_lowest(*request.count, top_hz, request.up_to_hz.value_or(HUGE_VAL));
  CircumferentialModes modes = harmonics.solve_below(top_hz);
  estimate_errors(Harmonics(body, mesh, kDegree - 1, workers).solve_below(1.06 * top_hz).all, modes.all);
  std::ranges::stable_sort(modes.all, {}, &CircumferentialMode::frequency_hz);
  const SolidBoundary boundary(mesh, harmonics.space());
  double loss_factor = 0;
  for (const Ply& ply : body.material.plies) loss_factor += ply.share * ply.solid.loss_factor;
  for (CircumferentialMode& mode : modes.all) {
    mode.normal = boundary.normal_part(mode.displacement);
    if (mode.frequency_hz > 0) mode.loss_factor = loss_factor;
  }
  modes.meridian = boundary.meridian();
  modes.exposed = boundary.exposed();
  modes.wavenumber_m = wavenumber(body, top_hz);
  modes.section = harmonics.space().surface();
  modes.unknowns = 3 * modes.section.nodes.size();
  add_removal(body, mesh, modes);
  return modes;
}

double excess(const CircumferentialModes& modes, const ModeRequest& request) {
  std::vector<double> errors;
  for (const CircumferentialMode& mode : modes.all) {
    if (mode.frequency_hz > 0) errors.insert(errors.end(), mode.multiplicity(), mode.error_cents);
  }
  errors.resize(std::min<std::size_t>(errors.size(), request.count.value_or(ModeRequest::kMostModes)));
  return request.excess(errors);
}

// Each harmonic has been checked against its inertia. That counts the body only if nothing else is left out.
void certify(const Revolved& body, CircumferentialModes& modes) {
  if (!body.harmonics.empty())
    modes.caveats.push_back(fmt::format("Only the harmonics {} were solved, so all other modes are missing.",
                                        fmt::join(body.harmonics, ", ")));
  if (!body.masses.empty())
    modes.caveats.push_back(
        fmt::format("Added masses act to first order, which the errors leave out. Without them, the inertia "
                    "counts {} modes below {:.5g} Hz.",
                    modes.elastic_count(), modes.top_hz));
  if (!modes.caveats.empty()) return;
  modes.counted = modes.elastic_count();
  modes.counted_below_hz = modes.top_hz;
}

}  // namespace

CircumferentialModes solve_solid(const Revolved& body, const ModeRequest& request, const Workers& workers) {
  constexpr int kMostRefinements = 3;
  double top_hz = find_top_hz(body, request, workers);
  double cell_m = cell_size_m(body, top_hz);
  double before = HUGE_VAL;
  for (int round = 0;; ++round) {
    workers.report("meshing");
    CircumferentialModes modes =
        solve_on(body, make_mesh(body, request, cell_m, top_hz), request, top_hz, workers);
    top_hz = modes.top_hz;
    const double over = excess(modes, request);
    cell_m *= std::clamp(0.85 * std::pow(over, -1.0 / 3), 0.4, 0.75);
    const bool gaining = over < 0.8 * std::exchange(before, over);
    if (over <= 1 || !gaining || round == kMostRefinements || !has_room(body, cell_m, top_hz)) {
      name_partials(body, modes);
      certify(body, modes);
      return modes;
    }
    workers.report(fmt::format("refining, since an error is estimated at {:.2g} times the accuracy", over));
  }
}

}  // namespace chladni
