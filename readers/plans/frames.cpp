#include "readers/plans/frames.hpp"

#include <algorithm>

namespace chladni {
namespace {

// Across its diagonal. What is smaller is more likely a hole.
constexpr double kSmallestBodyM = 0.13;

// Whether a figure could be a view of something, on the sheet that it lies in.
bool stands_free(const Figure& figure, const Nesting& nesting) {
  return nesting.is_within && !nesting.follows && nesting.touching <= (is_curved(figure) ? 0.6 : 0.2) &&
         !is_accidental(figure) && (figure.closure != Figure::Closure::kOpen || is_curved(figure)) &&
         figure.purpose != Purpose::kHole;
}

// A wide, low box in the lower right corner.
bool has_title_block(const Plan& plan, const Box& sheet) {
  const Vec2 size = sheet.high - sheet.low;
  const double slack = 2e-3 * sheet.diagonal();
  Polyline corners;
  std::vector<Box> uprights;
  for (const PlanLine& line : plan.lines) {
    for (std::size_t i = 1; i < line.points.size(); ++i) {
      const Box side = bounding_box({line.points[i - 1], line.points[i]});
      const Vec2 span = side.high - side.low;
      const bool is_top = span.y < slack && std::abs(side.high.x - sheet.high.x) < 0.03 * size.x &&
                          span.x > 0.15 * size.x && span.x < 0.6 * size.x &&
                          side.low.y - sheet.low.y < std::min(0.25 * size.y, 0.7 * span.x);
      if (is_top) corners.push_back(side.low);
      if (span.x < slack && span.y > 0.04 * size.y && std::abs(side.low.y - sheet.low.y) < 0.03 * size.y)
        uprights.push_back(side);
    }
  }
  corners.resize(std::min<std::size_t>(corners.size(), 100));
  return std::ranges::any_of(uprights, [&](const Box& upright) {
    return std::ranges::any_of(corners, [&](Vec2 corner) { return norm(corner - upright.high) < slack; });
  });
}

}  // namespace

bool holds_something(const Plan& plan, const std::vector<Nesting>& nestings) {
  for (std::size_t i = 0; i < nestings.size(); ++i) {
    if (nestings[i].is_within && nestings[i].touching == 0 &&
        plan.figures[i].closure <= Figure::Closure::kCompound)
      return true;
  }
  return false;
}

Framing framing_of(const Plan& plan, std::size_t figure, const std::vector<std::vector<Nesting>>& nestings,
                   const std::vector<bool>& cluttered) {
  const Figure& frame = plan.figures[figure];
  if (!is_rectangle(frame)) return Framing::kNone;
  const bool is_titled = has_title_block(plan, frame.box);
  bool is_paper = plan.unit_m && is_sheet(frame, *plan.unit_m);
  for (std::size_t outer = 0; outer < figure && plan.unit_m; ++outer)
    is_paper = is_paper || (nestings[outer][figure].follows && is_sheet(plan.figures[outer], *plan.unit_m));
  Framing framing = Framing::kNone;
  bool has_sound_hole = false;
  for (std::size_t i = figure + 1; i < cluttered.size(); ++i) {
    const Figure& inner = plan.figures[i];
    const Nesting& nesting = nestings[figure][i];
    const double share = inner.bulk / frame.bulk;
    const bool is_named = inner.purpose != frame.purpose && inner.purpose <= Purpose::kBody &&
                          (is_auxiliary(frame.purpose) || inner.purpose == Purpose::kBody);
    if (is_named && nesting.follows && is_auxiliary(frame.purpose)) return Framing::kSure;
    if (cluttered[i] || !stands_free(inner, nesting) ||
        (frame.purpose == Purpose::kBody && inner.purpose != Purpose::kBody))
      continue;
    const bool is_oval_hole = is_oval(inner) && share < (is_circle(inner) ? 0.4 : 0.2);
    if (is_named && (!is_oval_hole || share > 0.08 || inner.purpose == Purpose::kBody)) return Framing::kSure;
    const bool is_small = plan.unit_m && *plan.unit_m * inner.box.diagonal() < kSmallestBodyM;
    // Plywood is sold in the sizes of paper too.
    if (share > 0.015 && (plan.is_section || is_titled || (is_paper && !is_small && !is_oval_hole)))
      return Framing::kSure;
    has_sound_hole = has_sound_hole || (is_oval_hole && share > 0.03);
    if (is_oval_hole || share < 0.03 ||
        (inner.purpose == Purpose::kPart && frame.purpose != Purpose::kPart) ||
        is_bar(inner, breadth(frame.outline)))
      continue;
    if (is_curved(inner) && holds_something(plan, nestings[i])) return Framing::kSure;

    if (!is_small && share > (is_curved(inner) && !is_rectangle(inner) ? 0.06 : 0.1))
      framing = Framing::kDoubtful;
    // The holes of a view are not the frame's.
    if (holds_something(plan, nestings[i]) && framing == Framing::kDoubtful) return framing;
  }
  return has_sound_hole ? Framing::kNone : framing;
}

}  // namespace chladni
