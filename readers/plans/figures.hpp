// What a drawing's lines enclose.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "readers/drawings/drawing.hpp"
#include "readers/plans/layer_names.hpp"

namespace chladni {

/// A line of a drawing, once it no longer crosses itself.
struct PlanLine {
  Polyline points;
  std::string layer;
  Purpose purpose = Purpose::kUnknown;
  bool was_mended = false;

  [[nodiscard]] bool is_closed() const { return points.front() == points.back(); }
};

/// A simple polygon that lines enclose.
struct Figure {
  /// How it came to be closed, from the surest to the least sure.
  enum class Closure {
    kDrawn,     ///< One closed line, or lines end to end.
    kBared,     ///< The outside of lines that meet end to end, without the dimensions that hang on them.
    kCompound,  ///< The same with them.
    kBridged,   ///< Across wide gaps.
    kStripped,  ///< By lines that cross, without those that look like dimensions.
    kTrimmed,   ///< By loose lines that cross.
    kMerged,    ///< By all the lines that cross.
    kOpen       ///< By a chord that may well be no edge.
  };

  Polyline outline;
  Closure closure = Closure::kDrawn;
  double area = 0;
  double bulk = 0;  ///< How large it looks: its area or, as a section has thin walls, that of its box.
  Box box;
  std::vector<std::optional<std::size_t>> side_lines;  ///< The line under each side, if known; none at a gap.
  std::vector<std::string> layers;
  Purpose purpose = Purpose::kUnknown;  ///< Of most of its length.
  double gap_share = 0;                 ///< Of its perimeter.
  double auxiliary_share = 0;           ///< The same.
  double used_share = 1;                ///< Of the length of the lines that it lies on.
  std::vector<std::string> repairs;     ///< What was done to its lines, as sentences without a subject.

  [[nodiscard]] bool is_noded() const { return closure >= Closure::kStripped && closure != Closure::kOpen; }
  [[nodiscard]] bool has_wide_gap() const {
    return closure == Closure::kBridged || closure == Closure::kOpen;
  }
  [[nodiscard]] Vec2 side_end(std::size_t side) const { return outline[(side + 1) % outline.size()]; }
};

struct Plan {
  std::vector<PlanLine> lines;
  std::vector<Figure> figures;
  bool is_section = false;       ///< Of a body of revolution, and not the face of a plate.
  std::optional<double> unit_m;  ///< If it is known before the body is.
  double size = 0;               ///< Its diagonal, but for strays far from the rest.
  std::vector<std::string> remarks;
};

/// Every figure that the lines may be taken to enclose, the largest first. Many overlap. Throws TooTangled.
Plan find_figures(const std::vector<DrawnLine>& lines);

/// Adds to a plan's figures what is known from its lines, and drops those that repeat another or are specks.
void describe_figures(Plan& plan);

}  // namespace chladni
