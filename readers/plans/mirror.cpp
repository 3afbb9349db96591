#include "readers/plans/mirror.hpp"

#include <algorithm>

#include "readers/plans/untangle.hpp"

namespace chladni {
namespace {

double length_of(const MirrorLine& line) { return norm(line.to - line.from); }

// Positive on its left.
double offset_from(const MirrorLine& line, Vec2 point) {
  return cross(unit(line.to - line.from), point - line.from);
}

StraightSide::Sign sign_of(const Plan& plan, const Figure& figure, std::size_t side, double length) {
  if (figure.side_lines.empty()) return StraightSide::Sign::kNone;
  if (!figure.side_lines[side]) return StraightSide::Sign::kGap;
  const PlanLine& line = plan.lines[*figure.side_lines[side]];
  if (line.purpose == Purpose::kAxis && figure.purpose != Purpose::kAxis)
    return StraightSide::Sign::kCentreLine;
  const bool stands_out =
      line.points.size() == 2 && (path_length(line.points) > 1.02 * length || line.purpose != figure.purpose);
  return stands_out ? StraightSide::Sign::kLooseLine : StraightSide::Sign::kNone;
}

// They end exactly on the mirror line.
std::vector<Polyline> parts_left_of(const MirrorLine& mirror, const Polyline& points, double slack) {
  const Vec2 normal = left_of(unit(mirror.to - mirror.from));
  std::vector<Polyline> parts(1);
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double before = offset_from(mirror, points[i - 1]);
    const double after = offset_from(mirror, points[i]);
    if (before <= slack && after <= slack) continue;
    const Vec2 between =
        mix(points[i - 1], points[i], before == after ? 0 : std::clamp(before / (before - after), 0.0, 1.0));
    const Vec2 meeting = between - offset_from(mirror, between) * normal;
    if (before <= slack) parts.push_back({meeting});
    if (parts.back().empty()) parts.back().push_back(points[i - 1]);
    parts.back().push_back(after <= slack ? meeting : points[i]);
  }
  std::erase_if(parts, [](const Polyline& part) { return part.empty(); });
  return parts;
}

}  // namespace

std::optional<StraightSide> straight_side(const Plan& plan, const Figure& figure) {
  const double slack = 2e-3 * figure.box.diagonal();
  Polyline outline = figure.outline;
  // The farthest point from anywhere is a corner, so no straight side is parted by starting there.
  const std::ptrdiff_t start =
      std::ranges::max_element(outline, {},
                               [&](Vec2 point) { return norm(point - figure.outline.front()); }) -
      outline.begin();
  std::rotate(outline.begin(), outline.begin() + start, outline.end());
  outline = as_ring(outline);
  const std::vector<std::size_t> corners = significant_points(outline, 0.05 * slack);
  std::optional<StraightSide> best;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    StraightSide side{{outline[corners[i - 1]], outline[corners[i]]}};
    if (length_of(side.line) < 0.3 * figure.box.diagonal()) continue;
    side.line = facing_most(side.line, outline);
    if (std::ranges::any_of(outline, [&](Vec2 point) { return offset_from(side.line, point) < -slack; }))
      continue;
    side.sign = sign_of(plan, figure, ((corners[i - 1] + corners[i] - 1) / 2 + start) % figure.outline.size(),
                        length_of(side.line));
    if (!best || std::pair(side.sign, length_of(side.line)) > std::pair(best->sign, length_of(best->line)))
      best = side;
  }
  return best;
}

MirrorLine facing_most(const MirrorLine& line, const Polyline& points) {
  double sum = 0;
  for (const Vec2 point : points) sum += offset_from(line, point);
  return sum >= 0 ? line : MirrorLine{line.to, line.from};
}

std::vector<DrawnLine> mirrored(const std::vector<DrawnLine>& lines, const MirrorLine& mirror,
                                bool keep_lines_on_it) {
  const double slack = 1e-4 * length_of(mirror);
  const Vec2 normal = left_of(unit(mirror.to - mirror.from));
  std::vector<DrawnLine> whole;
  for (const DrawnLine& line : lines) {
    if (keep_lines_on_it && std::ranges::all_of(line.points, [&](Vec2 point) {
          return std::abs(offset_from(mirror, point)) <= slack;
        }))
      whole.push_back(line);
    for (const Polyline& part : parts_left_of(mirror, line.points, slack)) {
      whole.push_back(line);
      whole.back().points = part;
      whole.push_back(DrawnLine(whole.back()));
      for (Vec2& point : whole.back().points) point = point - 2 * offset_from(mirror, point) * normal;
    }
  }
  return whole;
}

}  // namespace chladni
