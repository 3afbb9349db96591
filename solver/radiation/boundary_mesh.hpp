// Polynomial elements on the generating curve of a closed surface of revolution.
#pragma once

#include <vector>

#include "solver/element_space.hpp"
#include "solver/matrices.hpp"
#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

struct BoundaryElement {
  Vec2 from;
  Vec2 to;
  int degree = 1;
  /// Functions may jump between elements, and have degree + 1 values on each, from this one on.
  Index first = 0;

  [[nodiscard]] Index values() const { return degree + 1; }
  [[nodiscard]] double length_m() const { return norm(to - from); }
  [[nodiscard]] Vec2 at(double fraction) const { return mix(from, to, fraction); }
};

/// An element's polynomials at the points of a rule, each times its weight and the element's length.
struct ElementSamples {
  ElementSamples(const BoundaryElement& element, const QuadratureRule& rule);

  Polyline points;
  MatrixXd values;  ///< [point][polynomial]
  MatrixXd slopes;  ///< Along the curve.
};

/// A rule on an element that closes in on a point which is near it, or on it.
QuadratureRule rule_towards(const BoundaryElement& element, Vec2 point);

class BoundaryMesh {
 public:
  /// Resolves waves up to `wavenumber` on the exposed part of the meridian.
  BoundaryMesh(const Meridian& meridian, std::size_t exposed, double wavenumber);

  [[nodiscard]] const std::vector<BoundaryElement>& elements() const { return elements_; }
  [[nodiscard]] Index values() const { return elements_.back().first + elements_.back().values(); }
  /// The nearest functions on the elements to some on the meridian, which are columns.
  [[nodiscard]] MatrixXd project(const MatrixXd& samples) const;
  /// The integral of the product of two of an element's polynomials, times r.
  [[nodiscard]] const MatrixXd& gram(std::size_t element) const { return grams_[element]; }
  /// The columns, each times those matrices.
  [[nodiscard]] MatrixXd weigh(const MatrixXd& functions) const;

 private:
  struct Projection {
    Index first_sample = 0;
    MatrixXd matrix;
  };

  void add_element(const Meridian& meridian, std::size_t first_piece, std::size_t end_piece,
                   BoundaryElement element);

  std::vector<BoundaryElement> elements_;
  std::vector<MatrixXd> grams_;
  std::vector<Projection> projections_;
};

/// The longest straight line within the cylinder that holds the body.
double span_m(const Meridian& meridian);

}  // namespace chladni
