#include "solver/radiation/round_radiation.hpp"

#include <algorithm>
#include <optional>

#include "chladni/database.hpp"
#include "model/reject.hpp"
#include "solver/eigen/dense.hpp"
#include "solver/radiation/air_load.hpp"
#include "solver/radiation/exterior.hpp"
#include "solver/radiation/sound_field.hpp"

namespace chladni {
namespace {

using Complex = std::complex<double>;
constexpr double kRateHz = RayleighKernels::kRateHz;

// The band is flat, and then fades along an error function, whose ringing in time is a short Gaussian.
struct Band {
  double flat_hz = 0;
  double fade_hz = 0;
  Index taps = 0;

  [[nodiscard]] double ringing_s() const { return 3.6 / fade_hz; }
  [[nodiscard]] double step_hz() const { return kRateHz / static_cast<double>(taps); }
  [[nodiscard]] Index steps() const { return 1 + static_cast<Index>((flat_hz + fade_hz) / step_hz()); }
  [[nodiscard]] double gain(double frequency_hz) const {
    return std::erfc(4.6 * ((frequency_hz - flat_hz) / fade_hz - 0.5)) / 2;
  }
};

Band choose_band(const CircumferentialModes& modes, const Air& air) {
  const double crossing_s = span_m(modes.meridian) / air.sound_speed;
  Band band;
  band.flat_hz = std::min({std::max(1.06 * modes.all.back().frequency_hz, 5 / crossing_s),
                           boundary_element_limit_hz(modes, air), kHighestRadiatedHz});
  band.fade_hz = std::max({0.15 * band.flat_hz, 2.5 / crossing_s, 40.0});
  band.fade_hz = std::min(band.fade_hz, kRateHz / 2 - 1.1 * band.flat_hz);
  // Sound lingers in a hollow, and leaves a convex body at once.
  double inward_m = 0;
  for (std::size_t i = 0; i < modes.exposed; ++i)
    inward_m += std::max(0.0, modes.meridian.pieces[i].from_z - modes.meridian.pieces[i].to_z);
  const double crossings = air.rayleigh ? 1.2 : inward_m > 0.05 * span_m(modes.meridian) ? 6 : 3.5;
  band.taps =
      static_cast<Index>(std::ceil(kRateHz * std::min(0.9, 2 * band.ringing_s() + crossings * crossing_s)));
  return band;
}

// [mode][listener] at one frequency.
void sweep_at(const CircumferentialModes& modes, const Air& air, const Polyline& listeners,
              double frequency_hz, double mesh_hz, Complex* out) {
  std::map<int, std::vector<std::size_t>> by_harmonic;
  const double k = 2 * pi * frequency_hz / air.sound_speed;
  // A harmonic with many more waves around the body than the air has makes no sound, but for very near.
  double nearest_m = HUGE_VAL;
  for (const Vec2 listener : listeners)
    nearest_m = std::min(nearest_m, modes.meridian.locate(listener.x, listener.y).distance_m);
  const double radius_m = modes.meridian.radius_m();
  const double audible = 1.3 * k * radius_m + 3 + 7 / std::log1p(nearest_m / radius_m);
  for (std::size_t i = 0; i < modes.all.size(); ++i) {
    if (modes.all[i].harmonic <= audible) by_harmonic[modes.all[i].harmonic].push_back(i);
  }
  if (by_harmonic.empty()) return;
  const HarmonicRange range{by_harmonic.begin()->first,
                            by_harmonic.rbegin()->first - by_harmonic.begin()->first + 1};
  const BoundaryMesh mesh = mesh_for(modes, air, mesh_hz);
  std::optional<Exterior> exterior;
  if (!air.rayleigh) exterior.emplace(mesh, k, range);
  std::vector<FieldWeights> fields;
  for (const Vec2 listener : listeners)
    fields.push_back(field_weights(mesh, k, range, listener, air.rayleigh));
  for (const auto& [harmonic, chosen] : by_harmonic) {
    const MatrixXd motion = mesh.project(normal_columns(modes, chosen));
    const Eigen::MatrixXcd pressure = exterior ? exterior->pressure(harmonic, motion)
                                               : Eigen::MatrixXcd::Zero(motion.rows(), motion.cols());
    for (std::size_t place = 0; place < chosen.size() * listeners.size(); ++place) {
      const FieldWeights& field = fields[place % listeners.size()];
      const Index column = static_cast<Index>(place / listeners.size());
      Complex sum;
      for (Index i = 0; i < motion.rows(); ++i) {
        sum += field.of_acceleration(harmonic - range.first, i) * motion(i, column) +
               field.of_pressure(harmonic - range.first, i) * pressure(i, column);
      }
      out[chosen[column] * listeners.size() + place % listeners.size()] = air.density * sum;
    }
  }
}

// A hollow can ring for longer than a kernel lasts. A windowed tone makes up the difference where it matters
// most, at the mode's own frequency.
void match_at(double frequency_hz, Complex wanted, std::span<double> kernel) {
  const double taps = static_cast<double>(kernel.size());
  if (frequency_hz * taps < 1.5 * kRateHz || frequency_hz > kHighestRadiatedHz || wanted == 0.0) return;
  const Complex step = std::polar(1.0, -2 * pi * frequency_hz / kRateHz);
  std::vector<Complex> tone;
  Complex phase = 1;
  Complex image;
  double window_sum = 0;
  for (const double tap : kernel) {
    const double x = (static_cast<double>(tone.size()) + 0.5) / taps;
    const double window = std::pow(x * (1 - x), 2);
    wanted -= tap * phase;
    tone.push_back(window * std::conj(phase));
    window_sum += window;
    image += window * phase * phase;
    phase *= step;
  }
  const Complex amount =
      2.0 * (window_sum * wanted - image * std::conj(wanted)) / (window_sum * window_sum - std::norm(image));
  for (std::size_t i = 0; i < kernel.size(); ++i) kernel[i] += (amount * tone[i]).real();
}

// [tap][2 * step]: the inverse Fourier transform of real and imaginary parts.
MatrixXd synthesis_matrix(const Band& band) {
  MatrixXd matrix(band.taps, 2 * band.steps());
  for (Index step = 0; step < band.steps(); ++step) {
    const double gain = (step == 0 ? 1 : 2) * band.gain(band.step_hz() * static_cast<double>(step)) /
                        static_cast<double>(band.taps);
    const Complex turn = std::polar(1.0, 2 * pi * static_cast<double>(step) / static_cast<double>(band.taps));
    Complex value = gain;
    for (Index tap = 0; tap < band.taps; ++tap, value *= turn) {
      matrix(tap, 2 * step) = value.real();
      matrix(tap, 2 * step + 1) = -value.imag();
    }
  }
  return matrix;
}

}  // namespace

KernelTimes add_kernels(const CircumferentialModes& modes, const Air& air, const Polyline& listeners,
                        const ModeRequest& request, const Workers& workers, OwnRadiation& own) {
  const Band band = choose_band(modes, air);
  const std::size_t places = modes.all.size() * listeners.size();
  if (const double bytes = 24.0 * static_cast<double>(places) * static_cast<double>(band.taps);
      bytes > usable_memory_bytes()) {
    reject("{} needs {:.1f} GB for the radiation; ask for fewer modes or fewer listeners", request.origin,
           bytes / 1e9);
  }
  std::vector<Complex> spectra(band.steps() * places);
  workers.share("radiating to the listeners", band.steps(), [&](std::size_t task) {
    const std::size_t step = band.steps() - 1 - task;
    const double frequency_hz = band.step_hz() * static_cast<double>(step);
    sweep_at(modes, air, listeners, frequency_hz, std::min(frequency_hz, band.flat_hz),
             &spectra[step * places]);
  });
  workers.gather(spectra);

  KernelTimes times{static_cast<std::size_t>(band.taps), {}, band.flat_hz};
  for (const Vec2 listener : listeners) {
    const double arrival_s = modes.meridian.locate(listener.x, listener.y).distance_m / air.sound_speed;
    times.delay_s.push_back(std::floor((arrival_s - band.ringing_s()) * kRateHz) / kRateHz);
  }
  const MatrixXd synthesis = synthesis_matrix(band);
  workers.for_each("", modes.all.size(), [&](std::size_t mode) {
    const double own_hz = modes.all[mode].frequency_hz;
    MatrixXd parts(synthesis.cols(), listeners.size());
    for (Index i = 0; i < parts.size() / 2; ++i) {
      const Index step = i % band.steps();
      const Index listener = i / band.steps();
      const Complex early =
          spectra[step * places + mode * listeners.size() + listener] *
          std::polar(1.0, 2 * pi * band.step_hz() * static_cast<double>(step) * times.delay_s[listener]);
      parts(2 * i) = early.real();
      parts(2 * i + 1) = early.imag();
    }
    MatrixXd kernels(band.taps, parts.cols());
    multiply(synthesis, parts, 0, kernels);
    for (Index listener = 0; listener < kernels.cols(); ++listener) {
      match_at(own_hz,
               own.at_listeners[mode * listeners.size() + listener] *
                   std::polar(1.0, 2 * pi * own_hz * times.delay_s[listener]),
               {&kernels(0, listener), times.taps});
    }
    own.modes[mode].kernel.assign(kernels.data(), kernels.data() + kernels.size());
  });
  return times;
}

}  // namespace chladni
