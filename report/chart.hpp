#pragma once

#include <string>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

struct Series {
  enum class Style { kLine, kDots, kBoth };

  std::string name;  ///< Empty to stay out of the legend.
  Polyline points;   ///< Those that the axes cannot show are left out.
  Style style = Style::kLine;
  int colour = -1;  ///< Of a fixed set; -1 for the next.
};

struct Axis {
  std::string label;
  bool logarithmic = false;
};

/// A plot as an SVG element, small enough to be read on a phone.
std::string draw_chart(const Axis& x, const Axis& y, const std::vector<Series>& series);

}  // namespace chladni
