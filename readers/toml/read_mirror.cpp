#include "readers/toml/read_mirror.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "readers/plans/likeness.hpp"
#include "readers/plans/mirror.hpp"

namespace chladni {
namespace {

// Every point counts alike, so that a frame does not decide which half is drawn.
Polyline points_to_weigh(const std::vector<DrawnLine>& lines) {
  Polyline points;
  for (const DrawnLine& line : lines) points.insert(points.end(), line.points.begin(), line.points.end());
  return points;
}

}  // namespace

std::optional<MirrorLine> found_mirror(const ShapeFile& file, const Plan& plan) {
  const Entry* key = file.option("mirror");
  if (key != nullptr && !key->boolean()) return std::nullopt;
  const Figure& half = plan.figures.front();
  const std::optional<StraightSide> side = straight_side(plan, half);
  if (!side && key != nullptr)
    file.fail(
        fmt::format("has no straight side to be mirrored in, on the figure from ({:g}, {:g}) to ({:g}, "
                    "{:g}); give two points on the line, as mirror = [[x, y], [x, y]]",
                    half.box.low.x, half.box.low.y, half.box.high.x, half.box.high.y));
  if (!side || key != nullptr) return side ? std::optional(side->line) : std::nullopt;
  const auto [from, to] = side->line;
  const std::string place = fmt::format("from ({:g}, {:g}) to ({:g}, {:g})", from.x, from.y, to.x, to.y);
  if (side->sign == StraightSide::Sign::kCentreLine) {
    file.warn(fmt::format(
        "ends at the centre line {}, and is mirrored in it; say mirror = true or false beside its file",
        place));
    return side->line;
  }
  if (side->sign != StraightSide::Sign::kNone &&
      (is_curved(half) || side->sign == StraightSide::Sign::kGap) &&
      norm(to - from) > 0.7 * half.box.diagonal())
    file.warn(fmt::format(
        "may be half an outline, with its mirror line {}; say mirror = true or false beside its file",
        place));
  return std::nullopt;
}

std::optional<MirrorLine> stated_mirror(const ShapeFile& file) {
  const Entry* key = file.option("mirror");
  if (key == nullptr || !key->is_list()) return std::nullopt;
  const std::vector<Entry>& points = key->items(2, "true, false or [[x, y], [x, y]]");
  const MirrorLine line{file.point(points[0]), file.point(points[1])};
  if (!(norm(line.to - line.from) > 1e-9)) key->fail("needs two different points");
  Polyline corners;
  for (const DrawnLine& drawn : file.lines())
    corners.insert(corners.end(), {bounding_box(drawn.points).low, bounding_box(drawn.points).high});
  // Its length sets how near to it a line may end.
  return facing_most(
      {line.from, line.from + std::max(bounding_box(corners).diagonal(), 1e-9) * unit(line.to - line.from)},
      points_to_weigh(file.lines()));
}

std::optional<MirrorLine> part_mirror(const ShapeFile& file) {
  const Entry* key = file.option("mirror");
  if (key != nullptr && key->is_list()) return stated_mirror(file);
  if (key != nullptr && !key->boolean()) return std::nullopt;
  const std::optional<MirrorLine> outlines =
      file.outline_view() != nullptr ? file.outline_view()->mirror : std::nullopt;
  if (key != nullptr && !outlines)
    key->fail(
        "needs two points on the line, as [[x, y], [x, y]], unless the outline is mirrored in the same "
        "drawing");
  return outlines;
}

}  // namespace chladni
