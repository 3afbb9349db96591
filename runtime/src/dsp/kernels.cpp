#include "dsp/kernels.hpp"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The loops over sums and over a group must unroll, or their arrays leave the registers.
#define CHLADNI_UNROLLED(i, count) _Pragma("GCC unroll 16") for (std::size_t i = 0; i < (count); ++i)
// The recurrences must not, or they outgrow the cache of decoded instructions.
#define CHLADNI_EACH_SAMPLE(n) _Pragma("GCC unroll 1") for (std::size_t n = 0; n < kBlock; ++n)

// NOLINTBEGIN(modernize-avoid-c-arrays, *-member-init): std::array is not compiled for each instruction set.
HWY_BEFORE_NAMESPACE();
namespace chladni::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kLanes>;
using Vector = hn::Vec<Tag>;
constexpr Tag kTag;
// A piano outgrows the first two caches, so its streams are fetched this far ahead.
constexpr std::size_t kPrefetchTiles = 24;
constexpr std::size_t kWidth = hn::MaxLanes(kTag);

HWY_INLINE Vector load(const float* from) {
  assert(reinterpret_cast<std::uintptr_t>(from) % (kWidth * sizeof(float)) == 0);
  return hn::Load(kTag, from);
}
HWY_INLINE void store(Vector value, float* to) { hn::Store(value, kTag, to); }
HWY_INLINE Vector all(float value) { return hn::Set(kTag, value); }
HWY_INLINE float total(Vector value) { return hn::GetLane(hn::SumOfLanes(kTag, value)); }

// A bank's arrays, passed by value so that no store can alias the pointers.
struct Bank {
  float *d, *v;
  const float *spring, *loss, *of_d, *of_v;
  std::size_t size, active;
};

HWY_INLINE Bank view(Resonators& bank, [[maybe_unused]] std::size_t outputs = 0) {
  assert(bank.active <= bank.size() && outputs * bank.size() <= bank.of_d.size());
  return {bank.d.data(),    bank.v.data(),    bank.spring.data(), bank.loss.data(),
          bank.of_d.data(), bank.of_v.data(), bank.size(),        bank.active};
}

struct Tails {
  Vector of_d[kInterleave], of_v[kInterleave];
};

// Vectors of modes that lie kApart floats apart, held in registers.
template <std::size_t kApart = kWidth, std::size_t kCount = kInterleave>
struct Group {
  std::size_t first;
  Vector d[kCount], v[kCount], spring[kCount], loss[kCount];

  HWY_INLINE Group(const Bank& bank, std::size_t from) : first(from) {
    CHLADNI_UNROLLED(i, kCount) {
      d[i] = of(bank.d, i);
      v[i] = of(bank.v, i);
      spring[i] = of(bank.spring, i);
      loss[i] = of(bank.loss, i);
    }
  }
  HWY_INLINE void write(const Bank& bank, bool add = false) const {
    CHLADNI_UNROLLED(i, kCount) {
      store(add ? hn::Add(d[i], of(bank.d, i)) : d[i], bank.d + at(i));
      store(add ? hn::Add(v[i], of(bank.v, i)) : v[i], bank.v + at(i));
    }
  }
  HWY_INLINE std::size_t at(std::size_t i) const { return first + i * kApart; }
  HWY_INLINE Vector of(const float* values, std::size_t i) const { return load(values + at(i)); }
  HWY_INLINE Vector slowed(std::size_t i) const { return hn::NegMulAdd(loss[i], v[i], v[i]); }
  // The recurrence. `speed` is v after loss and input, and `stretch` is that of the spring.
  HWY_INLINE void step(std::size_t i, Vector speed, Vector stretch) {
    v[i] = hn::NegMulAdd(spring[i], stretch, speed);
    d[i] = hn::Add(d[i], v[i]);
  }
  HWY_INLINE void step_free() { CHLADNI_UNROLLED(i, kCount) step(i, slowed(i), d[i]); }
  HWY_INLINE void step_on(Vector bridge) {
    CHLADNI_UNROLLED(i, kCount) step(i, slowed(i), hn::Sub(d[i], bridge));
  }
  HWY_INLINE void add_readout(const float* weights, float* sums) const {
    Vector sum = load(sums);
    CHLADNI_UNROLLED(i, kCount) sum = hn::MulAdd(of(weights, i), d[i], sum);
    store(sum, sums);
  }
  HWY_INLINE Tails tails(const Bank& bank, std::size_t output) const {
    Tails own;
    CHLADNI_UNROLLED(i, kCount) own.of_d[i] = of(bank.of_d + output * bank.size, i);
    CHLADNI_UNROLLED(i, kCount) own.of_v[i] = of(bank.of_v + output * bank.size, i);
    return own;
  }
  HWY_INLINE void add_output(const Tails& own, Tile& sums) const {
    Vector of_d = load(sums.data());
    Vector of_v = hn::Mul(own.of_v[0], v[0]);
    CHLADNI_UNROLLED(i, kCount) of_d = hn::MulAdd(own.of_d[i], d[i], of_d);
    CHLADNI_UNROLLED(i, kCount - 1) of_v = hn::MulAdd(own.of_v[i + 1], v[i + 1], of_v);
    store(hn::Add(of_d, of_v), sums.data());
  }
};

// One vector of columns of a product, for every sample.
HWY_INLINE void combine_columns(const float* in, std::size_t in_stride, const TiledMatrix& matrix,
                                std::size_t column, float* out, std::size_t out_stride) {
  const float* strip = matrix.strip(column);
  Vector sums[kBlock];
  CHLADNI_UNROLLED(n, kBlock) sums[n] = all(0);
  for (std::size_t row = 0, rows = matrix.rows(); row < rows; ++row) {
    const Vector entries = load(strip + row * kLanes);
    hwy::Prefetch(strip + (row + kPrefetchTiles) * kLanes);
    CHLADNI_UNROLLED(n, kBlock) sums[n] = hn::MulAdd(all(in[n * in_stride + row]), entries, sums[n]);
  }
  CHLADNI_UNROLLED(n, kBlock) store(sums[n], out + n * out_stride);
}

void combine(const float* in, std::size_t in_stride, const TiledMatrix& matrix, float* out) {
  for (std::size_t column = 0; column < matrix.used_columns(); column += kWidth)
    combine_columns(in, in_stride, matrix, column, out + column, matrix.columns());
}

void convolve(const float* history, std::size_t stride, std::span<const float> taps, TileBlock& sums) {
  assert(taps.size() % kLanes == 0);
  Vector own[kBlock];
  CHLADNI_UNROLLED(n, kBlock) own[n] = load(sums[n].data());
  for (std::size_t i = 0; i < taps.size(); i += kWidth) {
    const Vector tap = load(taps.data() + i);
    hwy::Prefetch(taps.data() + i + kPrefetchTiles * kLanes);
    CHLADNI_UNROLLED(n, kBlock) own[n] = hn::MulAdd(tap, hn::LoadU(kTag, history + n * stride + i), own[n]);
  }
  CHLADNI_UNROLLED(n, kBlock) store(own[n], sums[n].data());
}

void multiply_spectra(const float* first, const float* second, std::size_t count, float* sum) {
  constexpr std::size_t kPair = 2;
  for (std::size_t bin = 0; bin < kBins; bin += kPair * kWidth) {
    // Of real times real, real times imaginary, and so on.
    Vector products[kPair][4];
    CHLADNI_UNROLLED(i, 4 * kPair) products[i / 4][i % 4] = all(0);
    for (std::size_t place = bin; place < 2 * kBins * count; place += 2 * kBins) {
      CHLADNI_UNROLLED(i, kPair) {
        const std::size_t real = place + i * kWidth;
        CHLADNI_UNROLLED(j, 4) {
          products[i][j] = hn::MulAdd(load(first + real + j / 2 * kBins), load(second + real + j % 2 * kBins),
                                      products[i][j]);
        }
      }
    }
    CHLADNI_UNROLLED(i, kPair) {
      float* real = sum + bin + i * kWidth;
      store(hn::Add(load(real), hn::Sub(products[i][0], products[i][3])), real);
      store(hn::Add(load(real + kBins), hn::Add(products[i][1], products[i][2])), real + kBins);
    }
  }
}

void combine_one(const float* in, const TiledMatrix& matrix, float* out) {
  assert(matrix.columns() % kGroup == 0);
  for (std::size_t column = 0; column < matrix.columns(); column += kInterleave * kWidth) {
    Vector sums[kInterleave] = {all(0), all(0), all(0), all(0)};
    const float* strips[kInterleave];
    CHLADNI_UNROLLED(i, kInterleave) strips[i] = matrix.strip(column + i * kWidth);
    for (std::size_t row = 0, rows = matrix.rows(); row < rows; ++row) CHLADNI_UNROLLED(i, kInterleave)
    sums[i] = hn::MulAdd(all(in[row]), load(strips[i] + row * kLanes), sums[i]);
    CHLADNI_UNROLLED(i, kInterleave) store(sums[i], out + column + i * kWidth);
  }
}

float dot(const float* a, const float* b, std::size_t count) {
  Vector sums[kInterleave] = {all(0), all(0), all(0), all(0)};
  for (std::size_t first = 0; first < count; first += kInterleave * kWidth) {
    CHLADNI_UNROLLED(i, kInterleave) {
      sums[i] = hn::MulAdd(load(a + first + i * kWidth), load(b + first + i * kWidth), sums[i]);
    }
  }
  return total(hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3])));
}

// kOutputs is 0 for any number.
template <bool kOnePort, std::size_t kOutputs>
void step_body_groups(const Bank bank, const BodyStep step) {
  for (std::size_t first = 0; first < bank.active; first += kInterleave * kWidth) {
    TileBlock inputs[kInterleave];
    for (std::size_t i = 0; i < kInterleave && !kOnePort; ++i)
      combine_columns(step.forces, step.force_stride, *step.input_weights, first + i * kWidth,
                      inputs[i][0].data(), kLanes);
    Group group(bank, first);
    // Taking the input into the same operation as the loss rounds the decay rate by up to 1.5e-8 of the
    // sample rate.
    Vector kept[kInterleave];
    CHLADNI_UNROLLED(i, kInterleave) kept[i] = hn::Sub(all(1), group.loss[i]);
    constexpr bool kHolds = kOutputs > 0 && kWidth == kLanes;  // Narrower sets have too few registers.
    Tails held[kOutputs + 1];
    for (std::size_t k = 0; kHolds && k != kOutputs; ++k) held[k] = group.tails(bank, k);
    CHLADNI_EACH_SAMPLE(n) {
      CHLADNI_UNROLLED(i, kInterleave) {
        const Vector input = kOnePort ? all(step.forces[n * step.force_stride]) : load(inputs[i][n].data());
        group.step(i, hn::MulAdd(kept[i], group.v[i], input), group.d[i]);
      }
      for (std::size_t k = 0; k < (kOutputs > 0 ? kOutputs : step.outputs.size()); ++k)
        group.add_output(kHolds ? held[k] : group.tails(bank, k), step.outputs[k][n]);
    }
    group.write(bank);
    if (step.ahead == nullptr) continue;
    CHLADNI_EACH_SAMPLE(n) {
      CHLADNI_UNROLLED(i, kInterleave) store(group.d[i], step.ahead + n * bank.size + group.at(i));
      group.step_free();
    }
  }
}

void step_body(Resonators& modes, const BodyStep& step) {
  const Bank bank = view(modes, step.outputs.size());
  assert(step.input_weights == nullptr || step.input_weights->columns() == bank.size);
  if (step.input_weights != nullptr) return step_body_groups<false, 0>(bank, step);
  if (step.outputs.size() == 1) return step_body_groups<true, 1>(bank, step);
  if (step.outputs.size() == 2) return step_body_groups<true, 2>(bank, step);
  step_body_groups<true, 0>(bank, step);
}

template <bool kFromRest>
HWY_INLINE void step_partials(const Bank bank, const Samples& bridge, Weights weights, Samples* readouts) {
  assert(weights.size() <= kMostReadouts);
  TileBlock sums[kMostReadouts];
  for (std::size_t r = 0; r < weights.size(); ++r)
    CHLADNI_UNROLLED(n, kBlock) store(all(0), sums[r][n].data());
  for (std::size_t first = 0; first < bank.active; first += kInterleave * kWidth) {
    Group group(bank, first);
    if (kFromRest) CHLADNI_UNROLLED(i, kInterleave) group.d[i] = group.v[i] = all(0);
    CHLADNI_EACH_SAMPLE(n) {
      for (std::size_t r = 0; r < weights.size(); ++r) group.add_readout(weights[r], sums[r][n].data());
      group.step_on(all(bridge[n]));
    }
    group.write(bank, kFromRest);
  }
  for (std::size_t r = 0; r < weights.size(); ++r)
    CHLADNI_UNROLLED(n, kBlock) readouts[r][n] = total(load(sums[r][n].data()));
}

void step_string(Resonators& bank, const Samples& bridge, Weights weights, Samples* readouts) {
  if (weights.size() == 1) return step_partials<false>(view(bank), bridge, weights.first<1>(), readouts);
  step_partials<false>(view(bank), bridge, weights, readouts);
}

void superpose(Resonators& bank, const Samples& bridge, const float* weights, Samples& readout) {
  step_partials<true>(view(bank), bridge, {&weights, 1}, &readout);
}

void step_free(Resonators& modes, float bridge, Weights weights, float* readouts) {
  const Bank bank = view(modes);
  for (std::size_t first = 0; first < bank.active; first += kInterleave * kWidth) {
    Group group(bank, first);
    group.step_on(all(bridge));
    group.write(bank);
  }
  for (const float* own : weights) *readouts++ = dot(own, bank.d, bank.active);
}

void add_forces(Resonators& modes, Weights weights, const float* forces, LaneSums outputs,
                std::size_t sample) {
  assert(sample < kBlock);
  const Bank bank = view(modes, outputs.size());
  for (std::size_t first = 0; first < bank.active; first += kInterleave * kWidth) {
    Group group(bank, first);
    Vector inputs[kInterleave] = {all(0), all(0), all(0), all(0)};
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const Vector force = all(forces[k]);
      CHLADNI_UNROLLED(i, kInterleave) inputs[i] = hn::MulAdd(force, group.of(weights[k], i), inputs[i]);
    }
    CHLADNI_UNROLLED(i, kInterleave) {
      group.d[i] = hn::Add(group.d[i], inputs[i]);
      group.v[i] = hn::Add(group.v[i], inputs[i]);
    }
    group.write(bank);
    for (std::size_t output = 0; output < outputs.size(); ++output)
      group.add_output(group.tails(bank, output), outputs[output][sample]);
  }
}

template <bool kStruck, bool kRecorded>
void step_panel_rows(const Bank bank, const PanelStep step, std::size_t from, std::size_t end) {
  for (std::size_t first = from; first < end; first += kGroup) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
      Group<kLanes> group(bank, first + lane);
      CHLADNI_EACH_SAMPLE(n) {
        group.add_readout(step.bridge_weights, &(*step.sum)[n][lane]);
        const Vector bridge = load(&(*step.bridge)[n][lane]);
        CHLADNI_UNROLLED(i, kInterleave) {
          if (kRecorded) store(group.d[i], &step.record[first / kLanes + i][n][lane]);
          Vector speed = group.slowed(i);
          if (kStruck)
            speed = hn::MulAdd(group.of(step.input_weights, i), load(&(*step.force)[n][lane]), speed);
          group.step(i, speed, hn::Sub(group.d[i], bridge));
        }
      }
      group.write(bank);
      CHLADNI_EACH_SAMPLE(n) {
        group.add_readout(step.bridge_weights, &(*step.sum_ahead)[n][lane]);
        group.step_free();
      }
    }
  }
}

void step_panel(Resonators& modes, const PanelStep& step) {
  const Bank bank = view(modes);
  const std::size_t recorded = step.record.size() * kLanes;
  assert(recorded % kGroup == 0 && recorded <= bank.active);
  const bool struck = step.force != nullptr;
  *step.sum = *step.sum_ahead = {};
  (struck ? step_panel_rows<true, true> : step_panel_rows<false, true>)(bank, step, 0, recorded);
  (struck ? step_panel_rows<true, false> : step_panel_rows<false, false>)(bank, step, recorded, bank.active);
}

void read_panel_ahead(Resonators& modes, const float* weights, TileBlock& readout) {
  const Bank bank = view(modes);
  readout = {};
  for (std::size_t first = 0; first < bank.active; first += kGroup) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
      Group<kLanes> group(bank, first + lane);
      CHLADNI_EACH_SAMPLE(n) {
        group.step_free();
        group.add_readout(weights, &readout[n][lane]);
      }
    }
  }
}

void step_stretch(Resonators& modes, std::span<const TileBlock> partials, TileBlock& tension) {
  assert(partials.size() > kLongitudinalModes && modes.size() >= kLongitudinalModes * kLanes);
  const Bank bank = view(modes);
  for (std::size_t place = 0; place < kBlock * kLanes; place += kWidth) {
    const std::size_t n = place / kLanes;
    const std::size_t lane = place % kLanes;
    Vector products[kLongitudinalModes + 1];
    Vector recent[kLongitudinalModes + 1];
    CHLADNI_UNROLLED(k, kLongitudinalModes + 1) products[k] = recent[k] = all(0);
    for (const TileBlock& partial : partials) {
      CHLADNI_UNROLLED(k, kLongitudinalModes)
      recent[kLongitudinalModes - k] = recent[kLongitudinalModes - k - 1];
      recent[0] = load(&partial[n][lane]);
      CHLADNI_UNROLLED(k, kLongitudinalModes + 1) products[k] = hn::MulAdd(recent[0], recent[k], products[k]);
    }
    Vector sum = hn::Mul(all(0.5F), products[0]);
    Group<kLanes, kLongitudinalModes> group(bank, lane);
    CHLADNI_UNROLLED(k, kLongitudinalModes) {
      for (std::size_t m = 0; m < k; ++m)
        products[k + 1] = hn::MulAdd(hn::Mul(all(0.5F), load(&partials[m][n][lane])),
                                     load(&partials[k - m - 1][n][lane]), products[k + 1]);
      const Vector stretch = hn::Sub(group.d[k], products[k + 1]);
      sum = hn::Sub(sum, stretch);
      group.step(k, group.slowed(k), stretch);
    }
    group.write(bank);
    store(sum, &tension[n][lane]);
  }
}

}  // namespace

void list_kernels(Kernels* kernels) {
  *kernels = {combine,    convolve,         multiply_spectra, combine_one, dot,
              step_body,  step_string,      superpose,        step_free,   add_forces,
              step_panel, read_panel_ahead, step_stretch};
}

}  // namespace chladni::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
// NOLINTEND(modernize-avoid-c-arrays, *-member-init)

#if HWY_ONCE
namespace chladni {

HWY_EXPORT(list_kernels);

Kernels best_kernels() {
  Kernels kernels{};
  HWY_DYNAMIC_DISPATCH(list_kernels)(&kernels);
  return kernels;
}

}  // namespace chladni
#endif
