// Drawings to scale, as parts of one picture.
#pragma once

#include <string>
#include <vector>

#include "model/plan_view.hpp"
#include "model/sketch.hpp"

namespace chladni {

/// SVG markup that is 420 units wide.
struct Panel {
  std::string markup;
  double height = 0;
};

Panel sketch_panel(const Sketch& sketch);
/// A drawing's lines on axes, with its figures numbered and listed.
Panel plan_panel(const PlanView& view);

/// One SVG with the panels under one another.
std::string stack_panels(const std::vector<Panel>& panels);

/// The `d` attribute of a line.
std::string path_data(const Polyline& path, const Affine& place);

/// A row for each of a view's first figures, and one that counts the rest.
std::vector<std::string> figure_rows(const PlanView& view);

}  // namespace chladni
