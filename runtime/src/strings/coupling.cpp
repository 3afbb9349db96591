#include "strings/coupling.hpp"

#include <algorithm>

namespace chladni {
namespace {

// One matrix on the ports for each lag.
using Response = std::array<Matrix, kBlock>;
using Weights = std::array<std::vector<double>, kBlock>;

Response project(const Matrix& shapes, const Weights& weights) {
  Response response;
  for (std::size_t lag = 0; lag < kBlock; ++lag) response[lag] = shapes.weighted_gram(weights[lag]);
  return response;
}

Response body_response(const BodyModes& body) {
  Weights weights;
  weights.fill(std::vector<double>(body.modes.size()));
  for (std::size_t i = 0; i < body.modes.size(); ++i) {
    const BodyMode& mode = body.modes[i];
    mode.oscillator.impulse_response(kBlock - 1,
                                     [&](std::size_t lag, double d) { weights[lag][i] = mode.gain * d; });
  }
  Response response = project(body.shapes, weights);
  response[0] = body.cushion;
  return response;
}

// With the dampers up. What a damper changes within eight samples is a small part of a small correction, and
// it goes with a loss that is far larger.
Response string_response(const BodyModes& body, const std::vector<Course>& courses) {
  Weights weights;
  weights.fill(std::vector<double>(courses.size()));
  for (std::size_t i = 0; i < courses.size(); ++i) {
    weights[0][i] = courses[i].stiffness;
    for (const Partial& partial : courses[i].partials) {
      partial.oscillator.impulse_response(kBlock - 1, [&](std::size_t lag, double d) {
        weights[lag][i] -= partial.pull * partial.oscillator.spring * d;
      });
    }
  }
  return project(body.keys, weights);
}

Response convolve(const Response& a, const Response& b) {
  Response product;
  for (std::size_t lag = 0; lag < kBlock; ++lag) {
    product[lag] = a[0] * b[lag];
    for (std::size_t i = 1; i <= lag; ++i) product[lag].add_product(a[i], b[lag - i]);
  }
  return product;
}

// (I + loop)^-1
Response close_loop(const Response& loop) {
  Response closed;
  closed[0] = Matrix::identity(loop[0].rows());
  closed[0].add(loop[0]);
  closed[0] = inverse(closed[0]);
  for (std::size_t lag = 1; lag < kBlock; ++lag) {
    Matrix echo(loop[0].rows(), loop[0].rows());
    for (std::size_t i = 1; i <= lag; ++i) echo.add_product(loop[i], closed[lag - i], -1);
    closed[lag] = closed[0] * echo;
  }
  return closed;
}

// An upper bound on the spectral radius of a matrix with real eigenvalues: the trace of its 16th power.
double spectral_radius_bound(Matrix power) {
  for (int squarings = 0; squarings < 4; ++squarings) power = power * power;
  double trace = 0;
  for (std::size_t i = 0; i < power.rows(); ++i) trace += power(i, i);
  return std::pow(std::abs(trace), 1.0 / 16);
}

}  // namespace

void ensure_stability(BodyModes& body, const std::vector<Course>& courses) {
  // Under 1 by more than tuning can add.
  constexpr double kLargestGain = 0.8;
  std::vector<double> stiffness;
  stiffness.reserve(courses.size());
  for (const Course& course : courses) stiffness.push_back(course.dynamic_stiffness(-1, true).real());
  const Matrix at_nyquist = body.receptance(-1).first;
  const double gain = spectral_radius_bound(at_nyquist * body.keys.weighted_gram(stiffness));
  // A cushion of c times that receptance turns a gain g into g / (1 + c g).
  if (!(gain <= kLargestGain))
    body.cushion.add(at_nyquist, (std::isfinite(gain) ? 1 / gain : 0) - 1 / kLargestGain);
}

Coupling::Coupling(const BodyModes& body, const std::vector<Course>& courses, const Kernels& kernels)
    : kernels_(kernels),
      ports_(body.ports()),
      to_ports_(courses.size(), ports_),
      to_keys_(ports_, courses.size()),
      solution_(kBlock * 2 * ports_, ports_),
      window_((2 * kBlock - 1) * 2 * ports_),
      at_ports_(kBlock * solution_.columns()) {
  const Response compliance = body_response(body);
  const Response of_displacement = close_loop(convolve(compliance, string_response(body, courses)));
  const Response of_force = convolve(of_displacement, compliance);
  for (std::size_t to = 0; to < ports_; ++to) {
    for (std::size_t key = 0; key < courses.size(); ++key) {
      to_ports_(key, to) = to_keys_(to, key) = static_cast<float>(body.keys(key, to));
    }
    for (std::size_t lag = 0; lag < kBlock; ++lag) {
      const std::size_t first = (kBlock - 1 - lag) * 2 * ports_;
      for (std::size_t from = 0; from < ports_; ++from) {
        solution_(first + from, to) = static_cast<float>(of_displacement[lag](to, from));
        solution_(first + ports_ + from, to) = static_cast<float>(of_force[lag](to, from));
      }
    }
  }
}

void Coupling::add_to_ports(const float* key_forces, float* port_forces) {
  kernels_.combine(key_forces, to_keys_.columns(), to_ports_, at_ports_.data());
  for (std::size_t i = 0; i < at_ports_.size(); ++i) port_forces[i] += at_ports_[i];
}

void Coupling::solve(const float* displacement_alone, const float* force_alone, float* key_displacement) {
  const std::size_t stride = solution_.columns();
  for (std::size_t n = 0; n < kBlock; ++n) {
    float* row = window_.data() + (kBlock - 1 + n) * 2 * ports_;
    std::copy_n(displacement_alone + n * stride, ports_, row);
    std::copy_n(force_alone + n * stride, ports_, row + ports_);
  }
  kernels_.combine(window_.data(), 2 * ports_, solution_, at_ports_.data());
  kernels_.combine(at_ports_.data(), stride, to_keys_, key_displacement);
}

}  // namespace chladni
