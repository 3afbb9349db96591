// A ring of sources inside a wall makes a field outside it that is known exactly. Given only that field's
// acceleration on the surface, the boundary elements must find the rest.
#include "solver/radiation/exterior.hpp"

#include <catch2/catch.hpp>

#include "model/round_model.hpp"
#include "readers/toml/read_model.hpp"
#include "solver/radiation/sound_field.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/files.hpp"

namespace chladni::test {
namespace {

using Complex = std::complex<double>;
using std::numbers::pi;
constexpr Vec2 kSource{0.3, 0.05};

Complex ring_field(double k, int m, Vec2 at) {
  constexpr int kSteps = 400;
  Complex sum;
  for (int i = 0; i < kSteps; ++i) {
    const double angle = pi * (i + 0.5) / kSteps;
    const double distance =
        std::sqrt(dot(at - kSource, at - kSource) + 2 * at.x * kSource.x * (1 - std::cos(angle)));
    sum += std::cos(m * angle) * std::polar(1 / distance, -k * distance);
  }
  return sum;
}

void check_ring_pressure(Complex found, Complex exact) {
  const double error = std::abs(found / exact - 1.0);
  CHECK(error < 0.01);
  check_error("pressure", 100 * error, 1, "%");
}

Meridian bell_meridian() {
  const Polyline profile =
      read_model(source_file("tests/reference/bell.toml")).drawn<RoundModel>().bodies.front().section();
  Meridian meridian;
  for (std::size_t i = 0; i < 4 * profile.size(); ++i) {
    const auto at = [&](double share) {
      return mix(profile[i / 4], profile[(i / 4 + 1) % profile.size()], share / 4);
    };
    const Vec2 from = at(static_cast<double>(i % 4));
    const Vec2 to = at(static_cast<double>(i % 4 + 1));
    meridian.pieces.push_back({from.x, from.y, to.x, to.y});
  }
  return meridian;
}

TEST_CASE("Boundary elements on a thin bell find the field of a source inside its wall") {
  const Meridian meridian = bell_meridian();
  const BoundaryMesh mesh(meridian, meridian.pieces.size(), 160);
  const auto [m, k] = GENERATE(table<int, double>({{0, 3}, {2, 5}, {4, 20}, {1, 62}, {9, 120}}));
  Eigen::MatrixXd samples(meridian.samples(), 2);
  for (std::size_t i = 0; i < meridian.samples(); ++i) {
    const Vec2 at = sample_position(meridian, i);
    const Vec2 step = 1e-6 * outward(meridian.pieces[i / Meridian::kSamples]);
    const Complex acceleration = (ring_field(k, m, at - step) - ring_field(k, m, at + step)) / 2e-6;
    samples.row(static_cast<Eigen::Index>(i)) << acceleration.real(), acceleration.imag();
  }
  const Eigen::MatrixXd motion = mesh.project(samples);
  const Eigen::MatrixXcd pressure = Exterior(mesh, k, {0, 10}).pressure(m, motion);
  const std::array<Complex, 2> parts{1, Complex(0, 1)};
  for (const Vec2 listener : {Vec2{1, 0.3}, Vec2{0.2, 0.1}}) {
    const FieldWeights weights = field_weights(mesh, k, {m, 1}, listener, false);
    Complex heard;
    for (Eigen::Index i = 0; i < motion.size(); ++i)
      heard += parts.at(i / motion.rows()) * (weights.of_pressure(i % motion.rows()) * pressure(i) +
                                              weights.of_acceleration(i % motion.rows()) * motion(i));
    check_ring_pressure(heard, ring_field(k, m, listener));
  }
  Complex far;
  for (int part = 0; part < 2; ++part)
    far += parts.at(part) * far_field(mesh, k, m, pressure.col(part), motion.col(part), 0, 4)[1];
  const Vec2 distant = rotate({0, 1e5}, -pi / 3);
  check_ring_pressure(far * std::polar(1e-5, -k * 1e5), ring_field(k, m, distant));
}

}  // namespace
}  // namespace chladni::test
