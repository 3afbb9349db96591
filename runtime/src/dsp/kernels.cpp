#include "dsp/kernels.hpp"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The loops over sums and over interleaved tiles must unroll, or their arrays leave the registers.
#define CHLADNI_UNROLL _Pragma("GCC unroll 16")
// The recurrences must not, or they outgrow the cache of decoded instructions.
#define CHLADNI_ROLLED _Pragma("GCC unroll 1")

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

HWY_INLINE Vector load(const Tile& tile, std::size_t lane) { return hn::Load(kTag, tile.data() + lane); }
HWY_INLINE void store(Vector value, Tile& tile, std::size_t lane) {
  hn::Store(value, kTag, tile.data() + lane);
}

// kInterleave vectors of modes, held in registers.
struct Group {
  // NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members are not compiled for this instruction set.
  Vector d[kInterleave];
  Vector v[kInterleave];
  Vector spring[kInterleave];
  Vector loss[kInterleave];
  // NOLINTEND(modernize-avoid-c-arrays)

  HWY_INLINE void read(std::size_t i, const ModeTile& tile, std::size_t lane) {
    d[i] = load(tile.d, lane);
    v[i] = load(tile.v, lane);
    spring[i] = load(tile.spring, lane);
    loss[i] = load(tile.loss, lane);
  }
  HWY_INLINE void write(std::size_t i, ModeTile& tile, std::size_t lane) const {
    store(d[i], tile.d, lane);
    store(v[i], tile.v, lane);
  }
  HWY_INLINE Vector slowed(std::size_t i) const { return hn::NegMulAdd(loss[i], v[i], v[i]); }
  // `speed` is v after loss and input, and `stretch` is that of the spring.
  HWY_INLINE void step(std::size_t i, Vector speed, Vector stretch) {
    v[i] = hn::NegMulAdd(spring[i], stretch, speed);
    d[i] = hn::Add(d[i], v[i]);
  }
  HWY_INLINE void coast(std::size_t i) { step(i, slowed(i), d[i]); }
};

// One vector of columns of a product, for every sample.
HWY_INLINE void combine_columns(const float* in, std::size_t in_stride, const float* strip, std::size_t rows,
                                float* out, std::size_t out_stride) {
  Vector sums[kBlock];  // NOLINT(modernize-avoid-c-arrays)
  CHLADNI_UNROLL for (Vector& sum : sums) sum = hn::Zero(kTag);
  for (std::size_t row = 0; row < rows; ++row) {
    const Vector entries = hn::Load(kTag, strip + row * kLanes);
    hwy::Prefetch(strip + (row + kPrefetchTiles) * kLanes);
    CHLADNI_UNROLL for (std::size_t n = 0; n < kBlock; ++n) {
      sums[n] = hn::MulAdd(hn::Set(kTag, in[n * in_stride + row]), entries, sums[n]);
    }
  }
  CHLADNI_UNROLL for (std::size_t n = 0; n < kBlock; ++n) hn::Store(sums[n], kTag, out + n * out_stride);
}

void combine(const float* in, std::size_t in_stride, const TiledMatrix& matrix, float* out) {
  const std::size_t rows = matrix.rows();
  const std::size_t columns = matrix.columns();
  for (std::size_t column = 0; column < matrix.used_columns(); column += kWidth) {
    const float* strip = matrix.data() + column / kLanes * kLanes * rows + column % kLanes;
    combine_columns(in, in_stride, strip, rows, out + column, columns);
  }
}

void convolve(const float* history, std::size_t stride, std::span<const float> taps, TileBlock& sums) {
  Vector totals[kBlock];  // NOLINT(modernize-avoid-c-arrays)
  CHLADNI_UNROLL for (std::size_t n = 0; n < kBlock; ++n) totals[n] = load(sums[n], 0);
  for (std::size_t i = 0; i < taps.size(); i += kWidth) {
    const Vector tap = hn::Load(kTag, taps.data() + i);
    hwy::Prefetch(taps.data() + i + kPrefetchTiles * kLanes);
    CHLADNI_UNROLL for (std::size_t n = 0; n < kBlock; ++n) {
      totals[n] = hn::MulAdd(tap, hn::LoadU(kTag, history + n * stride + i), totals[n]);
    }
  }
  CHLADNI_UNROLL for (std::size_t n = 0; n < kBlock; ++n) store(totals[n], sums[n], 0);
}

HWY_INLINE void hear(const Group& group, const TailTile* tails, std::size_t lane, Tile& pressure) {
  Vector of_d = load(pressure, lane);
  Vector of_v = hn::Mul(load(tails[0].of_v, lane), group.v[0]);
  CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
    of_d = hn::MulAdd(load(tails[i].of_d, lane), group.d[i], of_d);
    if (i > 0) of_v = hn::MulAdd(load(tails[i].of_v, lane), group.v[i], of_v);
  }
  store(hn::Add(of_d, of_v), pressure, lane);
}

// kListeners is 0 for any number.
template <bool kOnePort, std::size_t kListeners>
HWY_INLINE void step_body_group(const BodyStep& step, std::size_t first, std::size_t lane) {
  std::array<TileBlock, kInterleave> inputs;  // NOLINT(*-member-init)
  Group group;                                // NOLINT(*-member-init)
  // Taking the input into the same operation as the loss rounds the decay rate by up to 1.5e-8 of the sample
  // rate.
  Vector kept[kInterleave];  // NOLINT(modernize-avoid-c-arrays)
  for (std::size_t i = 0; i < kInterleave && !kOnePort; ++i) {
    const std::size_t ports = step.gains->rows();
    combine_columns(step.forces, step.force_stride, step.gains->data() + (first + i) * kLanes * ports + lane,
                    ports, inputs[i][0].data(), kLanes);
  }
  CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
    group.read(i, step.modes[first + i], lane);
    kept[i] = hn::Sub(hn::Set(kTag, 1), group.loss[i]);
  }
  CHLADNI_ROLLED for (std::size_t n = 0; n < kBlock; ++n) {
    CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
      const Vector input =
          kOnePort ? hn::Set(kTag, step.forces[n * step.force_stride]) : load(inputs[i][n], 0);
      group.step(i, hn::MulAdd(kept[i], group.v[i], input), group.d[i]);
    }
    for (std::size_t listener = 0; listener < (kListeners > 0 ? kListeners : step.pressures.size());
         ++listener) {
      hear(group, step.tails + listener * step.tail_stride + first, lane, step.pressures[listener][n]);
    }
  }
  CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) group.write(i, step.modes[first + i], lane);
  if (step.ahead == nullptr) return;
  CHLADNI_ROLLED for (std::size_t n = 0; n < kBlock; ++n) {
    CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
      hn::Store(group.d[i], kTag, step.ahead + (n * step.modes.size() + first + i) * kLanes + lane);
      group.coast(i);
    }
  }
}

// The step is passed by value, so that no store can alias it.
template <bool kOnePort, std::size_t kListeners>
void step_body_groups(const BodyStep step) {
  for (std::size_t first = 0; first < step.modes.size(); first += kInterleave) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth)
      step_body_group<kOnePort, kListeners>(step, first, lane);
  }
}

void step_body(const BodyStep& step) {
  const bool one_port = step.gains == nullptr;
  if (one_port && step.pressures.size() == 1) {
    step_body_groups<true, 1>(step);
  } else if (one_port && step.pressures.size() == 2) {
    step_body_groups<true, 2>(step);
  } else if (one_port) {
    step_body_groups<true, 0>(step);
  } else {
    step_body_groups<false, 0>(step);
  }
}

void coast_and_feel(std::span<ModeTile> modes, std::span<const Tile* const> shapes, float* felt) {
  for (ModeTile& tile : modes) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
      Group group;  // NOLINT(*-member-init)
      group.read(0, tile, lane);
      group.coast(0);
      group.write(0, tile, lane);
    }
  }
  for (const Tile* shape : shapes) {
    Vector sums[kInterleave];  // NOLINT(modernize-avoid-c-arrays)
    CHLADNI_UNROLL for (Vector& sum : sums) sum = hn::Zero(kTag);
    for (std::size_t first = 0; first < modes.size(); first += kInterleave) {
      for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
        CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
          sums[i] = hn::MulAdd(load(shape[first + i], lane), load(modes[first + i].d, lane), sums[i]);
        }
      }
    }
    *felt++ =
        hn::GetLane(hn::SumOfLanes(kTag, hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3]))));
  }
}

HWY_INLINE void push_group(const TouchStep& step, std::size_t first, std::size_t lane) {
  Vector inputs[kInterleave];  // NOLINT(modernize-avoid-c-arrays)
  CHLADNI_UNROLL for (Vector& input : inputs) input = hn::Zero(kTag);
  for (std::size_t contact = 0; contact < step.shapes.size(); ++contact) {
    const Vector force = hn::Set(kTag, step.forces[contact]);
    CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
      inputs[i] = hn::MulAdd(force, load(step.shapes[contact][first + i], lane), inputs[i]);
    }
  }
  Group group;  // NOLINT(*-member-init)
  CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
    group.d[i] = hn::Add(load(step.modes[first + i].d, lane), inputs[i]);
    group.v[i] = hn::Add(load(step.modes[first + i].v, lane), inputs[i]);
    group.write(i, step.modes[first + i], lane);
  }
  for (std::size_t listener = 0; listener < step.pressures.size(); ++listener)
    hear(group, step.tails + listener * step.tail_stride + first, lane,
         step.pressures[listener][step.sample]);
}

void push_and_hear(const TouchStep& given) {
  const TouchStep step = given;
  for (std::size_t first = 0; first < step.modes.size(); first += kInterleave) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) push_group(step, first, lane);
  }
}

HWY_INLINE void add_pull(const Group& group, const StringRow* rows, std::size_t lane, Tile& total) {
  Vector sum = load(total, lane);
  CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) sum =
      hn::MulAdd(load(rows[i].pull, lane), group.d[i], sum);
  store(sum, total, lane);
}

template <bool kStruck, bool kRecorded>
HWY_INLINE void step_string_group(const StringStep& step, std::size_t first, std::size_t lane) {
  StringRow* rows = &step.rows[first];
  Group group;  // NOLINT(*-member-init)
  CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) group.read(i, rows[i].mode, lane);
  CHLADNI_ROLLED for (std::size_t n = 0; n < kBlock; ++n) {
    add_pull(group, rows, lane, (*step.pull)[n]);
    const Vector bridge = load((*step.bridge)[n], lane);
    CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
      if constexpr (kRecorded) store(group.d[i], step.record[first + i][n], lane);
      Vector speed = group.slowed(i);
      if constexpr (kStruck) {
        speed = hn::MulAdd(load(step.hammer_rows[first + i].push, lane), load((*step.hammer_force)[n], lane),
                           speed);
      }
      group.step(i, speed, hn::Sub(group.d[i], bridge));
    }
  }
  CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) group.write(i, rows[i].mode, lane);
  CHLADNI_ROLLED for (std::size_t n = 0; n < kBlock; ++n) {
    add_pull(group, rows, lane, (*step.pull_ahead)[n]);
    CHLADNI_UNROLL for (std::size_t i = 3 * n; i < 3 * n + 3; ++i)
        hwy::Prefetch(reinterpret_cast<const Tile*>(rows + kInterleave) + i);
    CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) group.coast(i);
  }
}

template <bool kStruck>
void step_string_rows(const StringStep step) {
  for (std::size_t first = 0; first < step.rows.size(); first += kInterleave) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
      if (first < step.record.size()) {
        step_string_group<kStruck, true>(step, first, lane);
      } else {
        step_string_group<kStruck, false>(step, first, lane);
      }
    }
  }
}

void step_strings(const StringStep& step) {
  *step.pull = *step.pull_ahead = {};
  if (step.hammer_force != nullptr) {
    step_string_rows<true>(step);
  } else {
    step_string_rows<false>(step);
  }
}

void feel_ahead(std::span<const StringRow> rows, const HammerRow* hammer_rows, TileBlock& out) {
  out = {};
  for (std::size_t first = 0; first < rows.size(); first += kInterleave) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
      Group group;  // NOLINT(*-member-init)
      CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) group.read(i, rows[first + i].mode, lane);
      CHLADNI_ROLLED for (std::size_t n = 0; n < kBlock; ++n) {
        Vector sum = load(out[n], lane);
        CHLADNI_UNROLL for (std::size_t i = 0; i < kInterleave; ++i) {
          group.coast(i);
          sum = hn::MulAdd(load(hammer_rows[first + i].feel, lane), group.d[i], sum);
        }
        store(sum, out[n], lane);
      }
    }
  }
}

HWY_INLINE Vector stretch_tension(const StretchStep& step, std::size_t n, std::size_t lane) {
  const Vector half = hn::Set(kTag, 0.5F);
  // NOLINTBEGIN(modernize-avoid-c-arrays)
  Vector products[kLongitudinalModes + 1];
  Vector recent[kLongitudinalModes + 1];
  // NOLINTEND(modernize-avoid-c-arrays)
  CHLADNI_UNROLL for (std::size_t k = 0; k <= kLongitudinalModes; ++k) products[k] = recent[k] =
      hn::Zero(kTag);
  for (const TileBlock& partial : step.partials) {
    CHLADNI_UNROLL for (std::size_t k = kLongitudinalModes; k > 0; --k) recent[k] = recent[k - 1];
    recent[0] = load(partial[n], lane);
    CHLADNI_UNROLL for (std::size_t k = 0; k <= kLongitudinalModes; ++k) {
      products[k] = hn::MulAdd(recent[0], recent[k], products[k]);
    }
  }
  Vector tension = hn::Mul(half, products[0]);
  CHLADNI_UNROLL for (std::size_t k = 1; k <= kLongitudinalModes; ++k) {
    for (std::size_t m = 1; m < k; ++m) {
      products[k] = hn::MulAdd(hn::Mul(half, load(step.partials[m - 1][n], lane)),
                               load(step.partials[k - m - 1][n], lane), products[k]);
    }
    Group group;  // NOLINT(*-member-init)
    group.read(0, step.modes[k - 1], lane);
    const Vector stretch = hn::Sub(group.d[0], products[k]);
    tension = hn::Sub(tension, stretch);
    group.step(0, group.slowed(0), stretch);
    group.write(0, step.modes[k - 1], lane);
  }
  return tension;
}

void step_stretch(const StretchStep& step) {
  for (std::size_t n = 0; n < kBlock; ++n) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth)
      store(stretch_tension(step, n, lane), (*step.tension)[n], lane);
  }
}

}  // namespace

void list_kernels(Kernels* kernels) {
  *kernels = {combine,    convolve,     step_body,      step_strings,
              feel_ahead, step_stretch, coast_and_feel, push_and_hear};
}

}  // namespace chladni::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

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
