#include "solver/solid/solid_sizing.hpp"

#include <functional>

#include "solver/solid/hierarchic_shapes.hpp"

namespace chladni {
namespace {

// The argument at which a rising function reaches a value.
double reach(const std::function<double(double)>& rising, double value) {
  double exponent = 0;
  for (int i = 0; i < 30; ++i) exponent += std::ldexp(rising(std::exp2(exponent)) < value ? 20 : -20, -i);
  return std::exp2(exponent);
}

// The slowest waves, in a wall as thick as the solid is on average.
struct WallWaves {
  double thickness_m = 0;
  double plate_speed = HUGE_VAL;
  double shear_speed = HUGE_VAL;

  explicit WallWaves(const SolidModel& solid) : thickness_m(2 * solid.volume_m3 / solid.area_m2) {
    for (const SolidPart& part : solid.parts) {
      const Solid& own = part.material.plies.front().solid;
      plate_speed = std::min(plate_speed, std::sqrt(std::sqrt(own.E_L * own.E_R) / own.density));
      shear_speed = std::min(shear_speed, std::sqrt(std::cbrt(own.G_LR * own.G_LT * own.G_RT) / own.density));
    }
  }

  // Bending and shear yield in series.
  [[nodiscard]] double frequency_hz(double wavenumber) const {
    const double bending = plate_speed * thickness_m / std::sqrt(12) * wavenumber * wavenumber;
    return 1 / (2 * pi * std::hypot(1 / bending, 1 / (shear_speed * wavenumber)));
  }
};

// How far a bending wave may turn over a quartic cell. Its error goes as the sixth power of that phase. A
// thin wall has a second error: its two faces have different triangles, so they follow the wave differently,
// by the fifth power. That strains the wall across, which is stiffer than bending it by the square of the
// phase over its thickness. The two factors were measured at 8 cents, on bars, plates and shells.
double phase_over_cell(double phase_over_wall, double cents) {
  return std::min(2.5 * std::pow(cents / 8, 1.0 / 6),
                  4 * std::pow(std::pow(phase_over_wall, 4) * cents / 8, 0.1));
}

double cell_matrix_bytes(int degree) { return sizeof(double) * std::pow(3 * shapes_up_to(degree), 2) / 2; }

// A thin wall has the fewest for each cell.
double least_unknowns(double cells, int degree) { return cells * degree * degree * (degree + 1) / 2; }

// All but the factors.
double plain_bytes(const SolidJob& job) {
  constexpr double kProgramBytes = 2.5e8;
  constexpr double kGeometryBytes = 6000;
  constexpr double kWithMass = 1.5;  // The mass, and the terms that it is summed from.
  const double slices_at_once = std::clamp(job.modes / 100, 1.0, 1.0 * job.threads);
  const double in_slice = std::min(job.modes, 110.0);
  const double vectors = (6 * in_slice + 150) * least_unknowns(job.cells, job.degree) +
                         2 * in_slice * least_unknowns(job.cells, job.degree + 1);
  return kProgramBytes +
         job.cells * (kGeometryBytes +
                      kWithMass * (cell_matrix_bytes(job.degree) + cell_matrix_bytes(job.degree + 1))) +
         sizeof(double) * slices_at_once * vectors +
         sizeof(float) * job.modes * least_unknowns(job.cells, job.degree);
}

}  // namespace

SolidForecast forecast_solid(const SolidModel& solid, const ModeRequest& request) {
  const WallWaves waves(solid);
  const double length_m = distance(solid.low_m, solid.high_m);
  const auto modes_below = [&](double wavenumber) {
    const double in_block = 2 * pi * waves.frequency_hz(wavenumber) / waves.shear_speed;
    return length_m * wavenumber / pi + solid.area_m2 / 2 * wavenumber * wavenumber / (4 * pi) +
           solid.volume_m3 * std::pow(in_block, 3) / (3 * pi * pi);
  };
  // A free body's count starts with its rigid modes.
  constexpr double kHeadStart = 6;
  double wavenumber = request.count ? reach(modes_below, *request.count + kHeadStart) : HUGE_VAL;
  SolidForecast forecast{.top_hz = waves.frequency_hz(wavenumber)};
  if (request.up_to_hz && (!request.count || *request.up_to_hz < forecast.top_hz)) {
    forecast.top_hz = *request.up_to_hz;
    wavenumber = reach([&](double own) { return waves.frequency_hz(own); }, forecast.top_hz);
  }
  forecast.modes = std::max(1.0, modes_below(wavenumber));

  const double cents = request.accuracy_cents.value_or(ModeRequest::default_accuracy_cents(forecast.modes));
  forecast.cell_m =
      std::min(length_m / 4, phase_over_cell(wavenumber * waves.thickness_m, cents) / wavenumber);
  // In a wall, three for each triangle of one face.
  forecast.cells = std::max(5 * solid.volume_m3 / std::pow(forecast.cell_m, 3),
                            3.5 * solid.area_m2 / std::pow(forecast.cell_m, 2));
  return forecast;
}

double least_memory_bytes(const SolidJob& job) {
  return plain_bytes(job) + job.cells * cell_matrix_bytes(job.degree + 1);
}

double solid_memory_bytes(const SolidJob& job, const Dissection& fronts) {
  constexpr double kOpenFronts = 4;  // Of the largest size, with the products that eliminate one.
  double entries = 0;
  double largest = 0;
  for (const Front& front : fronts) {
    entries += static_cast<double>(front.pivots * front.unknowns.size());
    largest = std::max(largest, static_cast<double>(front.unknowns.size()));
  }
  // A front's size goes as the square of the degree.
  const double own_share = std::pow(job.degree / (job.degree + 1.0), 4);
  const double slices_at_once = std::clamp(job.modes / 100, 1.0, 1.0 * job.threads);
  return plain_bytes(job) + sizeof(double) * (entries * (1 + slices_at_once * own_share) +
                                              job.threads * kOpenFronts * largest * largest);
}

}  // namespace chladni
