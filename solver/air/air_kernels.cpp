#include "solver/air/air_kernels.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "solver/boundary/burton_miller.hpp"

namespace chladni {
namespace {

constexpr double kTapRateHz = RayleighKernels::kRateHz;
// A sweep takes many factorisations, so it does without the finest mesh.
constexpr std::size_t kMostSweptMeshes = 3;

// [2 * frequency][tap]: the real and imaginary parts of the Fourier transform.
MatrixXd fourier_rows(const std::vector<double>& frequency_hz, Index taps) {
  MatrixXd rows(2 * std::ssize(frequency_hz), taps);
  for (Index i = 0; i < std::ssize(frequency_hz); ++i) {
    const std::complex<double> turn = std::polar(1.0, -2 * pi * frequency_hz[i] / kTapRateHz);
    std::complex<double> phase = 1;
    for (Index tap = 0; tap < taps; ++tap, phase *= turn) {
      rows(2 * i, tap) = phase.real();
      rows(2 * i + 1, tap) = phase.imag();
    }
  }
  return rows;
}

// The least-squares correction for samples of its spectrum. It is a sum of Gaussian pulses, which are short
// beside the crossover's period and have no sound far above it.
class CorrectionFit {
 public:
  CorrectionFit(const std::vector<double>& frequency_hz, Index taps, const Crossover& crossover,
                double span_hz)
      : transform_(fourier_rows(frequency_hz, taps)) {
    const double width = pulse_taps(crossover);
    const Index count =
        1 + static_cast<Index>((static_cast<double>(taps - 1) - 2 * kPulseReach * width) / (1.5 * width));
    MatrixXd pulses(taps, count);
    for (Index i = 0; i < count; ++i) {
      const double centre = width * (kPulseReach + 1.5 * static_cast<double>(i));
      pulses.col(i) =
          (-0.5 *
           ((Eigen::ArrayXd::LinSpaced(taps, 0, static_cast<double>(taps - 1)) - centre) / width).square())
              .exp();
      pulses.col(i) /= pulses.col(i).sum();
    }
    // In long waves a body's faces cancel each other, and what is left must still be right.
    VectorXd weights(transform_.rows());
    for (Index row = 0; row < weights.size(); ++row) {
      const double hz = frequency_hz[row / 2];
      weights[row] = (0.1 + 0.9 * crossover.share(hz)) * (1 + std::pow(span_hz / (hz + 0.1 * span_hz), 2));
    }
    const MatrixXd design = weights.asDiagonal() * (transform_ * pulses);
    MatrixXd normal = design.transpose() * design;
    normal.diagonal().array() += 1e-4 * static_cast<double>(weights.size());
    fit_ = pulses * normal.llt().solve(design.transpose() * weights.asDiagonal());
  }

  static constexpr double kPulseReach = 3;  // In widths.
  static double pulse_taps(const Crossover& crossover) { return 0.17 * kTapRateHz / crossover.to_hz; }

  [[nodiscard]] const MatrixXd& transform() const { return transform_; }
  [[nodiscard]] const MatrixXd& fit() const { return fit_; }  // [tap][2 * frequency]

 private:
  MatrixXd transform_;
  MatrixXd fit_;
};

// Closer than the kernel's length asks for, so that the fit holds between them, and closest in long waves.
// Those above the crossover only keep the correction silent there.
std::vector<double> fitted_frequencies(Index taps, const Crossover& crossover) {
  const double step_hz = kTapRateHz / static_cast<double>(taps) / 1.4;
  std::vector<double> frequency_hz{0, 0.2 * step_hz, 0.5 * step_hz};
  for (int i = 1; i * step_hz < std::min(2.5 * crossover.to_hz, kTapRateHz / 2); ++i)
    frequency_hz.push_back(i * step_hz);
  return frequency_hz;
}

// [frequency][listener][mode], up to the crossover's end.
std::vector<std::complex<float>> sweep(const AirMeshes& meshes, const std::vector<double>& frequency_hz,
                                       const std::vector<Vec3>& listeners_m, const Air& air,
                                       const Workers& workers) {
  const std::size_t finest = std::min(meshes.all().size(), kMostSweptMeshes) - 1;
  const std::size_t count =
      std::ranges::lower_bound(frequency_hz, kernel_crossover(meshes).to_hz) - frequency_hz.begin();
  const std::size_t places = listeners_m.size() * meshes.all().front().missed_square.size();
  std::vector<std::complex<float>> heard(count * places);
  workers_for(meshes.all()[finest], workers)
      .share("radiating to the listeners", count, [&](std::size_t task) {
        const std::size_t step = count - 1 - task;
        std::size_t level = 0;
        while (level < finest && frequency_hz[step] > meshes.all()[level].crossover.from_hz) ++level;
        const AirMesh& mesh = meshes.all()[level];
        const double wavenumber = 2 * pi * frequency_hz[step] / air.sound_speed;
        const Eigen::MatrixXcf found =
            static_cast<float>(air.density) *
            BurtonMiller(mesh.space, mesh.operators, wavenumber)
                .heard(mesh.space.weights_at(listeners_m, wavenumber), mesh.motion);
        std::copy_n(found.data(), places, &heard[step * places]);
      });
  workers.gather(heard);
  return heard;
}

// The least windowed tone that changes a kernel's spectrum by `change` at one frequency, whose rows are
// given.
VectorXd tone_for(const MatrixXd& rows, const Eigen::Vector2d& change) {
  const Eigen::ArrayXd time = Eigen::ArrayXd::LinSpaced(rows.cols(), 0, 1);
  const MatrixXd tones = (time * (1 - time)).square().matrix().asDiagonal() * rows.transpose();
  Eigen::Matrix2d response = rows * tones;
  response.diagonal().array() += 1e-5 * response.trace();  // Near 0 Hz, no short tone can turn the phase.
  return tones * response.llt().solve(change);
}

Eigen::Vector2d parts_from(std::complex<double> pressure, double frequency_hz, double start_s) {
  pressure *= std::polar(1.0, 2 * pi * frequency_hz * start_s);
  return {pressure.real(), pressure.imag()};
}

}  // namespace

Crossover kernel_crossover(const AirMeshes& meshes) {
  return meshes.all()[std::min(meshes.all().size(), kMostSweptMeshes) - 1].crossover;
}

RayleighKernels corrected_kernels(const RayleighKernels& rayleigh, const AirMeshes& meshes,
                                  const ModeSounds& sounds, const std::vector<Vec3>& listeners_m,
                                  const Air& air, const Workers& workers) {
  const Crossover crossover = kernel_crossover(meshes);
  const double span_hz = air.sound_speed / meshes.span_m();
  // Sound creeps around a body after the direct sound has left, and lingers in a hollow.
  const double crossings = meshes.is_hollow() ? 3 : 1.5;
  const Index lead = std::lround((CorrectionFit::kPulseReach + 2) * CorrectionFit::pulse_taps(crossover));
  const Index given = static_cast<Index>(rayleigh.taps);
  const Index taps = 2 * lead + given + std::lround(crossings * kTapRateHz / span_hz);
  const std::vector<double> frequency_hz = fitted_frequencies(taps, crossover);
  const std::vector<std::complex<float>> swept = sweep(meshes, frequency_hz, listeners_m, air, workers);
  const CorrectionFit fit(frequency_hz, taps, crossover, span_hz / 2);

  const std::size_t modes = sounds.load.frequency_hz.size();
  const Index listeners = std::ssize(listeners_m);
  RayleighKernels kernels{static_cast<std::size_t>(taps), rayleigh.delay_s,
                          std::vector<float>(modes * listeners * taps)};
  for (double& delay_s : kernels.delay_s) delay_s -= static_cast<double>(lead) / kTapRateHz;
  workers.for_each("", modes, [&](std::size_t mode) {
    MatrixXd plain = MatrixXd::Zero(taps, listeners);
    plain.middleRows(lead, given) =
        Eigen::MatrixXf::Map(&rayleigh.values[mode * listeners * given], given, listeners).cast<double>();
    MatrixXd lacking = -fit.transform() * plain;
    for (Index step = 0; step < std::ssize(frequency_hz); ++step) {
      const double share = crossover.share(frequency_hz[step]);
      for (Index i = 0; i < listeners && share > 0; ++i) {
        lacking.block<2, 1>(2 * step, i) +=
            parts_from(swept[(step * listeners + i) * modes + mode], frequency_hz[step], kernels.delay_s[i]);
      }
      lacking.middleRows<2>(2 * step) *= share;
    }
    MatrixXd corrected = plain + fit.fit() * lacking;
    const double own_hz = sounds.load.frequency_hz[mode];
    const double share = meshes.crossover().share(own_hz);
    const MatrixXd rows = fourier_rows({own_hz}, taps);
    for (Index i = 0; i < listeners && own_hz > 0; ++i) {
      const Eigen::Vector2d wanted =
          share * parts_from(sounds.heard[mode * listeners + i], own_hz, kernels.delay_s[i]) +
          (1 - share) * rows * plain.col(i);
      corrected.col(i) += tone_for(rows, wanted - rows * corrected.col(i));
    }
    Eigen::MatrixXf::Map(&kernels.values[mode * listeners * taps], taps, listeners) = corrected.cast<float>();
  });
  return kernels;
}

}  // namespace chladni
