#include "strings/coupling.hpp"

#include <algorithm>
#include <sstream>

namespace chladni {
namespace {

// One matrix on the ports for each lag.
using Response = std::array<Matrix, kBlock>;
using LagWeights = std::array<std::vector<double>, kBlock>;

Response project(const Matrix& shapes, const LagWeights& weights) {
  Response response;
  for (std::size_t lag = 0; lag < kBlock; ++lag) response[lag] = shapes.weighted_gram(weights[lag]);
  return response;
}

Response body_response(const BodyModes& body) {
  LagWeights weights;
  weights.fill(std::vector<double>(body.modes.size()));
  for (std::size_t i = 0; i < body.modes.size(); ++i) {
    const BodyMode& mode = body.modes[i];
    mode.oscillator.impulse_response(kBlock - 1,
                                     [&](std::size_t lag, double d) { weights[lag][i] = mode.gain * d; });
  }
  Response response = project(body.shapes, weights);
  response[0] = body.series_compliance;
  return response;
}

// With the dampers up. What a damper changes within eight samples is a small part of a small correction, and
// it goes with a loss that is far larger.
Response string_response(const BodyModes& body, const std::vector<Course>& courses) {
  LagWeights weights;
  weights.fill(std::vector<double>(courses.size()));
  for (std::size_t i = 0; i < courses.size(); ++i) {
    weights[0][i] = courses[i].stiffness;
    for (const Partial& partial : courses[i].partials) {
      partial.oscillator.impulse_response(kBlock - 1, [&](std::size_t lag, double d) {
        weights[lag][i] -= partial.bridge_weight * partial.oscillator.spring * d;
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

void ensure_stability(BodyModes& body, const std::vector<Course>& courses,
                      std::vector<std::string>& warnings) {
  // Under 1 by more than tuning can add.
  constexpr double kLargestGain = 0.8;
  std::vector<double> stiffness;
  stiffness.reserve(courses.size());
  for (const Course& course : courses) stiffness.push_back(course.dynamic_stiffness(-1, true).real());
  const Matrix at_nyquist = body.receptance(-1).first;
  const double gain = spectral_radius_bound(at_nyquist * body.keys.weighted_gram(stiffness));
  if (gain <= kLargestGain) return;
  // A series compliance of c times that receptance turns a gain g into g / (1 + c g).
  body.series_compliance.add(at_nyquist, (std::isfinite(gain) ? 1 / gain : 0) - 1 / kLargestGain);

  // At the end of a string, a compliance C adds as much as T C to its length L.
  double largest_m_n = 0;
  double cents = 0;
  const Matrix at_ports = body.keys * body.series_compliance;
  for (std::size_t key = 0; key < courses.size(); ++key) {
    double compliance_m_n = 0;
    for (std::size_t i = 0; i < body.ports(); ++i) compliance_m_n += at_ports(key, i) * body.keys(key, i);
    largest_m_n = std::max(largest_m_n, compliance_m_n);
    cents = std::max(cents,
                     1200 * std::log2(1 + compliance_m_n * courses[key].dynamic_stiffness(1, false).real()));
  }
  // Less than this is lost in the tuning of any real instrument.
  constexpr double kAudibleCents = 0.5;
  if (cents < kAudibleCents) return;
  std::ostringstream text;
  text.precision(3);
  text << "the body is too light for its strings at this sample rate, so a compliance of up to "
       << 1e6 * largest_m_n
       << " um/N was added between them to keep the sound stable; it lowers a string's partials by up to "
       << cents << " cents before any tuning, and a higher rate needs less";
  warnings.push_back(text.str());
}

Coupling::Coupling(const BodyModes& body, const std::vector<Course>& courses)
    : ports_(body.ports()),
      to_ports_(courses.size(), ports_),
      to_keys_(ports_, courses.size()),
      solution_(kBlock * 2 * ports_, ports_),
      window_((2 * kBlock - 1) * 2 * ports_),
      at_ports_(kBlock * solution_.columns()) {
  assert(courses.size() == body.keys.rows());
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

void Coupling::solve(const float* free_displacement, const float* blocked_force, float* key_displacement) {
  const std::size_t stride = solution_.columns();
  for (std::size_t n = 0; n < kBlock; ++n) {
    float* row = window_.data() + (kBlock - 1 + n) * 2 * ports_;
    std::copy_n(free_displacement + n * stride, ports_, row);
    std::copy_n(blocked_force + n * stride, ports_, row + ports_);
  }
  kernels_.combine(window_.data(), 2 * ports_, solution_, at_ports_.data());
  kernels_.combine(at_ports_.data(), stride, to_keys_, key_displacement);
}

}  // namespace chladni
