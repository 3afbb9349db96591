#include "solver/radiation/boundary_mesh.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace chladni {
namespace {

constexpr int kHighestDegree = 6;
// The radians of a wave on an element of that degree.
constexpr double kLongestPhase = 7.4;

// Where to cut a straight run, from 0 to 1. The flow around a sharp edge is singular, so a short element
// lines it.
std::vector<double> cuts_of(double length_m, double wavenumber, double edge_m, bool sharp_start,
                            bool sharp_end) {
  const double edge = edge_m / length_m;
  const double first = sharp_start && edge < 0.25 ? edge : 0;
  const double last = sharp_end && edge < 0.25 ? 1 - edge : 1;
  const int count = static_cast<int>(std::ceil((last - first) * length_m * wavenumber / kLongestPhase));
  std::vector<double> cuts;
  if (first > 0) cuts.push_back(0);
  for (int i = 0; i <= count; ++i) cuts.push_back(std::lerp(first, last, 1.0 * i / count));
  if (last < 1) cuts.push_back(1);
  return cuts;
}

}  // namespace

ElementSamples::ElementSamples(const BoundaryElement& element, const QuadratureRule& rule)
    : values(std::ssize(rule.points), element.values()), slopes(values.rows(), values.cols()) {
  const double length_m = element.length_m();
  std::array<double, kHighestDegree + 1> legendre{1};
  points.reserve(rule.points.size());
  for (Index i = 0; i < values.rows(); ++i) {
    const double fraction = rule.points[i];
    const double weight = rule.weights[i];
    points.push_back(element.at(fraction));
    // A hat at each end and, between them, integrals of Legendre polynomials, which vanish at both.
    values(i, 0) = weight * length_m * (1 - fraction);
    values(i, element.degree) = weight * length_m * fraction;
    slopes(i, 0) = -weight;
    slopes(i, element.degree) = weight;
    legendre[1] = 2 * fraction - 1;
    for (int n = 1; n < element.degree; ++n) {
      legendre[n + 1] = ((2 * n + 1) * legendre[1] * legendre[n] - n * legendre[n - 1]) / (n + 1);
      values(i, n) = weight * length_m * (legendre[n + 1] - legendre[n - 1]);
      slopes(i, n) = weight * 2 * (2 * n + 1) * legendre[n];
    }
  }
}

QuadratureRule rule_towards(const BoundaryElement& element, Vec2 point) {
  const double nearest = nearest_fraction(element.from, element.to, point);
  const double gap = norm(element.at(nearest) - point) / element.length_m();
  QuadratureRule rule;
  for (const double reach : {-nearest, 1 - nearest}) {
    if (std::abs(reach) < 1e-9) continue;
    // On the element itself the singularity is only logarithmic.
    const double width = gap > 1e-9 ? gap : 0.004 * std::abs(reach);
    const double stretch = std::asinh(std::abs(reach) / width);
    const QuadratureRule& even = gauss_rule(
        static_cast<std::size_t>(2.5 + element.degree * std::sqrt(std::abs(reach)) + 0.7 * stretch));
    for (std::size_t i = 0; i < even.points.size(); ++i) {
      const double growth = std::exp(stretch * even.points[i]);
      rule.points.push_back(nearest + std::copysign(width * (growth - 1 / growth) / 2, reach));
      rule.weights.push_back(even.weights[i] * width * stretch * (growth + 1 / growth) / 2);
    }
  }
  return rule;
}

double span_m(const Meridian& meridian) {
  const auto [low, high] = meridian.ends_m();
  return std::hypot(2 * meridian.radius_m(), high - low);
}

BoundaryMesh::BoundaryMesh(const Meridian& meridian, std::size_t exposed, double wavenumber) {
  const std::vector<Meridian::Piece>& pieces = meridian.pieces;
  const double size_m = span_m(meridian);
  wavenumber = std::max(wavenumber, 12 / size_m);
  const auto bend_before = [&](std::size_t piece) {
    if (piece % exposed == 0 && pieces.front().from_r == 0) return 0.0;
    return turn(outward(pieces[(piece + exposed - 1) % exposed]), outward(pieces[piece % exposed]));
  };
  for (std::size_t first = 0, end = 1; first < exposed; first = end++) {
    while (end < exposed && std::abs(bend_before(end)) < 1e-7) ++end;
    const Vec2 from = start_of(pieces[first]);
    const Vec2 to = end_of(pieces[end - 1]);
    constexpr double kSharpRad = 0.8;
    const double edge_m = std::min(size_m / 80, 1 / wavenumber);
    const std::vector<double> cuts = cuts_of(norm(to - from), wavenumber, edge_m,
                                             bend_before(first) > kSharpRad, bend_before(end) > kSharpRad);
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      BoundaryElement element{mix(from, to, cuts[i - 1]), cuts[i] == 1 ? to : mix(from, to, cuts[i])};
      element.degree =
          std::min(kHighestDegree, static_cast<int>(std::ceil(0.8 + 0.7 * wavenumber * element.length_m())));
      element.first = elements_.empty() ? 0 : values();
      add_element(meridian, first, end, element);
    }
  }
}

void BoundaryMesh::add_element(const Meridian& meridian, std::size_t first_piece, std::size_t end_piece,
                               BoundaryElement element) {
  constexpr Index kSamples = Meridian::kSamples;
  const QuadratureRule& gauss = gauss_rule(element.degree + 3);
  const auto along = [&element](Vec2 point) {
    return dot(point - element.from, element.to - element.from) / std::pow(element.length_m(), 2);
  };
  while (along(end_of(meridian.pieces[first_piece])) <= 0) ++first_piece;
  while (along(start_of(meridian.pieces[end_piece - 1])) >= 1) --end_piece;
  MatrixXd gram = MatrixXd::Zero(element.values(), element.values());
  MatrixXd loads = MatrixXd::Zero(element.values(), kSamples * static_cast<Index>(end_piece - first_piece));
  for (std::size_t piece = first_piece; piece < end_piece; ++piece) {
    const double start = along(start_of(meridian.pieces[piece]));
    const double end = along(end_of(meridian.pieces[piece]));
    const QuadratureRule rule = stretch_rule(gauss, std::max(start, 0.0), std::min(end, 1.0));
    const ElementSamples samples(element, rule);
    for (Index i = 0; i < samples.values.rows(); ++i) {
      const VectorXd weighted = samples.points[i].x * samples.values.row(i).transpose();
      gram += weighted * samples.values.row(i) / (rule.weights[i] * element.length_m());
      Index column = kSamples * static_cast<Index>(piece - first_piece);
      for (const double weight : Meridian::weights((rule.points[i] - start) / (end - start)))
        loads.col(column++) += weight * weighted;
    }
  }
  elements_.push_back(element);
  projections_.push_back({kSamples * static_cast<Index>(first_piece), gram.llt().solve(loads)});
  grams_.push_back(std::move(gram));
}

MatrixXd BoundaryMesh::project(const MatrixXd& samples) const {
  MatrixXd functions(values(), samples.cols());
  for (std::size_t i = 0; i < elements_.size(); ++i) {
    const auto& [first_sample, matrix] = projections_[i];
    functions.middleRows(elements_[i].first, matrix.rows()).noalias() =
        matrix * samples.middleRows(first_sample, matrix.cols());
  }
  return functions;
}

MatrixXd BoundaryMesh::weigh(const MatrixXd& functions) const {
  MatrixXd weighed(functions.rows(), functions.cols());
  for (std::size_t i = 0; i < elements_.size(); ++i) {
    const Index first = elements_[i].first;
    weighed.middleRows(first, grams_[i].rows()).noalias() =
        grams_[i] * functions.middleRows(first, grams_[i].rows());
  }
  return weighed;
}

}  // namespace chladni
