#pragma once

#include <string>
#include <vector>

#include "model/affine.hpp"

namespace chladni {

/// A drawing to scale, by what its lines stand for and not by how they look.
struct Sketch {
  enum class Ink {
    kPanel,
    kGrain,
    kRib,
    kBridge,
    kSaddle,
    kSolid,
    kAir,
    kWall,
    kHead,
    kCell,
    kRibbedCell,
    kBridgedCell,
    kDoubleCell,
    kEdge,
    kHiddenEdge,
    kSupport,
    kMass
  };

  /// The paths are one shape, so that some can be holes in others.
  struct Shape {
    std::vector<Polyline> paths;
    Ink ink = Ink::kWall;
    double width_m = 0;  ///< Of a line that is drawn to scale.
  };

  struct Mark {
    Vec2 at;
    std::string name;
  };

  std::vector<Shape> shapes;
  std::vector<Mark> marks;
  double used_width_m = 0;
  std::string caption{};  ///< In place of the drawing's size.

  /// Round bodies stand side by side, each cut through its axis. These place the two halves of the next one.
  std::array<Affine, 2> next_section(double radius_m) {
    const double axis_m = used_width_m == 0 ? 0 : used_width_m + 1.1 * radius_m;
    used_width_m = axis_m + radius_m;
    return {Affine::moved({axis_m, 0}), Affine::moved({axis_m, 0}) * Affine::scaled(-1, 1)};
  }
};

}  // namespace chladni
