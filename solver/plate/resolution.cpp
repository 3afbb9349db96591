#include "solver/plate/solve_modes.hpp"

#include <algorithm>

#include "solver/plate/layers.hpp"

namespace chladni {
namespace {

constexpr int kDirections = 18;

Vec2 direction_number(int index) {
  return {std::cos(pi * index / kDirections), std::sin(pi * index / kDirections)};
}

double shear_stiffness(const Section& section, Vec2 direction) {
  const Eigen::Vector2d along(direction.x, direction.y);
  return along.dot(section.stiffness.block<2, 2>(kShear, kShear) * along);
}

double bending_stiffness(const Section& section, const Eigen::Vector3d& curvature) {
  return curvature.dot(section.stiffness.block<3, 3>(kCurvature, kCurvature) * curvature);
}

// Bending and shear in series: 1 / (m w^2) = 1 / (D k^4) + 1 / (S k^2).
double wavenumber(const Section& section, Vec2 n, double frequency_hz) {
  const double load = section.inertia(0, 0) * std::pow(2 * pi * frequency_hz, 2);
  const double half = load / (2 * shear_stiffness(section, n));
  const double bending = bending_stiffness(section, {n.x * n.x, n.y * n.y, 2 * n.x * n.y});
  return std::sqrt(half + std::sqrt(half * half + load / bending));
}

// The twisting moment falls to zero at a free edge over sqrt(D_twist / S).
double boundary_layer_m(const Section& section) {
  double widest = 0;
  for (int i = 0; i < kDirections; ++i) {
    const Vec2 t = direction_number(i);
    const double twist = bending_stiffness(section, {-t.x * t.y, t.x * t.y, t.x * t.x - t.y * t.y});
    widest = std::max(widest, std::sqrt(twist / shear_stiffness(section, t)));
  }
  return widest;
}

double outline_length_m(const Plate& plate) {
  double length = 0;
  for (const Loop& loop : plate.loops) length += perimeter(loop.points);
  return length;
}

}  // namespace

double shortest_wavelength_m(const Plate& plate, double frequency_hz) {
  const Section section = panel_section(plate, plate.thickness.thinnest_m());
  double largest = 0;
  for (int i = 0; i < kDirections; ++i)
    largest = std::max(largest, wavenumber(section, direction_number(i), frequency_hz));
  return 2 * pi / largest;
}

double estimate_mode_count(const Plate& plate, double frequency_hz) {
  const Section section =
      panel_section(plate, (plate.thickness.thinnest_m() + plate.thickness.thickest_m()) / 2);
  double mean_square = 0;
  for (int i = 0; i < kDirections; ++i) {
    mean_square += std::pow(wavenumber(section, direction_number(i), frequency_hz), 2) / kDirections;
  }
  // Weyl's law: the area, and a term for each edge that depends on how it is held.
  double rim = 0;
  for (const Loop& loop : plate.loops) {
    for (std::size_t i = 0; i < loop.points.size(); ++i) {
      const EdgeKind kind = loop.edges[i].kind;
      const double weight = kind == EdgeKind::kFree ? 1.7 : (kind == EdgeKind::kClamped ? -1.7 : -1.0);
      rim += weight * norm(loop.points[(i + 1) % loop.points.size()] - loop.points[i]);
    }
  }
  return std::max(0.0, (plate.area_m2() * mean_square + rim * std::sqrt(mean_square)) / (4 * pi));
}

double estimate_frequency_hz(const Plate& plate, int count) {
  constexpr double kStiffeningByBars = 1.35;
  double frequency_hz = 1e-4;
  while (estimate_mode_count(plate, frequency_hz) < 1.04 * count + 4) frequency_hz *= 1.02;
  return plate.bars.empty() ? frequency_hz : kStiffeningByBars * frequency_hz;
}

Resolution choose_resolution(const Plate& plate, double top_hz, std::optional<double> accuracy_cents) {
  // Bars force small cells, and their edges limit the order of convergence, so a lower degree serves them
  // better.
  const bool barred = !plate.bars.empty();
  // A narrow strip needs no more cells along it for being narrow.
  const double breadth_m =
      std::max(4 * plate.area_m2() / outline_length_m(plate), 0.8 * std::sqrt(plate.area_m2()));
  const double cell_m = std::min({shortest_wavelength_m(plate, top_hz) / (barred ? 1.3 : 1.5),
                                  breadth_m / (barred ? 12 : 5), 1.5 * plate.thickness.detail_m()});
  // Those sizes suit the default accuracy, on a bare plate with room to spare.
  const double usual_cents = ModeRequest::default_accuracy_cents(estimate_mode_count(plate, top_hz));
  double fineness = usual_cents / accuracy_cents.value_or(usual_cents);
  if (!barred && fineness > 1) fineness = std::max(1.0, fineness / 4);
  const double gain_of_a_degree = barred ? 2.2 : 4;
  const int more_degrees =
      std::clamp(static_cast<int>(std::log(fineness) / std::log(gain_of_a_degree)), 0, 2);

  Resolution resolution;
  resolution.degree = (barred ? 3 : 4) + more_degrees;
  resolution.sizes.cell_m =
      cell_m / std::pow(std::clamp(fineness / std::pow(gain_of_a_degree, more_degrees), 0.1, 4.0), 0.2);
  resolution.sizes.corner_levels = 2 + more_degrees;
  // An unresolved boundary layer makes the plate stiffer by about its width over the wavelength.
  const double layer_m = boundary_layer_m(panel_section(plate, plate.thickness.thickest_m()));
  if (layer_m < cell_m / 6 && layer_m > 2.5e-4 * accuracy_cents.value_or(4) * cell_m)
    resolution.sizes.edge_layer_m = 4 * layer_m;
  return resolution;
}

Resolution refine(Resolution resolution, double excess) {
  constexpr int kHighestDegree = 7;
  const bool by_degree = resolution.degree < kHighestDegree;
  if (by_degree) ++resolution.degree;
  if (excess > 2 || !by_degree) {
    resolution.sizes.cell_m *= 0.75;
    ++resolution.sizes.corner_levels;
  }
  return resolution;
}

}  // namespace chladni
