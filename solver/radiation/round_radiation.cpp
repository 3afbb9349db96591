#include "solver/radiation/round_radiation.hpp"

#include <algorithm>

#include "solver/radiation/exterior.hpp"
#include "solver/radiation/sound_field.hpp"

namespace chladni {
namespace {

using Complex = std::complex<double>;

// A body that is more radians across than this radiates as a plane wave does, and has no directivity.
constexpr double kMostRadians = 700;

struct Outcome {
  std::array<double, 3> figures{};  // Efficiency, loss factor and added mass.
  std::vector<Complex> directivity;
  std::vector<Complex> at_listeners;
};

Outcome radiate(const CircumferentialModes& modes, std::size_t index, const Air& air,
                const Polyline& listeners, std::size_t angles) {
  const CircumferentialMode& mode = modes.all[index];
  const double omega = 2 * pi * mode.frequency_hz;
  const double k = omega / air.sound_speed;
  const double impedance = air.density * air.sound_speed;
  const std::vector<double> weights = sample_weights(modes.meridian);
  double mean_square = 0;
  for (std::size_t i = 0; i < modes.exposed * Meridian::kSamples; ++i)
    mean_square += turn_weight(mode.harmonic) * weights[i] * std::pow(mode.normal[i], 2);
  if (k * span_m(modes.meridian) > kMostRadians) return {{1, impedance * mean_square / omega, 0}, {}, {}};

  const bool rayleigh = air.rayleigh || mode.frequency_hz > boundary_element_limit_hz(modes, air);
  const BoundaryMesh mesh = mesh_for(modes, air, mode.frequency_hz);
  const MatrixXd motion = mesh.project(normal_columns(modes, {index}));
  Eigen::VectorXcd pressure;
  if (!rayleigh) pressure = Exterior(mesh, k, {mode.harmonic, 1}).pressure(mode.harmonic, motion);
  Outcome outcome;
  const auto [low, high] = modes.meridian.ends_m();
  outcome.directivity = far_field(mesh, k, mode.harmonic, pressure, motion, (low + high) / 2, angles);
  const double step = pi / static_cast<double>(angles - 1);
  double power = 0;
  for (std::size_t i = 0; i < angles; ++i) {
    outcome.directivity[i] *= air.density;
    power += turn_weight(mode.harmonic) * step * std::sin(step * static_cast<double>(i)) *
             std::norm(outcome.directivity[i]);
  }
  const double loss_factor = omega * power / impedance;
  outcome.figures = {
      mean_square > 0 ? loss_factor * omega / (impedance * mean_square) : 0, loss_factor,
      rayleigh ? 0
               : air.density * turn_weight(mode.harmonic) * mesh.weigh(motion).col(0).dot(pressure.real())};
  for (const Vec2 listener : listeners) {
    const FieldWeights field = field_weights(mesh, k, {mode.harmonic, 1}, listener, rayleigh);
    Complex sum;
    for (Index i = 0; i < mesh.values(); ++i)
      sum += field.of_acceleration(i) * motion(i) + (rayleigh ? 0 : field.of_pressure(i) * pressure[i]);
    outcome.at_listeners.push_back(air.density * sum);
  }
  return outcome;
}

}  // namespace

double boundary_element_limit_hz(const CircumferentialModes& modes, const Air& air) {
  constexpr double kMostWavesAlong = 80;
  constexpr double kMostWavesAround = 120;
  double length_m = 0;
  for (std::size_t i = 0; i < modes.exposed; ++i)
    length_m += norm(end_of(modes.meridian.pieces[i]) - start_of(modes.meridian.pieces[i]));
  return air.sound_speed *
         std::min(kMostWavesAlong / length_m, kMostWavesAround / (2 * pi * modes.meridian.radius_m()));
}

BoundaryMesh mesh_for(const CircumferentialModes& modes, const Air& air, double frequency_hz) {
  const double share = std::min(1.0, frequency_hz / modes.top_hz);
  return {modes.meridian, modes.exposed,
          std::max(2 * pi * frequency_hz / air.sound_speed, 0.8 * modes.wavenumber_m * std::sqrt(share))};
}

MatrixXd normal_columns(const CircumferentialModes& modes, const std::vector<std::size_t>& chosen) {
  MatrixXd columns(modes.meridian.samples(), chosen.size());
  for (Index i = 0; i < columns.cols(); ++i) std::ranges::copy(modes.all[chosen[i]].normal, &columns(0, i));
  return columns;
}

OwnRadiation radiate_modes(const CircumferentialModes& modes, const Air& air, const Polyline& listeners,
                           const Workers& workers) {
  const std::size_t count = modes.all.size();
  // Close enough for straight lines between them.
  const double radians = 2 * pi * modes.all.back().frequency_hz / air.sound_speed * span_m(modes.meridian);
  const std::size_t angles =
      1 + 90 * static_cast<std::size_t>(std::ceil(2.5 * std::min(radians, kMostRadians) / 90));
  OwnRadiation own{{}, angles, std::vector<Complex>(count * listeners.size())};
  std::vector<std::array<double, 3>> figures(count);
  std::vector<std::complex<float>> directivity(count * angles);
  workers.share("radiating each mode", count, [&](std::size_t task) {
    const std::size_t index = count - 1 - task;
    if (modes.all[index].frequency_hz == 0) return;
    const Outcome outcome = radiate(modes, index, air, listeners, angles);
    figures[index] = outcome.figures;
    std::ranges::transform(outcome.directivity, &directivity[index * angles],
                           [](Complex value) { return std::complex<float>(value); });
    std::ranges::copy(outcome.at_listeners, own.at_listeners.data() + index * listeners.size());
  });
  workers.gather(figures, directivity, own.at_listeners);
  for (std::size_t i = 0; i < count; ++i) {
    const std::complex<float>* first = &directivity[i * angles];
    own.modes.push_back({figures[i][0], figures[i][1], figures[i][2], {first, first + angles}, {}});
  }
  return own;
}

}  // namespace chladni
