#include "analysis/fourier.hpp"

#include <fftw3.h>

#include <algorithm>
#include <bit>

namespace chladni {

std::size_t smooth_length(std::size_t limit) {
  std::size_t best = 2;
  for (std::size_t fives = 2; fives <= limit; fives *= 5) {
    for (std::size_t threes = fives; threes <= limit; threes *= 3)
      best = std::max(best, threes * std::bit_floor(limit / threes));
  }
  return best;
}

Fourier::Fourier(std::size_t length)
    : input_(length),
      output_(length / 2 + 1),
      plan_(fftw_plan_dft_r2c_1d(static_cast<int>(length), input_.data(),
                                 reinterpret_cast<fftw_complex*>(output_.data()), FFTW_ESTIMATE),
            fftw_destroy_plan) {}

const std::vector<Complex>& Fourier::transform(std::span<const double> signal) {
  std::fill(std::copy_n(signal.begin(), std::min(signal.size(), length()), input_.begin()), input_.end(), 0);
  fftw_execute(plan_.get());
  return output_;
}

}  // namespace chladni
