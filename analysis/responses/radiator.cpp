#include <Eigen/Cholesky>
#include <algorithm>

#include "analysis/radiation_kernels.hpp"
#include "analysis/responses/fitting.hpp"

namespace chladni {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

constexpr std::size_t kTaps = 2048;
// The taps before the sound arrives, in which the edge of the band rings.
constexpr std::size_t kLeadTaps = 192;
constexpr double kFarthestS = 0.04;

class Radiator {
 public:
  Radiator(const Transfers& transfers, std::size_t listener, ModalDatabase& database)
      : omegas_(transfers.omegas),
        listener_(listener),
        database_(database),
        step_s_(1 / database.kernel_rate_hz) {
    std::ranges::copy_if(transfers.pressures, std::back_inserter(paths_),
                         [listener](const Transfer& path) { return path.to == listener; });
    for (std::size_t i = 0; i < omegas_.size(); ++i) {
      const double spacing =
          (omegas_[std::min(i + 1, omegas_.size() - 1)] - omegas_[i - (i > 0 ? 1 : 0)]) / 2;
      longest_s_ = std::min(longest_s_, pi / spacing);
      shares_.push_back(spacing * step_s_ / pi);
    }
  }

  void fit() {
    if (paths_.empty()) return;
    const double arrival_s = find_arrival_s();
    database_.listeners[listener_].delay_s = arrival_s - kLeadTaps * step_s_;
    for (Transfer& path : paths_) {
      for (std::size_t i = 0; i < omegas_.size(); ++i)
        path.values[i] *= std::polar(1.0, omegas_[i] * arrival_s);
    }
    const MatrixXd curves = mode_curves();
    const MatrixXd shapes = path_shapes();
    MatrixXd normal = MatrixXd(curves.transpose() * curves).cwiseProduct(shapes * shapes.transpose());
    normal.diagonal() = normal.diagonal().array() * (1 + 1e-5) + 1e-9 * normal.diagonal().mean() + 1e-300;
    const Eigen::LLT<MatrixXd> solver(normal);
    std::vector<std::vector<double>> filters(paths_.size(), std::vector<double>(kTaps));
    MatrixXd gains = MatrixXd::Zero(curves.cols(), 1);
    MatrixXd residual(curves.rows(), std::ssize(paths_));
    for (Index i = 0; i < residual.size() / 2; ++i)
      as_complex(residual, 0)[i] = paths_[i / std::ssize(omegas_)].values[i % omegas_.size()];
    // The modes and the filters take turns at what is left.
    for (int turn = 0; turn < 3; ++turn) {
      const MatrixXd more = solver.solve(
          MatrixXd(MatrixXd(curves.transpose() * residual).cwiseProduct(shapes).rowwise().sum()));
      gains += more;
      residual.noalias() -= curves * MatrixXd(more.col(0).asDiagonal() * shapes);
      for (std::size_t path = 0; path < paths_.size(); ++path)
        absorb(as_complex(residual, static_cast<Index>(path)), filters[path]);
    }
    store(gains, filters);
  }

 private:
  static Complex* as_complex(MatrixXd& matrix, Index column) {
    return reinterpret_cast<Complex*>(&matrix(0, column));
  }

  // So many taps of the impulse response, from a time on.
  [[nodiscard]] std::vector<double> impulse_response(const Complex* values, double first_s,
                                                     std::size_t taps) const {
    std::vector<double> response(taps);
    for (std::size_t i = 0; i < omegas_.size(); ++i) {
      // The top tenth of the band fades out.
      const double fade =
          std::pow(std::sin(pi / 2 * std::min(1.0, 10 * (1 - omegas_[i] / omegas_.back()))), 2);
      const Complex turn = std::polar(1.0, omegas_[i] * step_s_);
      Complex wave = values[i] * std::polar(fade * shares_[i], omegas_[i] * first_s);
      for (std::size_t tap = 0; tap < taps; ++tap, wave *= turn) response[tap] += wave.real();
    }
    return response;
  }

  [[nodiscard]] double find_arrival_s() const {
    double earliest_s = kFarthestS;
    for (const Transfer& path : paths_) {
      std::vector<double> response = impulse_response(
          path.values.data(), 0, 1 + static_cast<std::size_t>(std::min(kFarthestS, longest_s_) / step_s_));
      for (double& value : response) value = std::abs(value);
      const double threshold = 0.25 * std::ranges::max(response);
      const std::ptrdiff_t first =
          std::ranges::find_if(response, [=](double value) { return value >= threshold; }) - response.begin();
      earliest_s = std::min(earliest_s, static_cast<double>(first) * step_s_);
    }
    return earliest_s;
  }

  // [real and imaginary part of each frequency][mode, part]: the pressure for a unit shape from the taps (1,
  // 0), and from (1, -1) over the mode's angle in one tap.
  [[nodiscard]] MatrixXd mode_curves() const {
    const ModeSet& modes = database_.elastic;
    MatrixXd curves(2 * std::ssize(omegas_), 2 * std::ssize(modes.frequency_hz));
    for (Index k = 0; k < curves.cols() / 2; ++k) {
      const PortMode mode{2 * pi * modes.frequency_hz[k], modes.loss_factor[k], {}};
      for (std::size_t i = 0; i < omegas_.size(); ++i) {
        const Complex ringing = -omegas_[i] * omegas_[i] * mode.receptance(omegas_[i]) - 1.0;
        as_complex(curves, 2 * k)[i] = ringing;
        as_complex(curves, 2 * k + 1)[i] =
            ringing * (1.0 - std::polar(1.0, -omegas_[i] * step_s_)) / (mode.omega * step_s_);
      }
    }
    return curves;
  }

  [[nodiscard]] MatrixXd path_shapes() const {
    MatrixXd shapes(2 * std::ssize(database_.elastic.frequency_hz), std::ssize(paths_));
    for (Index row = 0; row < shapes.rows(); ++row) {
      for (Index path = 0; path < shapes.cols(); ++path)
        shapes(row, path) =
            database_.elastic.port_shape[row / 2 * database_.ports.size() + paths_[path].from];
    }
    return shapes;
  }

  // Moves the early part of what is left into a filter.
  void absorb(Complex* residual, std::vector<double>& filter) const {
    const double first_s = -(kLeadTaps * step_s_);
    const std::size_t taps = std::min(kTaps, kLeadTaps + static_cast<std::size_t>(longest_s_ / step_s_));
    std::vector<double> early = impulse_response(residual, first_s, taps);
    for (std::size_t tap = 0; tap < taps; ++tap) {
      const double inside = std::min({1.0, 2.0 * static_cast<double>(tap) / kLeadTaps,
                                      4 - 4 * static_cast<double>(tap) / static_cast<double>(taps)});
      filter[tap] += early[tap] *= std::pow(std::sin(pi / 2 * inside), 2);
    }
    for (std::size_t i = 0; i < omegas_.size(); ++i) {
      const Complex turn = std::polar(1.0, -omegas_[i] * step_s_);
      Complex sum;
      for (std::size_t tap = taps; tap-- > 0;) sum = sum * turn + early[tap];
      residual[i] -= sum * std::polar(1.0, -omegas_[i] * first_s);
    }
  }

  void store(const MatrixXd& gains, const std::vector<std::vector<double>>& filters) {
    for (std::size_t path = 0; path < paths_.size(); ++path)
      std::ranges::copy(
          filters[path],
          &database_.direct[(paths_[path].from * database_.listeners.size() + listener_) * kTaps]);
    for (Index k = 0; k < gains.rows() / 2; ++k) {
      const double second = -gains(2 * k + 1) / (2 * pi * database_.elastic.frequency_hz[k] * step_s_);
      set_ringing_taps(database_, database_.elastic, k, listener_, kLeadTaps, gains(2 * k) - second, second);
    }
  }

  const std::vector<double>& omegas_;
  std::size_t listener_;
  ModalDatabase& database_;
  double step_s_;
  std::vector<Transfer> paths_;
  std::vector<double> shares_;   // Of each frequency in a tap.
  double longest_s_ = HUGE_VAL;  // That the spacing of the frequencies can tell.
};

}  // namespace

void fit_radiator(const Transfers& transfers, ModalDatabase& database) {
  database.kernel_taps = kTaps;
  database.elastic.kernel.assign(database.elastic.size() * database.listeners.size() * kTaps, 0);
  database.direct.assign(database.ports.size() * database.listeners.size() * kTaps, 0);
  for (std::size_t listener = 0; listener < database.listeners.size(); ++listener)
    Radiator(transfers, listener, database).fit();
}

}  // namespace chladni
