#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

struct fftw_plan_s;

namespace chladni {

using Complex = std::complex<double>;

/// The largest even number up to `limit`, which is at least 2, with no prime factor over 5.
std::size_t smooth_length(std::size_t limit);

/// The discrete Fourier transform of real signals of one length.
class Fourier {
 public:
  explicit Fourier(std::size_t length);

  [[nodiscard]] std::size_t length() const { return input_.size(); }
  /// The bins from 0 to half the length, of a signal that is cut or padded to that length. They last until
  /// the next call.
  const std::vector<Complex>& transform(std::span<const double> signal);

 private:
  std::vector<double> input_;
  std::vector<Complex> output_;
  std::unique_ptr<fftw_plan_s, void (*)(fftw_plan_s*)> plan_;
};

}  // namespace chladni
