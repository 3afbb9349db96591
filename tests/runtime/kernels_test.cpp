// Every vector kernel, on every instruction set of this processor, against a twin in plain scalar code.
#include "runtime/src/dsp/kernels.hpp"

#include <hwy/targets.h>

#include <catch2/catch.hpp>
#include <numeric>
#include <random>
#include "runtime/src/dsp/wire_kernels.hpp"

namespace chladni::test {
namespace {

template <typename Item>
std::span<float> floats_of(std::vector<Item>& items) {
  return {reinterpret_cast<float*>(items.data()), items.size() * sizeof(Item) / sizeof(float)};
}

float next_random() {
  static std::mt19937 generator(3);
  return std::uniform_real_distribution<float>(0, 0.5)(generator);
}

template <typename Item>
std::vector<Item> random_items(std::size_t count) {
  std::vector<Item> items(count);
  std::ranges::generate(floats_of(items), next_random);
  return items;
}

TiledMatrix random_matrix(std::size_t rows, std::size_t columns) {
  TiledMatrix matrix(rows, columns);
  for (std::size_t i = 0; i < rows * columns; ++i) matrix(i / columns, i % columns) = next_random();
  return matrix;
}

template <typename Item>
void check_same(std::vector<Item> actual, std::vector<Item> expected) {
  float worst = 0;
  for (std::size_t i = 0; i < floats_of(actual).size(); ++i) {
    const float wanted = floats_of(expected)[i];
    worst = std::max(std::abs(floats_of(actual)[i] - wanted) / (1 + std::abs(wanted)), worst);
  }
  CHECK(worst < 2e-5);
}

void on_every_target(void (*check)(const Kernels&)) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    INFO(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check(best_kernels());
  }
  hwy::SetSupportedTargetsForTest(0);
}

void step(ModeTile& mode, std::size_t lane, float input) {
  mode.v[lane] += input - mode.loss[lane] * mode.v[lane] - mode.spring[lane] * mode.d[lane];
  mode.d[lane] += mode.v[lane];
}

void check_products(const Kernels& kernels) {
  for (const std::size_t rows : {0, 1, 7, 33}) {
    const TiledMatrix matrix = random_matrix(rows, 17);
    std::vector<Tile> in = random_items<Tile>(24);
    std::vector<Tile> out(2 * kBlock);
    std::vector<Tile> expected(2 * kBlock);
    kernels.combine(in[0].data(), 35, matrix, out[0].data());
    for (std::size_t i = 0; i < kBlock * 32 * rows; ++i) {
      floats_of(expected)[i / rows] +=
          floats_of(in)[i / rows / 32 * 35 + i % rows] * matrix(i % rows, i / rows % 32);
    }
    check_same(out, expected);

    std::vector<Tile> taps = random_items<Tile>(3);
    TileBlock sums{};
    kernels.convolve(in[0].data(), rows, floats_of(taps), sums);
    for (std::size_t n = 0; n < kBlock; ++n) {
      CHECK(std::accumulate(sums[n].begin(), sums[n].end(), 0.0) ==
            Approx(std::inner_product(floats_of(taps).begin(), floats_of(taps).end(),
                                      &floats_of(in)[n * rows], 0.0)));
    }
  }
}

void check_body(const Kernels& kernels, std::size_t ports, std::size_t listeners) {
  constexpr std::size_t kTiles = 3 * kInterleave;
  std::vector<ModeTile> modes = random_items<ModeTile>(kTiles);
  std::vector<ModeTile> twin = modes;
  const TiledMatrix gains = random_matrix(ports, kTiles * kLanes);
  const std::vector<Tile> forces = random_items<Tile>(kBlock);
  const std::vector<TailTile> tails = random_items<TailTile>(listeners * kTiles);
  std::vector<TileBlock> pressures = random_items<TileBlock>(listeners);
  std::vector<TileBlock> twin_pressures = pressures;
  std::vector<Tile> ahead(kBlock * kTiles);
  std::vector<Tile*> places;
  for (TileBlock& sums : pressures) places.push_back(sums.data());
  kernels.step_body({modes, ports == 0 ? nullptr : &gains, forces[0].data(), kLanes, tails.data(),
                     modes.size(), places, ahead[0].data()});

  std::vector<Tile> twin_ahead(kBlock * kTiles);
  for (std::size_t mode = 0; mode < kTiles * kLanes; ++mode) {
    const std::size_t tile = mode / kLanes;
    const std::size_t lane = mode % kLanes;
    for (std::size_t n = 0; n < kBlock; ++n) {
      float input = ports == 0 ? forces[n][0] : 0;
      for (std::size_t port = 0; port < ports; ++port) input += gains(port, mode) * forces[n][port];
      step(twin[tile], lane, input);
      for (std::size_t i = 0; i < listeners; ++i) {
        const TailTile& tail = tails[i * kTiles + tile];
        twin_pressures[i][n][lane] +=
            tail.of_d[lane] * twin[tile].d[lane] + tail.of_v[lane] * twin[tile].v[lane];
      }
    }
    ModeTile coasting = twin[tile];
    for (std::size_t n = 0; n < kBlock; step(coasting, lane, 0), ++n)
      twin_ahead[n * kTiles + tile][lane] = coasting.d[lane];
  }
  check_same(modes, twin);
  check_same(pressures, twin_pressures);
  check_same(ahead, twin_ahead);
}

void check_touch(const Kernels& kernels) {
  constexpr std::size_t kTiles = 2 * kInterleave;
  std::vector<ModeTile> modes = random_items<ModeTile>(kTiles);
  std::vector<ModeTile> twin = modes;
  const std::vector<Tile> shapes = random_items<Tile>(2 * kTiles);
  const std::array<const Tile*, 2> contacts{shapes.data(), shapes.data() + kTiles};
  const std::array<float, 2> forces{0.3F, -0.7F};
  const std::vector<TailTile> tails = random_items<TailTile>(kTiles);
  std::vector<Tile> pressures = random_items<Tile>(kBlock);
  std::vector<Tile> twin_pressures = pressures;
  const std::array<Tile*, 1> places{pressures.data()};
  std::vector<float> felt(2);
  kernels.coast_and_feel(modes, contacts, felt.data());
  kernels.push_and_hear({modes, contacts, forces.data(), tails.data(), kTiles, places, 3});

  std::vector<float> twin_felt(2);
  for (std::size_t mode = 0; mode < kTiles * kLanes; ++mode) {
    const std::size_t tile = mode / kLanes;
    const std::size_t lane = mode % kLanes;
    ModeTile coasting = twin[tile];
    step(coasting, lane, 0);
    for (std::size_t i = 0; i < 2; ++i) twin_felt[i] += contacts[i][tile][lane] * coasting.d[lane];
    step(twin[tile], lane, forces[0] * contacts[0][tile][lane] + forces[1] * contacts[1][tile][lane]);
    twin_pressures[3][lane] +=
        tails[tile].of_d[lane] * twin[tile].d[lane] + tails[tile].of_v[lane] * twin[tile].v[lane];
  }
  check_same(felt, twin_felt);
  check_same(modes, twin);
  check_same(pressures, twin_pressures);
}

void check_strings(const Kernels& kernels, bool struck) {
  enum Block { kBridge, kHammer, kPull, kAhead, kFeel, kRecord };
  std::vector<StringRow> rows = random_items<StringRow>(3 * kInterleave);
  std::vector<StringRow> twin = rows;
  const std::vector<HammerRow> hammer = random_items<HammerRow>(rows.size());
  std::vector<TileBlock> blocks = random_items<TileBlock>(kRecord + kInterleave);
  std::vector<TileBlock> expected{blocks[kBridge], blocks[kHammer]};
  expected.resize(blocks.size());
  kernels.step_strings({rows, &blocks[kBridge], hammer.data(), struck ? &blocks[kHammer] : nullptr,
                        std::span(blocks).subspan(kRecord), &blocks[kPull], &blocks[kAhead]});
  kernels.feel_ahead(rows, hammer.data(), blocks[kFeel]);
  for (std::size_t i = 0; i < rows.size() * kLanes; ++i) {
    const std::size_t row = i / kLanes;
    const std::size_t lane = i % kLanes;
    ModeTile& mode = twin[row].mode;
    for (std::size_t n = 0; n < kBlock; ++n) {
      expected[kPull][n][lane] += twin[row].pull[lane] * mode.d[lane];
      if (row < kInterleave) expected[kRecord + row][n][lane] = mode.d[lane];
      step(mode, lane,
           mode.spring[lane] * blocks[kBridge][n][lane] +
               (struck ? hammer[row].push[lane] * blocks[kHammer][n][lane] : 0));
    }
    ModeTile coasting = mode;
    for (std::size_t n = 0; n < kBlock; ++n) {
      expected[kAhead][n][lane] += twin[row].pull[lane] * coasting.d[lane];
      step(coasting, lane, 0);
      expected[kFeel][n][lane] += hammer[row].feel[lane] * coasting.d[lane];
    }
  }
  check_same(rows, twin);
  check_same(blocks, expected);
}

void check_stretch(const Kernels& kernels) {
  const std::vector<TileBlock> partials = random_items<TileBlock>(11);
  std::vector<ModeTile> modes = random_items<ModeTile>(kLongitudinalModes);
  std::vector<ModeTile> twin = modes;
  std::vector<TileBlock> tension(1);
  std::vector<TileBlock> expected(1);
  kernels.step_stretch({partials, std::span(modes).first<kLongitudinalModes>(), tension.data()});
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
    expected[0][n][lane] = series[0];
    for (std::size_t k = 0; k < kLongitudinalModes; ++k) {
      expected[0][n][lane] += series[k + 1] - twin[k].d[lane];
      step(twin[k], lane, twin[k].spring[lane] * series[k + 1]);
    }
  }
  check_same(tension, expected);
  check_same(modes, twin);
}

void check_wire(const Kernels& /*others*/) {
  const WireKernels kernels = best_wire_kernels();
  const std::vector<Partials> given = random_items<Partials>(6);
  const std::vector<Samples> bridges = random_items<Samples>(2);
  Swinging expected{given[0], given[1], given[2], given[3], 96};
  Swinging whole = expected;
  Swinging stepped = expected;
  std::vector<Samples> wanted(1);
  std::vector<Samples> read(1);
  for (std::size_t n = 0; n < kBlock; ++n) {
    read[0][n] = kernels.dot(given[4], stepped.d, stepped.count);
    kernels.step(stepped, bridges[0][n] + bridges[1][n]);
    for (std::size_t i = 0; i < expected.count; ++i) {
      wanted[0][n] += given[4][i] * expected.d[i];
      expected.v[i] -= expected.loss[i] * expected.v[i] +
                       expected.spring[i] * (expected.d[i] - bridges[0][n] - bridges[1][n]);
      expected.d[i] += expected.v[i];
    }
  }
  check_same(read, wanted);
  Samples more{};
  kernels.swing(whole, bridges[0], std::array{&given[4]}, read.data());
  kernels.amend(whole, bridges[1], given[4], more);
  std::ranges::transform(read[0], more, read[0].begin(), std::plus<>());
  check_same(read, wanted);
  for (std::size_t i = 0; i < expected.count; ++i) {
    for (Partials* values : {&expected.d, &expected.v}) (*values)[i] += 2 * given[4][i] * given[5][i];
  }
  for (Swinging* plane : {&whole, &stepped}) {
    kernels.push(*plane, given[4], given[5], 2);
    check_same<Partials>({plane->d, plane->v}, {expected.d, expected.v});
  }
}

TEST_CASE("The kernels of a lute's string match their scalar twins") { on_every_target(check_wire); }
TEST_CASE("The product kernels match their scalar twins") { on_every_target(check_products); }
TEST_CASE("The contact kernels match their scalar twins") { on_every_target(check_touch); }
TEST_CASE("The longitudinal kernel matches its scalar twin") { on_every_target(check_stretch); }

TEST_CASE("The body kernel matches its scalar twin") {
  on_every_target([](const Kernels& kernels) {
    for (const std::size_t ports : {0, 1, 13}) {
      for (const std::size_t listeners : {1, 3}) check_body(kernels, ports, listeners);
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
