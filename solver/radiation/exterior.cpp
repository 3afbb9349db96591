#include "solver/radiation/exterior.hpp"

#include <algorithm>

#include "solver/eigen/dense.hpp"

namespace chladni {
namespace {

// What is integrated over a pair of elements: V, K with the normal of the inner and of the outer element, and
// the parts of W that go with the outer element's polynomials and with their slopes.
enum Term { kSingle, kInnerNormal, kOuterNormal, kCurl, kCurlSlope, kTerms };

// In strips that stay in the cache.
Eigen::MatrixXf transposed(const Eigen::MatrixXf& wide) {
  constexpr Index kStrip = 64;
  Eigen::MatrixXf tall(wide.cols(), wide.rows());
  for (Index first = 0; first < wide.cols(); first += kStrip) {
    const Index count = std::min(kStrip, wide.cols() - first);
    tall.middleRows(first, count) = wide.middleCols(first, count).transpose();
  }
  return tall;
}

// The integrals over two elements, for both parts of a complex number and every harmonic.
class PairIntegrator {
 public:
  PairIntegrator(const BoundaryMesh& mesh, double k, HarmonicRange harmonics)
      : elements_(mesh.elements()),
        k_(k),
        harmonics_(harmonics),
        rings_(k, {harmonics.first - 1, harmonics.count + 2}) {
    for (const BoundaryElement& element : elements_) {
      far_.emplace_back(element, gauss_rule(element.degree + 1));
      middling_.emplace_back(element, gauss_rule(element.degree + 2));
    }
  }

  // [inner polynomial][term][part][harmonic] by [outer polynomial], with kCurl holding the whole of W.
  const MatrixXd& integrate(std::size_t outer, std::size_t inner) {
    const BoundaryElement& a = elements_[outer];
    const BoundaryElement& b = elements_[inner];
    const double gap =
        std::min({distance_to_segment(b.from, b.to, a.from), distance_to_segment(b.from, b.to, a.to),
                  distance_to_segment(a.from, a.to, b.from), distance_to_segment(a.from, a.to, b.to)}) /
        b.length_m();
    if (gap < 0.8) return integrate_near(a, b);
    const ElementSamples& of_a = gap > 3 && a.degree < 4 ? far_[outer] : middling_[outer];
    const ElementSamples& of_b = gap > 3 && b.degree < 4 ? far_[inner] : middling_[inner];
    pairs_.clear();
    for (const Vec2 point : of_a.points) {
      for (const Vec2 ring : of_b.points) pairs_.emplace_back(point, ring);
    }
    const MatrixXd& rings = rings_.evaluate(pairs_);
    sums_.resize(kTerms * rows() * b.values(), of_a.values.rows());
    for (Index i = 0; i < sums_.cols(); ++i)
      sum_inner(a, b, of_a.points[i], of_b, &rings(0, 4 * i * of_b.values.rows()), i);
    return sum_outer(of_a, b);
  }

 private:
  [[nodiscard]] Index rows() const { return 2 * static_cast<Index>(harmonics_.count); }

  const MatrixXd& integrate_near(const BoundaryElement& a, const BoundaryElement& b) {
    // Across a thin wall, the inner integral all but jumps opposite the inner element's ends.
    std::vector<double> cuts{0, 1};
    for (const Vec2 end : {b.from, b.to}) {
      const double cut = nearest_fraction(a.from, a.to, end);
      if (cut > 1e-3 && cut < 1 - 1e-3 && norm(a.at(cut) - end) < 0.3 * a.length_m()) cuts.push_back(cut);
    }
    std::ranges::sort(cuts);
    QuadratureRule rule;
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      const QuadratureRule part = stretch_rule(gauss_rule(a.degree + 3), cuts[i - 1], cuts[i]);
      rule.points.insert(rule.points.end(), part.points.begin(), part.points.end());
      rule.weights.insert(rule.weights.end(), part.weights.begin(), part.weights.end());
    }
    const ElementSamples of_a(a, rule);
    sums_.resize(kTerms * rows() * b.values(), of_a.values.rows());
    for (Index i = 0; i < sums_.cols(); ++i) {
      const ElementSamples of_b(b, rule_towards(b, of_a.points[i]));
      pairs_.clear();
      for (const Vec2 ring : of_b.points) pairs_.emplace_back(of_a.points[i], ring);
      sum_inner(a, b, of_a.points[i], of_b, rings_.evaluate(pairs_).data(), i);
    }
    return sum_outer(of_a, b);
  }

  void sum_inner(const BoundaryElement& a, const BoundaryElement& b, Vec2 x, const ElementSamples& of_b,
                 const double* rings, Index column) {
    const Vec2 ta = unit(a.to - a.from);
    const Vec2 tb = unit(b.to - b.from);
    const Vec2 na{ta.y, -ta.x};
    const Vec2 nb{tb.y, -tb.x};
    const Index count = harmonics_.count;
    const Index step = rows();
    plain_.resize(kTerms * step, of_b.values.rows());
    sloped_.resize(2 * step, of_b.values.rows());
    for (Index j = 0; j < plain_.cols(); ++j) {
      const Vec2 y = of_b.points[j];
      const double rr = x.x * y.x;
      const double b_facing = rr * dot(nb, x - y);
      const double a_facing = rr * dot(na, y - x);
      for (Index part = 0; part < 2; ++part) {
        const double* g = rings + (4 * j + part) * (count + 2) + 1;
        const double* h = g + 2 * (count + 2);
        double* plain = &plain_(part * count, j);
        double* sloped = &sloped_(part * count, j);
#ifndef __clang__
#pragma GCC ivdep
#endif
        for (int i = 0; i < static_cast<int>(count); ++i) {
          const double m = harmonics_.first + i;
          const double g_cos = (g[i - 1] + g[i + 1]) / 2;
          const double g_sin = m * (g[i - 1] - g[i + 1]) / 2;
          const double h_bent = rr * (h[i] - (h[i - 1] + h[i + 1]) / 2);
          plain[kSingle * step + i] = rr * g[i];
          plain[kInnerNormal * step + i] = b_facing * h[i] - nb.x * x.x * h_bent;
          plain[kOuterNormal * step + i] = a_facing * h[i] - na.x * y.x * h_bent;
          plain[kCurl * step + i] = m * m * (ta.x * tb.x * g_cos + ta.y * tb.y * g[i]) -
                                    k_ * k_ * rr * (na.x * nb.x * g_cos + na.y * nb.y * g[i]);
          plain[kCurlSlope * step + i] = tb.x * x.x * g_sin;
          sloped[i] = ta.x * y.x * g_sin;
          sloped[step + i] = rr * g_cos;
        }
      }
    }
    Eigen::Map<MatrixXd> sums(&sums_(0, column), kTerms * step, b.values());
    multiply(plain_, of_b.values, 0, sums);
    multiply(sloped_, of_b.slopes, 1, sums.bottomRows(2 * step));
  }

  const MatrixXd& sum_outer(const ElementSamples& of_a, const BoundaryElement& b) {
    result_.resize(sums_.rows(), of_a.values.cols());
    multiply(sums_, of_a.values, 0, result_);
    for (Index j = 0; j < b.values(); ++j) {
      multiply(sums_.middleRows((j * kTerms + kCurlSlope) * rows(), rows()), of_a.slopes, 1,
               result_.middleRows((j * kTerms + kCurl) * rows(), rows()));
    }
    return result_;
  }

  const std::vector<BoundaryElement>& elements_;
  double k_;
  HarmonicRange harmonics_;
  RingIntegrals rings_;
  std::vector<ElementSamples> far_;
  std::vector<ElementSamples> middling_;
  std::vector<RingIntegrals::Pair> pairs_;
  MatrixXd plain_;
  MatrixXd sloped_;
  MatrixXd sums_;
  MatrixXd result_;
};

}  // namespace

Exterior::Exterior(const BoundaryMesh& mesh, double k, HarmonicRange harmonics)
    : mesh_(mesh),
      harmonics_(harmonics),
      nodes_(mesh.values() - std::ssize(mesh.elements()) + (mesh.elements().front().from.x == 0 ? 1 : 0)) {
  const std::vector<BoundaryElement>& elements = mesh.elements();
  double length_m = 0;
  for (const BoundaryElement& element : elements) length_m += element.length_m();
  coupling_m_ = 1 / std::max(k, 20 / length_m);
  of_pressure_.setZero(2L * harmonics.count, nodes_ * nodes_);
  of_acceleration_.setZero(2L * harmonics.count, nodes_ * mesh.values());
  PairIntegrator integrator(mesh, k, harmonics);
  for (std::size_t a = 0; a < elements.size(); ++a) {
    for (std::size_t b = a; b < elements.size(); ++b) {
      const auto [outer, inner] =
          elements[a].length_m() <= elements[b].length_m() ? std::pair(a, b) : std::pair(b, a);
      add_pair(outer, inner, integrator.integrate(outer, inner));
    }
    const MatrixXd& gram = mesh.gram(a);
    for (Index i = 0; i < gram.size(); ++i) {
      const Index row = node(a, i % gram.rows());
      of_pressure_.col(row + nodes_ * node(a, i / gram.rows())).head(harmonics.count).array() +=
          static_cast<float>(gram(i) / 2);
      of_acceleration_.col(row + nodes_ * (elements[a].first + i / gram.rows()))
          .tail(harmonics.count)
          .array() -= static_cast<float>(coupling_m_ * gram(i) / 2);
    }
  }
  of_pressure_ = transposed(of_pressure_);
  of_acceleration_ = transposed(of_acceleration_);
}

// Pressure is continuous, so neighbours share a node. A closed curve comes back to its first.
Index Exterior::node(std::size_t element, Index value) const {
  const Index index = mesh_.elements()[element].first - static_cast<Index>(element) + value;
  return index == nodes_ ? 0 : index;
}

void Exterior::add_pair(std::size_t outer, std::size_t inner, const MatrixXd& integrals) {
  const BoundaryElement& a = mesh_.elements()[outer];
  const BoundaryElement& b = mesh_.elements()[inner];
  const Index count = harmonics_.count;
  for (Index j = 0; j < b.values(); ++j) {
    for (Index i = 0; i < a.values(); ++i) {
      const double* first = &integrals(j * kTerms * 2 * count, i);
      // Adds sign * plain + a * coupled.
      const auto add = [first, count, coupling = coupling_m_](float* sums, double sign, Index plain,
                                                              Index coupled) {
        for (Index m = 0; m < count; ++m) {
          sums[m] += static_cast<float>(sign * first[2 * plain * count + m] +
                                        coupling * first[(2 * coupled + 1) * count + m]);
          sums[count + m] += static_cast<float>(sign * first[(2 * plain + 1) * count + m] -
                                                coupling * first[2 * coupled * count + m]);
        }
      };
      const Index of_a = node(outer, i);
      const Index of_b = node(inner, j);
      add(&of_pressure_(0, of_a + nodes_ * of_b), -1, kInnerNormal, kCurl);
      add(&of_acceleration_(0, of_a + nodes_ * (b.first + j)), 1, kSingle, kOuterNormal);
      if (outer == inner) continue;
      add(&of_pressure_(0, of_b + nodes_ * of_a), -1, kOuterNormal, kCurl);
      add(&of_acceleration_(0, of_b + nodes_ * (a.first + i)), 1, kSingle, kInnerNormal);
    }
  }
}

Eigen::MatrixXcd Exterior::pressure(int harmonic, const MatrixXd& acceleration) const {
  const std::vector<BoundaryElement>& elements = mesh_.elements();
  Eigen::MatrixXcd matrix(nodes_, nodes_);
  Eigen::MatrixXcd at_nodes(nodes_, acceleration.cols());
  const Eigen::MatrixXf motion = acceleration.cast<float>();
  for (const bool imaginary : {false, true}) {
    const Index column = harmonic - harmonics_.first + (imaginary ? harmonics_.count : 0);
    const Eigen::MatrixXf loads =
        Eigen::Map<const Eigen::MatrixXf>(&of_acceleration_(0, column), nodes_, mesh_.values()) * motion;
    // A complex number is two real ones in a row.
    const auto copy_part = [imaginary](const float* from, Eigen::MatrixXcd& to) {
      double* parts = reinterpret_cast<double*>(to.data()) + (imaginary ? 1 : 0);
      for (Index i = 0; i < to.size(); ++i) parts[2 * i] = from[i];
    };
    copy_part(&of_pressure_(0, column), matrix);
    copy_part(loads.data(), at_nodes);
  }
  if (harmonic > 0 && elements.front().from.x == 0) {
    for (const Index pole : {Index{0}, nodes_ - 1}) {
      matrix.row(pole).setZero();
      matrix.col(pole).setZero();
      matrix(pole, pole) = 1;
      at_nodes.row(pole).setZero();
    }
  }
  solve_in_place(std::move(matrix), at_nodes);
  Eigen::MatrixXcd on_elements(mesh_.values(), acceleration.cols());
  for (std::size_t element = 0; element < elements.size(); ++element) {
    for (Index i = 0; i < elements[element].values(); ++i)
      on_elements.row(elements[element].first + i) = at_nodes.row(node(element, i));
  }
  return on_elements;
}

}  // namespace chladni
