#include "solver/radiation/air_load.hpp"

#include <fftw3.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <utility>

#include "chladni/database.hpp"
#include "solver/radiation/source_grid.hpp"

namespace chladni {
namespace {

constexpr double kStepsPerSoundWave = 5;

// The autocorrelation of a grid of sources, over the offsets with x and y of either sign added together.
class Autocorrelation {
 public:
  explicit Autocorrelation(const SourceGrid& grid)
      : padded_x_(fast_size(2 * grid.size_x())), padded_y_(fast_size(2 * grid.size_y())) {
    const Buffer buffer = allocate();
    const std::lock_guard<std::mutex> lock(planner());
    forward_ = fftw_plan_dft_r2c_2d(padded_y_, padded_x_, buffer.get(), as_complex(buffer), FFTW_ESTIMATE);
    backward_ = fftw_plan_dft_c2r_2d(padded_y_, padded_x_, as_complex(buffer), buffer.get(), FFTW_ESTIMATE);
  }
  ~Autocorrelation() {
    const std::lock_guard<std::mutex> lock(planner());
    fftw_destroy_plan(forward_);
    fftw_destroy_plan(backward_);
  }
  Autocorrelation(const Autocorrelation&) = delete;
  Autocorrelation& operator=(const Autocorrelation&) = delete;

  [[nodiscard]] MatrixXd of(const MatrixXd& sources) const {
    const Buffer buffer = allocate();
    Eigen::Map<MatrixXd> field(buffer.get(), padded_x_ + 2, padded_y_);
    field.setZero();
    field.topLeftCorner(sources.rows(), sources.cols()) = sources;
    fftw_execute_dft_r2c(forward_, buffer.get(), as_complex(buffer));
    const double scale = 1.0 / padded_x_ / padded_y_;
    for (double* bin = field.data(); bin != field.data() + field.size(); bin += 2) {
      bin[0] = scale * (bin[0] * bin[0] + bin[1] * bin[1]);
      bin[1] = 0;
    }
    fftw_execute_dft_c2r(backward_, as_complex(buffer), buffer.get());
    MatrixXd folded = field.topLeftCorner(sources.rows(), sources.cols());
    for (Index y = 1; y < folded.cols(); ++y) folded.col(y) += field.col(padded_y_ - y).head(folded.rows());
    folded.bottomRows(folded.rows() - 1) *= 2;
    return folded;
  }

 private:
  using Buffer = std::unique_ptr<double, void (*)(void*)>;

  static std::mutex& planner() {
    static std::mutex shared;
    return shared;
  }
  static int fast_size(Index least) {
    Index power = 2;
    while (8 * power < least) power *= 2;
    return static_cast<int>((least + power - 1) / power * power);
  }
  static fftw_complex* as_complex(const Buffer& buffer) {
    return reinterpret_cast<fftw_complex*>(buffer.get());
  }
  [[nodiscard]] Buffer allocate() const {
    return {fftw_alloc_real(static_cast<std::size_t>(padded_x_ + 2) * padded_y_), fftw_free};
  }

  int padded_x_;
  int padded_y_;
  fftw_plan forward_ = nullptr;
  fftw_plan backward_ = nullptr;
};

// The double integral of shape(x) shape(y) exp(-j k R) / R.
std::complex<double> self_coupling(const MatrixXd& correlation, double step_m, double wavenumber) {
  // With this weight at R = 0, the trapezoidal rule for 1 / R on a square grid is of third order (Marin,
  // Runborg and Tornberg). It is minus the Epstein zeta function of the lattice at 1/2.
  constexpr double kSelfWeight = 3.900264920;
  std::complex<double> sum = correlation(0, 0) * std::complex<double>(kSelfWeight / step_m, -wavenumber);
  for (Index y = 0; y < correlation.cols(); ++y) {
    for (Index x = y == 0 ? 1 : 0; x < correlation.rows(); ++x) {
      const double distance_m = step_m * std::sqrt(static_cast<double>(x * x + y * y));
      sum += correlation(x, y) / distance_m * std::polar(1.0, -wavenumber * distance_m);
    }
  }
  return sum;
}

void far_field(const SourceGrid& grid, const MatrixXd& sources, double wavenumber, double scale,
               const AirLoad& load, std::complex<float>* out) {
  const Index azimuths = std::ssize(load.azimuth_deg);
  MatrixXd along_x(sources.rows(), 2 * azimuths);  // Real and imaginary parts side by side.
  for (const double polar : load.polar_deg) {
    std::vector<Vec2> waves;
    for (const double azimuth : load.azimuth_deg) {
      waves.push_back(wavenumber * std::sin(polar * pi / 180) *
                      Vec2{std::cos(azimuth * pi / 180), std::sin(azimuth * pi / 180)});
      const std::complex<double> step = std::polar(1.0, waves.back().x * grid.step_m());
      std::complex<double> phase = std::polar(scale, dot(waves.back(), grid.origin()));
      for (Index x = 0; x < sources.rows(); ++x, phase *= step) {
        along_x(x, 2 * std::ssize(waves) - 2) = phase.real();
        along_x(x, 2 * std::ssize(waves) - 1) = phase.imag();
      }
    }
    const MatrixXd rows = sources.transpose() * along_x;
    for (Index i = 0; i < azimuths; ++i) {
      const std::complex<double> step = std::polar(1.0, waves[i].y * grid.step_m());
      std::complex<double> sum;
      for (Index y = rows.rows(); y-- > 0;)
        sum = sum * step + std::complex<double>(rows(y, 2 * i), rows(y, 2 * i + 1));
      *out++ = std::complex<float>(sum);
    }
  }
}

double choose_step_m(const Modes& modes, const Air& air, double shortest_wave_m) {
  constexpr double kMostSteps = 1500;
  const Vec2 extent = bounding_box(modes.surface.nodes).high - bounding_box(modes.surface.nodes).low;
  const double top_hz = std::min(std::ranges::max(modes.frequency_hz), kHighestRadiatedHz);
  const double wanted_m =
      std::min({air.sound_speed / top_hz / (kStepsPerSoundWave + 0.1), shortest_wave_m / 4,
                std::min(extent.x, extent.y) / 24, std::max(extent.x, extent.y) / 64});
  return std::max(wanted_m, std::max(extent.x, extent.y) / kMostSteps);
}

void load_mode(const Modes& modes, std::size_t mode, const Air& air, const SourceGrid& grid,
               const Autocorrelation& autocorrelation, AirLoad& load) {
  const double vacuum_hz = modes.frequency_hz[mode];
  const double square_integral = grid.square_integral(modes.shape(mode));
  const double per_coupling = air.density / (2 * pi);
  double frequency_hz = vacuum_hz;
  const auto wavenumber = [&] { return 2 * pi * frequency_hz / air.sound_speed; };
  std::complex<double> coupling;
  double mass = 1;
  if (vacuum_hz > load.resolved_below_hz) {
    coupling = {0, -2 * pi * square_integral / wavenumber()};
  } else {
    const MatrixXd sources = grid.sources(modes.shape(mode));
    const MatrixXd correlation = autocorrelation.of(sources);
    // The added mass depends on the frequency that it lowers.
    constexpr int kMostIterations = 30;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      coupling = self_coupling(correlation, grid.step_m(), wavenumber());
      if (air.loading) mass = loaded_mass(air.sides * per_coupling * coupling.real());
      const double before_hz = std::exchange(frequency_hz, vacuum_hz / std::sqrt(mass));
      if (std::abs(frequency_hz - before_hz) <= 1e-6 * frequency_hz) break;
    }
    far_field(grid, sources, wavenumber(), per_coupling / std::sqrt(mass), load,
              &load.directivity[mode * load.polar_deg.size() * load.azimuth_deg.size()]);
  }
  const double resistance = std::max(0.0, -coupling.imag());
  load.frequency_hz[mode] = frequency_hz;
  load.added_mass[mode] = air.sides * per_coupling * coupling.real();
  load.loss_factor[mode] = air.sides * per_coupling * resistance / mass;
  // A mode that only moves in the plane has nothing but rounding in its shape.
  if (modes.normal_share[mode] > 1e-8)
    load.efficiency[mode] = wavenumber() * resistance / (2 * pi * square_integral);
}

}  // namespace

AirLoad air_load(const Modes& modes, const Air& air, double shortest_wave_m, const Workers& workers) {
  const SourceGrid grid(modes.surface, choose_step_m(modes, air, shortest_wave_m));
  const Autocorrelation autocorrelation(grid);
  AirLoad load;
  for (int degrees = 0; degrees <= 90; degrees += 5) load.polar_deg.push_back(degrees);
  for (int degrees = 0; degrees < 360; degrees += 10) load.azimuth_deg.push_back(degrees);
  load.resolved_below_hz = air.sound_speed / (kStepsPerSoundWave * grid.step_m());
  const std::array<std::vector<double>*, 4> results{&load.frequency_hz, &load.added_mass, &load.efficiency,
                                                    &load.loss_factor};
  for (std::vector<double>* result : results) result->resize(modes.size());
  load.directivity.resize(modes.size() * load.polar_deg.size() * load.azimuth_deg.size());
  workers.share("radiated power and directivity", modes.size(),
                [&](std::size_t mode) { load_mode(modes, mode, air, grid, autocorrelation, load); });
  for (std::vector<double>* result : results) workers.gather(*result);
  workers.gather(load.directivity);
  return load;
}

}  // namespace chladni
