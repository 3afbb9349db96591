#include "dsp/body.hpp"

#include <catch2/catch.hpp>
#include <random>

#include "tests/support/figures.hpp"

namespace chladni::test {
namespace {

Matrix noise_matrix(std::size_t rows, std::size_t columns) {
  static std::mt19937 generator(5);
  Matrix noise(rows, columns);
  for (std::size_t i = 0; i < rows * columns; ++i)
    noise(i / columns, i % columns) = std::normal_distribution<float>()(generator);
  return noise;
}

// `forces` is [sample][port].
double convolution_at(std::size_t sample, const ListenerDesign& design, const Matrix& forces) {
  double sum = 0;
  for (std::size_t tap = 0; tap < design.head.rows() && design.delay + tap <= sample; ++tap) {
    for (std::size_t port = 0; port < forces.columns(); ++port)
      sum += design.head(tap, port) * forces(sample - design.delay - tap, port);
  }
  return sum;
}

TEST_CASE("A body's filters give the plain convolution at any length, and again after a reset") {
  const auto [ports, taps, in_partitions] = GENERATE(table<std::size_t, std::size_t, bool>(
      {{3, 60, false}, {1, 700, true}, {9, 256, true}, {9, 257, true}, {33, 96, true}}));
  CAPTURE(ports, taps);
  const BodyModes modes{48000, {BodyMode{}}, Matrix(1, ports), {}, {}, 0, {}};
  RadiationDesign radiation;
  for (const std::size_t delay : {0, 45})
    radiation.listeners.push_back({delay, noise_matrix(taps, ports), {Tail{}}});
  REQUIRE(LateFilters::pays(radiation) == in_partitions);
  Body body(modes, radiation);
  for (int round = 0; round < 2; ++round) {
    const Matrix forces = noise_matrix(kBlock * (taps / 4 + 9), ports);
    Floats block(kBlock * body.port_stride());
    std::array<float, 2 * kBlock> pressures{};
    std::vector<double> errors;
    for (std::size_t first = 0; first < forces.rows(); first += kBlock) {
      for (std::size_t i = 0; i < kBlock * ports; ++i)
        block[i / ports * body.port_stride() + i % ports] =
            static_cast<float>(forces(first + i / ports, i % ports));
      body.step(block.data(), pressures.data());
      for (std::size_t i = 0; i < pressures.size(); ++i)
        errors.push_back(pressures.at(i) -
                         convolution_at(first + i % kBlock, radiation.listeners[i / kBlock], forces));
    }
    CHECK(largest_magnitude(errors) < 1e-5 * std::sqrt(taps * ports));
    body.reset();
  }
}

}  // namespace
}  // namespace chladni::test
