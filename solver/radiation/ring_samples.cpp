#include "solver/radiation/ring_integrals.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/radiation/ring_samples.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace chladni::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kRingLanes>;
using Vector = hn::Vec<Tag>;
constexpr Tag kTag;

// 1 - x2 / (n (n + 1)) (1 - x2 / ((n + 2) (n + 3)) (...)): the Taylor series of the cosine for n = 1, and of
// sin(x) / x for n = 2. Up to pi / 4 they are good to 1e-12.
template <int kFirst>
HWY_INLINE Vector series(Vector x2) {
  const Vector one = hn::Set(kTag, 1);
  Vector sum = one;
  _Pragma("GCC unroll 6") for (int n = kFirst + 10; n >= kFirst; n -= 2) {
    sum = hn::NegMulAdd(hn::Mul(x2, hn::Set(kTag, 1.0 / (n * (n + 1)))), sum, one);
  }
  return sum;
}

void sample(double k, double gap_squared, double spread, const double* chords, std::size_t count,
            double* out) {
  using std::numbers::pi;
  for (std::size_t i = 0; i < count; i += hn::Lanes(kTag)) {
    const Vector distance =
        hn::Sqrt(hn::MulAdd(hn::Set(kTag, spread), hn::LoadU(kTag, chords + i), hn::Set(kTag, gap_squared)));
    const Vector inverse = hn::Div(hn::Set(kTag, 1), distance);
    const Vector turns = hn::Mul(distance, hn::Set(kTag, k / (2 * pi)));
    // A quarter of the phase, doubled twice.
    const Vector angle = hn::Mul(hn::Sub(turns, hn::Round(turns)), hn::Set(kTag, pi / 2));
    Vector cosine = series<1>(hn::Mul(angle, angle));
    Vector sine = hn::Mul(angle, series<2>(hn::Mul(angle, angle)));
    for (int doubling = 0; doubling < 2; ++doubling) {
      const Vector twice = hn::Add(sine, sine);
      const Vector before = cosine;
      cosine = hn::NegMulAdd(twice, sine, hn::Set(kTag, 1));
      sine = hn::Mul(twice, before);
    }
    const Vector real = hn::Mul(cosine, inverse);
    const Vector imaginary = hn::Neg(hn::Mul(sine, inverse));
    const Vector wavenumber = hn::Set(kTag, k);
    hn::StoreU(real, kTag, out + i);
    hn::StoreU(imaginary, kTag, out + count + i);
    hn::StoreU(hn::Mul(inverse, hn::NegMulAdd(wavenumber, imaginary, hn::Mul(real, inverse))), kTag,
               out + 2 * count + i);
    hn::StoreU(hn::Mul(inverse, hn::MulAdd(wavenumber, real, hn::Mul(imaginary, inverse))), kTag,
               out + 3 * count + i);
  }
}

}  // namespace chladni::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chladni {

HWY_EXPORT(sample);

void sample_ring(double k, double gap_squared, double spread, const double* chords, std::size_t count,
                 double* out) {
  HWY_DYNAMIC_DISPATCH(sample)(k, gap_squared, spread, chords, count, out);
}

}  // namespace chladni
#endif
