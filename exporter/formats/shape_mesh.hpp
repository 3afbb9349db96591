#pragma once

#include <array>
#include <vector>

#include "body/mode_figures.hpp"

namespace chladni {

/// The vibrating surface as flat quadrilaterals in space.
class ShapeMesh {
 public:
  using Vector = std::array<float, 3>;

  /// Keeps a reference to its argument. Throws InputError if that has no shapes.
  explicit ShapeMesh(const Contents& contents);

  std::vector<Vector> points;
  std::vector<Vector> normals;
  std::vector<std::array<int, 4>> quads;

  /// Along the normal, at each point.
  [[nodiscard]] std::vector<float> shape(std::size_t mode) const;

 private:
  struct Turned {
    std::size_t body = 0;
    std::size_t sample = 0;
    double angle_rad = 0;
  };

  void add_body(std::size_t index);

  const Contents& contents_;
  std::vector<ModeOwner> owners_;
  std::vector<Turned> turned_;
};

}  // namespace chladni
