#include "dsp/wire_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/wire_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace chladni::HWY_NAMESPACE::wire {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kPartialsInGroup / kInterleave>;
using Vector = hn::Vec<Tag>;
constexpr Tag kTag;
constexpr std::size_t kWidth = hn::MaxLanes(kTag);

HWY_INLINE Vector load(const Partials& values, std::size_t first) {
  return hn::Load(kTag, values.data() + first);
}
HWY_INLINE void store(Vector value, Partials& values, std::size_t first) {
  hn::Store(value, kTag, values.data() + first);
}
HWY_INLINE float total(Vector value) { return hn::GetLane(hn::SumOfLanes(kTag, value)); }

HWY_INLINE void advance(const Swinging& plane, std::size_t at, Vector bridge, Vector& d, Vector& v) {
  v = hn::NegMulAdd(load(plane.spring, at), hn::Sub(d, bridge), hn::NegMulAdd(load(plane.loss, at), v, v));
  d = hn::Add(d, v);
}

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members are not compiled for this instruction set.
template <bool kFromRest>
HWY_INLINE void run_block(Swinging& plane, const Samples& bridge, Shapes readings, Samples* out) {
  Vector sums[kMostReadings][kBlock];
  for (std::size_t r = 0; r < readings.size(); ++r) {
    for (Vector& sum : sums[r]) sum = hn::Zero(kTag);
  }
  for (std::size_t first = 0, count = plane.count; first < count; first += kInterleave * kWidth) {
    Vector d[kInterleave];
    Vector v[kInterleave];
    for (std::size_t i = 0; i < kInterleave; ++i) {
      d[i] = kFromRest ? hn::Zero(kTag) : load(plane.d, first + i * kWidth);
      v[i] = kFromRest ? hn::Zero(kTag) : load(plane.v, first + i * kWidth);
    }
    for (std::size_t n = 0; n < kBlock; ++n) {
      for (std::size_t r = 0; r < readings.size(); ++r) {
        Vector sum = sums[r][n];
        for (std::size_t i = 0; i < kInterleave; ++i)
          sum = hn::MulAdd(load(*readings[r], first + i * kWidth), d[i], sum);
        sums[r][n] = sum;
      }
      for (std::size_t i = 0; i < kInterleave; ++i)
        advance(plane, first + i * kWidth, hn::Set(kTag, bridge[n]), d[i], v[i]);
    }
    for (std::size_t i = 0, at = first; i < kInterleave; ++i, at += kWidth) {
      store(kFromRest ? hn::Add(d[i], load(plane.d, at)) : d[i], plane.d, at);
      store(kFromRest ? hn::Add(v[i], load(plane.v, at)) : v[i], plane.v, at);
    }
  }
  for (std::size_t r = 0; r < readings.size(); ++r) {
    for (std::size_t n = 0; n < kBlock; ++n) out[r][n] = total(sums[r][n]);
  }
}
// NOLINTEND(modernize-avoid-c-arrays)

void swing(Swinging& plane, const Samples& bridge, Shapes readings, Samples* out) {
  readings.size() == 1 ? run_block<false>(plane, bridge, readings.first<1>(), out)
                       : run_block<false>(plane, bridge, readings, out);
}

void amend(Swinging& plane, const Samples& bridge, const Partials& reading, Samples& out) {
  const Partials* const only = &reading;
  run_block<true>(plane, bridge, {&only, 1}, &out);
}

void step(Swinging& plane, float bridge) {
  for (std::size_t at = 0, count = plane.count; at < count; at += kWidth) {
    Vector d = load(plane.d, at);
    Vector v = load(plane.v, at);
    advance(plane, at, hn::Set(kTag, bridge), d, v);
    store(d, plane.d, at);
    store(v, plane.v, at);
  }
}

void push(Swinging& plane, const Partials& shape, const Partials& mobility, float force) {
  for (std::size_t at = 0, count = plane.count; at < count; at += kWidth) {
    const Vector input = hn::Mul(hn::Mul(load(shape, at), load(mobility, at)), hn::Set(kTag, force));
    store(hn::Add(load(plane.d, at), input), plane.d, at);
    store(hn::Add(load(plane.v, at), input), plane.v, at);
  }
}

float dot(const Partials& shape, const Partials& values, std::size_t count) {
  Vector even = hn::Zero(kTag);
  Vector odd = hn::Zero(kTag);
  for (std::size_t at = 0; at < count; at += 2 * kWidth) {
    even = hn::MulAdd(load(shape, at), load(values, at), even);
    odd = hn::MulAdd(load(shape, at + kWidth), load(values, at + kWidth), odd);
  }
  return total(hn::Add(even, odd));
}

}  // namespace
}  // namespace chladni::HWY_NAMESPACE::wire

namespace chladni::HWY_NAMESPACE {
void list_wire_kernels(WireKernels* kernels) {
  *kernels = {wire::swing, wire::amend, wire::step, wire::push, wire::dot};
}
}  // namespace chladni::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chladni {

HWY_EXPORT(list_wire_kernels);

WireKernels best_wire_kernels() {
  WireKernels kernels{};
  HWY_DYNAMIC_DISPATCH(list_wire_kernels)(&kernels);
  return kernels;
}

}  // namespace chladni
#endif
