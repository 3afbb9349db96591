#include "dsp/body_modes.hpp"

#include <algorithm>
#include <numeric>

#include "dsp/layout.hpp"

namespace chladni {
namespace {

// The share of the bridge's mobility that the patterns may leave out, with every octave above kFullWeightHz
// counting the same.
constexpr double kNeglectedShare = 0.03;
constexpr double kNeglectedOfFew = 0.002;
constexpr double kFullWeightHz = 500;

// The principal components of the keys' motion, as columns.
Matrix bridge_patterns(const Matrix& at_keys, const std::vector<double>& weights, std::size_t points) {
  Matrix covariance = at_keys.weighted_gram(weights);
  const Matrix vectors = diagonalise(covariance);
  std::vector<std::size_t> order(covariance.rows());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](std::size_t i) { return covariance(i, i); });
  double total = 0;
  for (const std::size_t i : order) total += covariance(i, i);

  // Many ports cost by the tile, so the last tile is filled with whatever is more than rounding. A few cost
  // singly.
  std::size_t count = 0;
  for (double left = total; count < order.size() && covariance(order[count], order[count]) > 1e-10 * total;
       ++count) {
    if (order.size() <= kLanes ? left <= kNeglectedOfFew * total
                               : left <= kNeglectedShare * total && (count + points) % kLanes == 0)
      break;
    left -= covariance(order[count], order[count]);
  }
  Matrix patterns(at_keys.columns(), count + points);
  for (std::size_t key = 0; key < patterns.rows(); ++key) {
    for (std::size_t i = 0; i < count; ++i) patterns(key, i) = vectors(key, order[i]);
  }
  return patterns;
}

}  // namespace

double BodyModes::shape_under(std::size_t key, std::size_t mode) const {
  double sum = 0;
  for (std::size_t port = 0; port < ports(); ++port) sum += keys(key, port) * shapes(mode, port);
  return sum;
}

std::pair<Matrix, Matrix> BodyModes::receptance(std::complex<double> z) const {
  std::vector<double> real;
  std::vector<double> imaginary;
  for (const BodyMode& mode : modes) {
    const std::complex<double> response = mode.gain * mode.oscillator.response(z);
    real.push_back(response.real());
    imaginary.push_back(response.imag());
  }
  Matrix in_phase = shapes.weighted_gram(real);
  in_phase.add(series_compliance);
  return {in_phase, shapes.weighted_gram(imaginary)};
}

BodyModes select_body_modes(const ModalDatabase& database, const std::vector<const ModeSet*>& sets,
                            const std::vector<std::size_t>& key_ports,
                            const std::vector<std::size_t>& point_ports, double rate_hz) {
  BodyModes body;
  body.rate_hz = rate_hz;
  std::vector<const float*> shapes;
  std::vector<double> weights;
  for (const ModeSet* set : sets) {
    for (std::size_t mode = 0; mode < set->size() && set->frequency_hz[mode] <= highest_mode_hz(rate_hz);
         ++mode) {
      const double natural_hz = set->frequency_hz[mode];
      const Oscillator oscillator = Oscillator::of_mode(natural_hz, set->loss_factor[mode], rate_hz);
      body.modes.push_back({oscillator, oscillator.input_gain() / (rate_hz * rate_hz),
                            set->kernel.data() + mode * database.listeners.size() * database.kernel_taps});
      // Statistical modes are mixtures of computed ones, and have nothing to add.
      weights.push_back(set->label[mode] == kStatisticalLabel ? 0 : 1 / std::max(natural_hz, kFullWeightHz));
      shapes.push_back(set->port_shape.data() + mode * database.ports.size());
    }
  }
  Matrix at_keys(shapes.size(), key_ports.size());
  for (std::size_t mode = 0; mode < shapes.size(); ++mode) {
    for (std::size_t key = 0; key < key_ports.size(); ++key)
      at_keys(mode, key) = shapes[mode][key_ports[key]];
  }
  body.keys = bridge_patterns(at_keys, weights, point_ports.size());
  body.shapes = at_keys * body.keys;
  body.series_compliance = Matrix(body.ports(), body.ports());
  body.first_point = body.ports() - point_ports.size();
  for (std::size_t mode = 0; mode < shapes.size(); ++mode) {
    for (std::size_t i = 0; i < point_ports.size(); ++i)
      body.shapes(mode, body.first_point + i) = shapes[mode][point_ports[i]];
  }
  body.places = Matrix(database.ports.size(), body.ports());
  for (std::size_t key = 0; key < key_ports.size(); ++key) {
    for (std::size_t port = 0; port < body.first_point; ++port)
      body.places(key_ports[key], port) += body.keys(key, port);
  }
  for (std::size_t i = 0; i < point_ports.size(); ++i) body.places(point_ports[i], body.first_point + i) = 1;
  return body;
}

}  // namespace chladni
