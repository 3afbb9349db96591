// All but the first taps of long filters, by uniformly partitioned convolution with overlap and add.
//
// A partition's spectrum is taken at the odd multiples of half a bin, so kBins samples and as many zeros give
// kBins complex values. At this size a product with the transform's matrix is as quick as a fast transform.
#pragma once

#include "dsp/kernels.hpp"
#include "dsp/radiation_design.hpp"

namespace chladni {

class LateFilters {
 public:
  /// The taps before this one are left to the caller, so nothing is delayed.
  static constexpr std::size_t kFirstTap = kBins;

  /// Whether they cost less than the same taps applied one by one.
  static bool pays(const RadiationDesign& radiation);

  explicit LateFilters(const RadiationDesign& radiation);

  /// Takes one block of forces, [sample][port]. Returns whether that completes a partition.
  bool take(const float* forces, std::size_t stride);
  /// After a partition: what adds to a listener's pressure, from the next sample on.
  std::span<const float> coming(std::size_t listener);

  void reset();

 private:
  static constexpr std::size_t kSpectrum = 2 * kBins;

  void transform_ports();

  Kernels kernels_ = best_kernels();
  std::size_t ports_;
  std::size_t partitions_;
  TiledMatrix forward_{kBins, kSpectrum};
  TiledMatrix inverse_{kSpectrum, kSpectrum};
  std::vector<Floats> filters_;  // [listener][partition][port]: spectra, the earliest taps first.
  Floats history_;               // [partition][port]: a ring of the forces' spectra, which runs backwards.
  std::size_t newest_ = 0;
  Floats samples_;  // [port][sample], for a multiple of kBlock ports.
  std::size_t filled_ = 0;
  Floats spectra_;  // Of those.
  Floats sum_ = Floats(kSpectrum);
  Floats coming_ = Floats(kSpectrum);
};

}  // namespace chladni
