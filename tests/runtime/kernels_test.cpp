// Every vector kernel, on every instruction set of this processor, against a twin in plain scalar code.
#include "dsp/kernels.hpp"

#include <hwy/targets.h>

#include <catch2/catch.hpp>
#include <numeric>
#include <random>

#include "tests/support/figures.hpp"

namespace chladni::test {
namespace {

constexpr double kKernelTolerance = 2e-5;

template <typename Items>
auto floats_of(Items& items) {
  using Float = std::conditional_t<std::is_const_v<Items>, const float, float>;
  return std::span(reinterpret_cast<Float*>(items.data()), items.size() * sizeof(items[0]) / sizeof(float));
}

float next_random() {
  static std::mt19937 generator(3);
  return std::uniform_real_distribution<float>(0, 0.5)(generator);
}

template <typename Items>
Items random_items(std::size_t count) {
  Items items(count);
  std::ranges::generate(floats_of(items), next_random);
  return items;
}

Floats random_floats(std::size_t count) { return random_items<Floats>(count); }

Resonators random_bank(std::size_t modes, std::size_t outputs = 0) {
  Resonators bank(modes, outputs);
  for (Floats* values : {&bank.d, &bank.v, &bank.spring, &bank.loss})
    std::generate_n(values->begin(), modes, next_random);
  for (Floats* values : {&bank.of_d, &bank.of_v}) std::ranges::generate(*values, next_random);
  return bank;
}

TiledMatrix random_matrix(std::size_t rows, std::size_t columns) {
  TiledMatrix matrix(rows, columns);
  for (std::size_t i = 0; i < rows * columns; ++i) matrix(i / columns, i % columns) = next_random();
  return matrix;
}

template <typename Items>
double worst_error(const Items& actual, const Items& expected) {
  if (actual.size() != expected.size()) return NAN;
  std::vector<double> errors;
  for (std::size_t i = 0; i < floats_of(actual).size(); ++i) {
    const float wanted = floats_of(expected)[i];
    errors.push_back((floats_of(actual)[i] - wanted) / (1 + std::abs(wanted)));
  }
  return largest_magnitude(errors);
}

template <typename Items>
void check_same(const Items& actual, const Items& expected) {
  CHECK(worst_error(actual, expected) < kKernelTolerance);
}

void check_same(const Resonators& actual, const Resonators& expected) {
  for (Floats Resonators::*values : {&Resonators::d, &Resonators::v, &Resonators::spring, &Resonators::loss})
    check_same(actual.*values, expected.*values);
}

// Which lane of an output a mode ends in depends on the instruction set.
Floats across_lanes(const std::vector<TileBlock>& outputs) {
  Floats sums;
  for (const TileBlock& block : outputs) {
    for (const Tile& tile : block) sums.push_back(std::accumulate(tile.begin(), tile.end(), 0.0F));
  }
  return sums;
}

void on_every_target(void (*check)(const Kernels&)) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    INFO(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check(best_kernels());
  }
  hwy::SetSupportedTargetsForTest(0);
}

void step(Resonators& bank, std::size_t mode, float input) {
  bank.v[mode] += input - bank.loss[mode] * bank.v[mode] - bank.spring[mode] * bank.d[mode];
  bank.d[mode] += bank.v[mode];
}

float heard(const Resonators& bank, std::size_t output, std::size_t mode) {
  const std::size_t at = output * bank.size() + mode;
  return bank.of_d[at] * bank.d[mode] + bank.of_v[at] * bank.v[mode];
}

void check_products(const Kernels& kernels) {
  for (const std::size_t rows : {0, 1, 7, 33}) {
    const TiledMatrix matrix = random_matrix(rows, 17);
    const Floats in = random_floats(24 * kLanes);
    Floats out(kBlock * 32);
    Floats expected(kBlock * 32);
    kernels.combine(in.data(), 35, matrix, out.data());
    for (std::size_t i = 0; i < kBlock * 32 * rows; ++i)
      expected[i / rows] += in[i / rows / 32 * 35 + i % rows] * matrix(i % rows, i / rows % 32);
    check_same(out, expected);

    const Floats taps = random_floats(3 * kLanes);
    TileBlock sums{};
    kernels.convolve(in.data(), rows, taps, sums);
    for (std::size_t n = 0; n < kBlock; ++n) {
      CHECK(std::accumulate(sums[n].begin(), sums[n].end(), 0.0) ==
            Approx(std::inner_product(taps.begin(), taps.end(), &in[n * rows], 0.0)));
    }
  }
}

void check_transforms(const Kernels& kernels) {
  for (const std::size_t count : {0, 1, 5}) {
    const Floats first = random_floats(2 * kBins * count);
    const Floats second = random_floats(2 * kBins * count);
    Floats sum = random_floats(2 * kBins);
    Floats expected = sum;
    kernels.multiply_spectra(first.data(), second.data(), count, sum.data());
    for (std::size_t i = 0; i < kBins * count; ++i) {
      const std::size_t real = i / kBins * 2 * kBins + i % kBins;
      expected[i % kBins] += first[real] * second[real] - first[real + kBins] * second[real + kBins];
      expected[i % kBins + kBins] += first[real] * second[real + kBins] + first[real + kBins] * second[real];
    }
    check_same(sum, expected);
  }
  const TiledMatrix matrix = random_matrix(7, 2 * kGroup);
  const Floats in = random_floats(7);
  Floats out(2 * kGroup);
  Floats expected(2 * kGroup);
  kernels.combine_one(in.data(), matrix, out.data());
  for (std::size_t i = 0; i < 7 * out.size(); ++i) expected[i / 7] += in[i % 7] * matrix(i % 7, i / 7);
  check_same(out, expected);
}

void check_body(const Kernels& kernels, std::size_t ports, std::size_t listeners) {
  Resonators bank = random_bank(3 * kGroup, listeners);
  Resonators twin = bank;
  const TiledMatrix weights = random_matrix(ports, bank.size());
  const Floats forces = random_floats(kBlock * kLanes);
  auto pressures = random_items<std::vector<TileBlock>>(listeners);
  Floats twin_pressures = across_lanes(pressures);
  Floats ahead(kBlock * bank.size());
  std::vector<Tile*> places;
  for (TileBlock& sums : pressures) places.push_back(sums.data());
  kernels.step_body(bank, {forces.data(), places, kLanes, ports == 0 ? nullptr : &weights, ahead.data()});

  for (std::size_t mode = 0; mode < bank.size(); ++mode) {
    for (std::size_t n = 0; n < kBlock; ++n) {
      float input = ports == 0 ? forces[n * kLanes] : 0;
      for (std::size_t port = 0; port < ports; ++port)
        input += weights(port, mode) * forces[n * kLanes + port];
      step(twin, mode, input);
      for (std::size_t i = 0; i < listeners; ++i) twin_pressures[i * kBlock + n] += heard(twin, i, mode);
    }
  }
  check_same(bank, twin);
  check_same(across_lanes(pressures), twin_pressures);
  Floats twin_ahead(ahead.size());
  for (std::size_t i = 0; i < ahead.size(); step(twin, i++ % twin.size(), 0))
    twin_ahead[i] = twin.d[i % twin.size()];
  check_same(ahead, twin_ahead);
}

void check_touch(const Kernels& kernels) {
  Resonators bank = random_bank(2 * kGroup, 1);
  Resonators twin = bank;
  Resonators untouched = bank;
  const Floats shapes = random_floats(2 * bank.size());
  const std::array<const float*, 2> weights{shapes.data(), shapes.data() + bank.size()};
  const std::array<float, 2> forces{0.3F, -0.7F};
  auto pressures = random_items<std::vector<TileBlock>>(1);
  Floats twin_pressures = across_lanes(pressures);
  Floats readouts(2);
  kernels.step_free(bank, 0, weights, readouts.data());
  kernels.add_forces(bank, weights, forces.data(), std::array{pressures[0].data()}, 3);

  Floats twin_readouts(2);
  for (std::size_t mode = 0; mode < bank.size(); ++mode) {
    step(untouched, mode, 0);
    for (std::size_t i = 0; i < 2; ++i) twin_readouts[i] += weights[i][mode] * untouched.d[mode];
    step(twin, mode, forces[0] * weights[0][mode] + forces[1] * weights[1][mode]);
    twin_pressures[3] += heard(twin, 0, mode);
  }
  check_same(readouts, twin_readouts);
  check_same(bank, twin);
  check_same(across_lanes(pressures), twin_pressures);
}

void check_strings(const Kernels& kernels, bool struck) {
  enum Block { kBridge, kHammer, kSum, kAhead, kReadout, kRecord };
  Resonators bank = random_bank(3 * kGroup);
  Resonators twin = bank;
  const Floats to_bridge = random_floats(bank.size());
  const Floats input = random_floats(bank.size());
  const Floats output = random_floats(bank.size());
  auto blocks = random_items<std::vector<TileBlock>>(kRecord + kInterleave);
  std::vector<TileBlock> expected{blocks[kBridge], blocks[kHammer]};
  expected.resize(blocks.size());
  kernels.step_panel(bank,
                     {&blocks[kBridge], to_bridge.data(), struck ? &blocks[kHammer] : nullptr, input.data(),
                      std::span(blocks).subspan(kRecord), &blocks[kSum], &blocks[kAhead]});
  kernels.read_panel_ahead(bank, output.data(), blocks[kReadout]);
  for (std::size_t i = 0; i < bank.size(); ++i) {
    for (std::size_t n = 0, lane = i % kLanes; n < kBlock; ++n) {
      expected[kSum][n][lane] += to_bridge[i] * twin.d[i];
      if (i < kGroup) expected[kRecord + i / kLanes][n][lane] = twin.d[i];
      step(twin, i,
           twin.spring[i] * blocks[kBridge][n][lane] + (struck ? input[i] * blocks[kHammer][n][lane] : 0));
    }
  }
  check_same(bank, twin);
  for (std::size_t i = 0; i < bank.size(); ++i) {
    for (std::size_t n = 0; n < kBlock; ++n) {
      expected[kAhead][n][i % kLanes] += to_bridge[i] * twin.d[i];
      step(twin, i, 0);
      expected[kReadout][n][i % kLanes] += output[i] * twin.d[i];
    }
  }
  check_same(blocks, expected);
}

void check_stretch(const Kernels& kernels) {
  const auto partials = random_items<std::vector<TileBlock>>(11);
  Resonators bank = random_bank(kLongitudinalModes * kLanes);
  Resonators twin = bank;
  TileBlock tension{};
  TileBlock expected{};
  kernels.step_stretch(bank, partials, tension);
  for (std::size_t i = 0; i < kBlock * kLanes; ++i) {
    const std::size_t n = i / kLanes;
    const std::size_t lane = i % kLanes;
    // The square of a cosine series: cos a cos b = (cos(a - b) + cos(a + b)) / 2.
    std::array<float, 32> series{};
    for (std::size_t a = 0; a < partials.size(); ++a) {
      for (std::size_t b = 0; b < partials.size(); ++b) {
        for (const std::size_t k : {std::max(a, b) - std::min(a, b), a + b + 2})
          series[k] += partials[a][n][lane] * partials[b][n][lane] / 2;
      }
    }
    expected[n][lane] = series[0];
    for (std::size_t k = 0; k < kLongitudinalModes; ++k) {
      const std::size_t mode = k * kLanes + lane;
      expected[n][lane] += series[k + 1] - twin.d[mode];
      step(twin, mode, twin.spring[mode] * series[k + 1]);
    }
  }
  check_same(tension, expected);
  check_same(bank, twin);
}

// With a count of partials that fills no vector.
void check_wire(const Kernels& kernels) {
  Resonators expected = random_bank(97);
  expected.active = 97;
  Resonators whole = expected;
  Resonators stepped = expected;
  const Floats shape = random_floats(expected.size());
  const Floats input = random_bank(97).d;
  const auto bridges = random_items<std::vector<Samples>>(2);
  Samples wanted{};
  std::array<Samples, 2> read{};
  for (std::size_t n = 0; n < kBlock; ++n) {
    const float bridge = bridges[0][n] + bridges[1][n];
    read[0][n] = kernels.dot(shape.data(), stepped.d.data(), stepped.active);
    kernels.step_free(stepped, bridge, {}, nullptr);
    for (std::size_t i = 0; i < expected.active; ++i) {
      wanted[n] += shape[i] * expected.d[i];
      step(expected, i, expected.spring[i] * bridge);
    }
  }
  check_same(read[0], wanted);
  Resonators again = whole;
  kernels.step_string(again, bridges[0], std::array{input.data(), shape.data()}, read.data());
  kernels.step_string(whole, bridges[0], std::array{shape.data()}, read.data());
  check_same(read[1], read[0]);
  kernels.superpose(whole, bridges[1], shape.data(), read[1]);
  std::ranges::transform(read[0], read[1], read[0].begin(), std::plus<>());
  check_same(read[0], wanted);
  const float force = 2;
  for (std::size_t i = 0; i < expected.active; ++i) {
    for (Floats* values : {&expected.d, &expected.v}) (*values)[i] += force * input[i];
  }
  for (Resonators* plane : {&whole, &stepped}) {
    kernels.add_forces(*plane, std::array{input.data()}, &force, {}, 0);
    check_same(*plane, expected);
  }
}

TEST_CASE("The comparison of kernels fails on a NaN in any place, and keeps the errors before it") {
  const Floats good{1, 2, 3};
  CHECK(worst_error(good, good) < kKernelTolerance);
  for (std::size_t place = 0; place < good.size(); ++place) {
    for (const float wrong : {NAN, INFINITY, 2.5F}) {
      Floats bad = good;
      bad[place] = wrong;
      CHECK_FALSE(worst_error(bad, good) < kKernelTolerance);
      CHECK_FALSE(worst_error(good, bad) < kKernelTolerance);
    }
  }
  CHECK_FALSE(worst_error(Floats{9, NAN, 3}, good) < kKernelTolerance);
  CHECK_FALSE(worst_error(Floats{1, 2}, good) < kKernelTolerance);
}

TEST_CASE("The kernels of a lute's string match their scalar twins") { on_every_target(check_wire); }
TEST_CASE("The product kernels match their scalar twins") { on_every_target(check_products); }
TEST_CASE("The kernels of long filters match their scalar twins") { on_every_target(check_transforms); }
TEST_CASE("The contact kernels match their scalar twins") { on_every_target(check_touch); }
TEST_CASE("The longitudinal kernel matches its scalar twin") { on_every_target(check_stretch); }

TEST_CASE("The body kernel matches its scalar twin") {
  on_every_target([](const Kernels& kernels) {
    for (const std::size_t ports : {0, 1, 13}) {
      for (const std::size_t listeners : {1, 2, 3}) check_body(kernels, ports, listeners);
    }
  });
}

TEST_CASE("The string kernels match their scalar twins") {
  on_every_target([](const Kernels& kernels) {
    check_strings(kernels, false);
    check_strings(kernels, true);
  });
}

}  // namespace
}  // namespace chladni::test
