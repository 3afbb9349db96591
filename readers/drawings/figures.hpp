// What a drawing's lines enclose.
#pragma once

#include <string>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

struct Figures {
  std::vector<Polyline> polygons;    ///< Simple, the largest first.
  std::vector<std::string> repairs;  ///< What was mended or left out, as sentences without a subject.
};

Figures find_figures(const std::vector<Polyline>& lines);

}  // namespace chladni
