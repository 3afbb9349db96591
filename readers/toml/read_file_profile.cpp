#include "readers/toml/read_file_profile.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/affine.hpp"
#include "model/text.hpp"
#include "readers/plans/section.hpp"
#include "readers/toml/figure_choice.hpp"

namespace chladni {
namespace {

// Whether the axis is on the right: by the model, or else by the shape.
bool is_turned_over(const ShapeFile& file, const Polyline& section) {
  if (const Entry* axis = file.option("axis")) return axis->choice({"left", "right"}) == 1;
  if (!is_left_half(section, file.option("inner_radius") != nullptr)) return false;
  file.warn(
      R"(looks like the left half of a section, and is turned about its right edge; say axis = "right" or "left" beside its file)");
  return true;
}

// The x of the axis, where no centre line gives it. A section that is `placed` may stand anywhere on its
// page. Any other has its radii for x, though a drawing may start at x = 0 with its lip.
double assumed_axis(const ShapeFile& file, const Polyline& section, bool placed) {
  const Box box = bounding_box(section);
  const double middle = (box.low.x + box.high.x) / 2;
  const double slack = std::min(1e-3 * box.diagonal(), 0.05 * (box.high.x - box.low.x));
  if (const Entry* axis = file.option("axis"); axis != nullptr && axis->is_number()) {
    if (file.option("inner_radius") != nullptr) axis->fail("cannot be a number beside inner_radius");
    return file.coordinate(*axis);
  }
  if (file.option("axis") != nullptr || file.option("inner_radius") != nullptr)
    return is_turned_over(file, section) ? box.high.x : box.low.x;
  if (is_symmetric(section) && (std::abs(middle) < slack || (file.is_drawing() && is_hollow(section))))
    return middle;
  if ((placed || (file.is_drawing() && std::abs(box.low.x) < slack)) && is_turned_over(file, section))
    return box.high.x;
  const double clearance = std::max(box.low.x, -box.high.x);
  if (!placed && file.is_drawing() && is_hollow(section) && clearance > box.high.x - box.low.x)
    file.warn(fmt::format(
        R"(is turned about x = 0, which is {:g} from it; say axis = 0 if that is meant, or else "left", "right" or its x)",
        clearance));
  return placed ? box.low.x : 0;
}

// The right half of a section, with the axis at x = 0.
Polyline half_about(const ShapeFile& file, Polyline section, double axis) {
  const Box box = bounding_box(section);
  const double middle = (box.low.x + box.high.x) / 2;
  const double slack = std::min(5e-3 * box.diagonal(), 0.05 * (box.high.x - box.low.x));
  if (std::abs(axis - middle) < slack && is_symmetric(section)) {
    file.warn("shows both sides of a section, of which the right half is taken");
    return Affine::moved({-middle, 0})(right_of(section, middle));
  }
  section = (Affine::scaled(box.high.x < axis + slack && middle < axis ? -1 : 1, 1) *
             Affine::moved({-axis, 0}))(section);
  for (Vec2& point : section) {
    if (axis != 0 && point.x < 0 && point.x > -slack) point.x = 0;
  }
  return section;
}

}  // namespace

Polyline read_file_profile(const ShapeFile& file) {
  const Entry* inner_radius = file.option("inner_radius");
  if (inner_radius != nullptr && file.option("diameter") != nullptr)
    inner_radius->fail("cannot stand beside diameter; set the scale by height");
  const bool placed = extension_of(file.view().file) == ".svg" || inner_radius != nullptr;
  const std::optional<FigureChoice> choice =
      file.is_drawing() ? std::optional<FigureChoice>(std::in_place, file, Closed::kProfile) : std::nullopt;
  Polyline section = choice ? choice->chosen().outline : file.lines().front().points;
  if (section.size() < 3) return section;
  const bool may_draw_axis = choice && inner_radius == nullptr && file.option("axis") == nullptr;
  const std::optional<double> axis = may_draw_axis ? drawn_axis(choice->plan(), section) : std::nullopt;
  if (axis && *axis != 0)
    file.warn(fmt::format("is turned about the axis that it shows, at x = {:g}", *axis));
  section = half_about(file, section, axis ? *axis : assumed_axis(file, section, placed));
  const double unit_m = file.find_scale(bounding_box(section), true);
  if (choice) choice->report();
  section = Affine::scaled(unit_m, unit_m)(section);
  if (!placed) return section;
  const Box box = bounding_box(section);
  section = Affine::moved(
      {inner_radius != nullptr ? inner_radius->quantity(Dimension::kLength, 0, 50) : 0, -box.low.y})(section);
  for (Vec2& point : section) {
    if (point.x < 1e-3 * box.diagonal()) point.x = 0;
  }
  return section;
}

}  // namespace chladni
