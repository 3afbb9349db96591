#include "solver/air/air_kernels.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "solver/boundary/burton_miller.hpp"

namespace chladni {
namespace {

constexpr double kTapRateHz = RayleighKernels::kRateHz;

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

// The same parts of a pressure, for a kernel that starts at a time.
Eigen::Vector2d parts_from(std::complex<double> pressure, double frequency_hz, double start_s) {
  pressure *= std::polar(1.0, 2 * pi * frequency_hz * start_s);
  return {pressure.real(), pressure.imag()};
}

// Closer than the kernel's length asks for, so that the fit holds between them, and closest in long waves.
// Those above the crossover only keep the correction silent there.
std::vector<double> fitted_frequencies(Index taps, const Crossover& crossover) {
  const double step_hz = kTapRateHz / static_cast<double>(taps) / 1.3;
  std::vector<double> frequency_hz{0, 0.2 * step_hz, 0.5 * step_hz};
  for (int i = 1; i * step_hz < std::min(2.5 * crossover.to_hz, kTapRateHz / 2); ++i)
    frequency_hz.push_back(i * step_hz);
  return frequency_hz;
}

// [frequency][listener][mode], up to the crossover's end.
std::vector<std::complex<float>> sweep_pressures(const AirMeshes& meshes,
                                                 const std::vector<double>& frequency_hz,
                                                 const std::vector<Vec3>& listeners_m, const Air& air,
                                                 const Workers& workers) {
  const AirMesh& finest = meshes.finest_swept();
  const std::size_t count =
      std::ranges::lower_bound(frequency_hz, finest.crossover.to_hz) - frequency_hz.begin();
  const std::size_t places = listeners_m.size() * finest.missed_square.size();
  std::vector<std::complex<float>> heard(count * places);
  workers_for(finest, workers).share("radiating to the listeners", count, [&](std::size_t task) {
    const std::size_t step = count - 1 - task;
    const AirMesh& mesh = *std::ranges::find_if(meshes.all(), [&](const AirMesh& other) {
      return &other == &finest || frequency_hz[step] <= other.crossover.from_hz;
    });
    const double wavenumber = 2 * pi * frequency_hz[step] / air.sound_speed;
    const Eigen::MatrixXcf found = static_cast<float>(air.density) *
                                   BurtonMiller(mesh.space, mesh.operators, wavenumber)
                                       .heard(mesh.space.weights_at(listeners_m, wavenumber), mesh.motion);
    std::copy_n(found.data(), places, &heard[step * places]);
  });
  workers.gather(heard);
  return heard;
}

// The sum of cubic B-splines that comes nearest to what Rayleigh's kernels lack. Their knots lie a quarter of
// the crossover's last period apart, so they have no sound far above it.
class KernelCorrection {
 public:
  KernelCorrection(const RayleighKernels& rayleigh, const AirMeshes& meshes,
                   const std::vector<double>& own_hz, const std::vector<Vec3>& listeners_m, const Air& air,
                   const Workers& workers)
      : crossover_(meshes.finest_swept().crossover),
        knot_taps_(kTapRateHz / crossover_.to_hz / 4),
        crossing_taps_(kTapRateHz * meshes.span_m() / air.sound_speed),
        lead_(std::lround(2 * knot_taps_)) {
    // Sound creeps around a body after the direct sound has left, and lingers in a hollow.
    const Index shortest = lead_ + std::max(static_cast<Index>(rayleigh.taps), 4 * lead_);
    const Index longest = shortest + lead_ + std::lround((meshes.is_hollow() ? 3.0 : 2.0) * crossing_taps_);
    frequency_hz_ = fitted_frequencies(longest, crossover_);
    transform_ = fourier_rows(frequency_hz_, longest);
    const Index given = static_cast<Index>(rayleigh.taps);
    const MatrixXd plain =
        transform_.middleCols(lead_, given) *
        Eigen::MatrixXf::Map(rayleigh.values.data(), given, std::ssize(rayleigh.values) / given)
            .cast<double>();
    const MatrixXd swept =
        swept_parts(rayleigh, sweep_pressures(meshes, frequency_hz_, listeners_m, air, workers));
    match_levels(plain, swept, own_hz);
    find_lack(plain * gains_.asDiagonal(), swept, std::ssize(listeners_m));
    // Playing costs more with every tap, so the kernels are as short as a good fit allows. Where no fit is
    // good, more taps must at least pay for themselves.
    constexpr Index kTrials = 12;
    constexpr double kGoodMisfit = 0.025;
    Index best = shortest;
    for (Index trial = 0; trial <= kTrials && misfit_ > kGoodMisfit; ++trial) {
      const Index taps = shortest + (longest - shortest) * trial / kTrials;
      const double misfit = fit(taps);
      if (misfit < std::max(kGoodMisfit, 0.9 * misfit_)) std::tie(best, misfit_) = std::pair(taps, misfit);
    }
    fit(best);
  }

  /// The root mean square of the error over the level of all kernels, with the same weight for each octave.
  [[nodiscard]] double misfit() const { return misfit_; }
  /// The taps before Rayleigh's first.
  [[nodiscard]] Index lead() const { return lead_; }
  [[nodiscard]] Index taps() const { return splines_.rows(); }
  /// The largest change that a listener's kernels needed together, to meet the boundary elements.
  [[nodiscard]] double seam_db() const { return seam_db_; }
  /// `plain` is Rayleigh's kernel, after the lead.
  [[nodiscard]] VectorXd corrected(Index kernel, const VectorXd& plain) const {
    return gains_[kernel] * plain + splines_ * amounts_.col(kernel);
  }

 private:
  // [row of the transform][kernel]
  [[nodiscard]] MatrixXd swept_parts(const RayleighKernels& rayleigh,
                                     const std::vector<std::complex<float>>& swept) const {
    const Index listeners = std::ssize(rayleigh.delay_s);
    const Index modes = static_cast<Index>(rayleigh.values.size() / rayleigh.taps) / listeners;
    MatrixXd parts = MatrixXd::Zero(transform_.rows(), modes * listeners);
    for (Index i = 0; i < std::ssize(swept); ++i) {
      const Index step = i / parts.cols();
      const Index listener = i / modes % listeners;
      parts.block<2, 1>(2 * step, i % modes * listeners + listener) =
          parts_from(swept[i], frequency_hz_[step],
                     rayleigh.delay_s[listener] - static_cast<double>(lead_) / kTapRateHz);
    }
    return parts;
  }

  // Rayleigh's integral misjudges the waves from edges, which are all that a listener hears in a shadow or
  // near a sheet's plane. So each kernel takes the level of the boundary elements over their last octave.
  // That says little of a mode that lies higher, and nothing of one that lies an octave higher.
  void match_levels(const MatrixXd& plain, const MatrixXd& swept, const std::vector<double>& own_hz) {
    VectorXd window(plain.rows());
    for (Index row = 0; row < window.size(); ++row) {
      const double octaves = std::log2(frequency_hz_[row / 2] / crossover_.to_hz);
      window[row] = octaves > -1 && octaves < 0 ? std::sin(-pi * octaves) : 0;
    }
    const Eigen::ArrayXd given = plain.cwiseAbs2().transpose() * window;
    const Eigen::ArrayXd wanted = swept.cwiseAbs2().transpose() * window;
    gains_ = VectorXd::Ones(plain.cols());
    const Index listeners = plain.cols() / std::ssize(own_hz);
    // A kernel that happens to be faint in that octave goes by the others of its listener.
    constexpr double kWeightOfOthers = 0.5;
    const auto with_others = [&](const Eigen::ArrayXd& squares, Index kernel) {
      return squares[kernel] +
             kWeightOfOthers * squares.reshaped(listeners, std::ssize(own_hz)).row(kernel % listeners).mean();
    };
    Eigen::Array2Xd powers = Eigen::Array2Xd::Constant(2, listeners, 1e-300);
    for (Index kernel = 0; kernel < gains_.size(); ++kernel) {
      if (given[kernel] == 0) continue;
      const double trust = std::clamp(2 - own_hz[kernel / listeners] / crossover_.to_hz, 0.0, 1.0);
      gains_[kernel] = std::pow(
          std::clamp(std::sqrt(with_others(wanted, kernel) / with_others(given, kernel)), 0.25, 4.0), trust);
      powers.col(kernel % listeners) += given[kernel] * Eigen::Array2d(gains_[kernel] * gains_[kernel], 1);
    }
    seam_db_ = 10 * (powers.row(0) / powers.row(1)).log10().abs().maxCoeff();
  }

  void find_lack(const MatrixXd& plain, const MatrixXd& swept, Index listeners) {
    // A faint listener needs as good a fit as a loud one.
    const VectorXd squares =
        swept.colwise().squaredNorm().reshaped(listeners, swept.cols() / listeners).rowwise().sum();
    scales_ =
        (squares.array() + 1e-8 * squares.maxCoeff() + 1e-200).rsqrt().replicate(swept.cols() / listeners, 1);
    lack_ = swept - plain;
    levels_.resize(lack_.rows());
    for (Index step = 0; step < std::ssize(frequency_hz_); ++step) {
      lack_.middleRows<2>(2 * step) *= crossover_.share(frequency_hz_[step]);
      levels_.segment<2>(2 * step).setConstant(
          ((plain + lack_).middleRows<2>(2 * step) * scales_.asDiagonal()).norm());
    }
    levels_.array() += 1e-3 * levels_.maxCoeff() + 1e-30;
  }

  // Returns the misfit.
  double fit(Index taps) {
    const double last = static_cast<double>(taps - 1);
    splines_.resize(taps, static_cast<Index>(last / knot_taps_) - 3);
    for (Index i = 0; i < splines_.cols(); ++i) {
      const Eigen::ArrayXd knots =
          (Eigen::ArrayXd::LinSpaced(taps, 0, last / knot_taps_) - static_cast<double>(i + 2)).abs();
      splines_.col(i) = ((2 - knots).max(0).cube() - 4 * (1 - knots).max(0).cube()) / (6 * knot_taps_);
    }
    // In long waves the faces of most modes cancel each other, and what is left of those must still be right.
    VectorXd weights(transform_.rows());
    VectorXd octaves(transform_.rows());
    for (Index row = 0; row < weights.size(); ++row) {
      const double wavelengths = frequency_hz_[row / 2] * crossing_taps_ / kTapRateHz;
      weights[row] = (1 + std::pow(0.25 / (wavelengths + 0.02), 2)) / levels_[row];
      octaves[row] = 1 / (wavelengths + 0.15);
    }
    const MatrixXd spectra = transform_.leftCols(taps) * splines_;
    const MatrixXd design = weights.asDiagonal() * spectra;
    MatrixXd normal = design.transpose() * design;
    normal.diagonal().array() += 1e-4 * static_cast<double>(weights.size()) * std::pow(weights.minCoeff(), 2);
    const MatrixXd solver = normal.llt().solve(design.transpose() * weights.asDiagonal());
    amounts_ = solver * lack_;
    const MatrixXd errors =
        levels_.cwiseInverse().asDiagonal() * (spectra * amounts_ - lack_) * scales_.asDiagonal();
    return std::sqrt(2 * octaves.dot(errors.rowwise().squaredNorm()) / octaves.sum());
  }

  Crossover crossover_;
  double knot_taps_;
  double crossing_taps_;  // The time that sound takes to cross the body.
  Index lead_;
  std::vector<double> frequency_hz_;
  MatrixXd transform_;
  VectorXd levels_;   // [row of the transform]: of all the kernels together.
  MatrixXd lack_;     // [row of the transform][kernel]
  MatrixXd splines_;  // [tap][spline]
  MatrixXd amounts_;  // [spline][kernel]
  VectorXd gains_;    // [kernel]: of Rayleigh's.
  VectorXd scales_;   // [kernel]: in the levels and the misfit.
  double seam_db_ = 0;
  double misfit_ = HUGE_VAL;
};

// The least windowed tone that changes a kernel's spectrum by `change` at one frequency, whose rows are
// given.
VectorXd tone_for(const MatrixXd& rows, const Eigen::Vector2d& change) {
  const Eigen::ArrayXd time = Eigen::ArrayXd::LinSpaced(rows.cols(), 0, 1);
  const MatrixXd tones = (time * (1 - time)).square().matrix().asDiagonal() * rows.transpose();
  Eigen::Matrix2d response = rows * tones;
  response.diagonal().array() += 1e-5 * response.trace();  // Near 0 Hz, no short tone can turn the phase.
  return tones * response.llt().solve(change);
}

}  // namespace

CorrectedKernels corrected_kernels(const RayleighKernels& rayleigh, const AirMeshes& meshes,
                                   const ModeSounds& sounds, const std::vector<Vec3>& listeners_m,
                                   const Air& air, const Workers& workers) {
  const KernelCorrection correction(rayleigh, meshes, sounds.load.frequency_hz, listeners_m, air, workers);
  const Index taps = correction.taps();
  const Index given = static_cast<Index>(rayleigh.taps);
  RayleighKernels kernels{static_cast<std::size_t>(taps), rayleigh.delay_s,
                          std::vector<float>(sounds.heard.size() * taps)};
  for (double& delay_s : kernels.delay_s) delay_s -= static_cast<double>(correction.lead()) / kTapRateHz;
  workers.for_each("", sounds.heard.size(), [&](std::size_t kernel) {
    VectorXd plain = VectorXd::Zero(taps);
    plain.segment(correction.lead(), given) =
        Eigen::VectorXf::Map(&rayleigh.values[kernel * given], given).cast<double>();
    VectorXd corrected = correction.corrected(static_cast<Index>(kernel), plain);
    const double own_hz = sounds.load.frequency_hz[kernel / listeners_m.size()];
    if (const double share = sounds.shares[kernel / listeners_m.size()]; own_hz > 0 && share > 0) {
      const MatrixXd rows = fourier_rows({own_hz}, taps);
      const Eigen::Vector2d own =
          parts_from(sounds.heard[kernel], own_hz, kernels.delay_s[kernel % listeners_m.size()]);
      corrected += tone_for(rows, share * (own - rows * corrected));
    }
    Eigen::VectorXf::Map(&kernels.values[kernel * taps], taps) = corrected.cast<float>();
  });
  return {kernels, correction.misfit(), correction.seam_db()};
}

}  // namespace chladni
