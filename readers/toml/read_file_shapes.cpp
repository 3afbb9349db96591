#include <fmt/format.h>

#include <algorithm>

#include "model/affine.hpp"
#include "model/text.hpp"
#include "readers/plans/bars.hpp"
#include "readers/plans/geos.hpp"
#include "readers/plans/mirror.hpp"
#include "readers/plans/section.hpp"
#include "readers/toml/figure_choice.hpp"
#include "readers/toml/read_mirror.hpp"

namespace chladni {
namespace {

[[noreturn]] void fail_as_tangled(const ShapeFile& file, const TooTangled& cause) {
  const Vec2 start = file.lines().front().points.front();
  file.fail(
      fmt::format("names a drawing whose lines, from ({:g}, {:g}) on, cannot be sorted out, as {}; name the "
                  "layers that matter",
                  start.x, start.y, cause.what()));
}

std::vector<Polyline> polygons_in(const ShapeFile& file, Closed what) {
  std::vector<Polyline> polygons{file.lines().front().points};
  const Entry* mirror = file.option("mirror");
  if (!file.is_drawing() && (mirror == nullptr || (!mirror->is_list() && !mirror->boolean()))) {
    file.find_scale(bounding_box(polygons.front()), true);
  } else if (const FigureChoice choice(file, what); what == Closed::kHoles) {
    polygons = choice.holes_alone();
    file.find_scale(bounding_box(polygons.front()), false);
  } else {
    file.find_scale(choice.chosen().box, true);
    choice.report();
    polygons = choice.holes_in_it(what == Closed::kOutline);
    polygons.insert(polygons.begin(), choice.chosen().outline);
  }
  const double unit_m = *file.view().unit_m;
  for (Polyline& points : polygons) points = Affine::scaled(unit_m, unit_m)(points);
  return polygons;
}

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

Polyline profile_in(const ShapeFile& file) {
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

DrawnBar longest_run(const ShapeFile& file, const std::vector<Polyline>& lines, Axes axes) {
  constexpr std::size_t kMostLines = 20000;
  if (!file.is_drawing()) return {lines.front(), {}};
  if (lines.size() > kMostLines) throw TooTangled("they are too many for one path");
  const double length = path_length(std::ranges::max(lines, {}, path_length));
  const Polyline path = simplified(chain_path(lines, 1e-2 * length), 1e-4 * length);
  double drawn = 0;
  for (const Polyline& line : lines) drawn += path_length(line);
  if (drawn > 1.05 * path_length(path))
    file.warn(
        "has lines that do not join into one path, and only the longest run is taken; name the layer that it "
        "is on");
  return axes == Axes::kPlane ? bar_of(path) : DrawnBar{path, {}};
}

// In the file's units, which are known afterwards.
std::vector<DrawnBar> bars_in(const ShapeFile& file, Axes axes, bool are_many,
                              std::optional<double> width_m) {
  const std::optional<MirrorLine> mirror = are_many ? part_mirror(file) : std::nullopt;
  std::vector<Polyline> lines;
  Polyline points;
  for (const DrawnLine& line : mirror ? mirrored(file.lines(), *mirror, true) : file.lines()) {
    lines.push_back(line.points);
    points.insert(points.end(), line.points.begin(), line.points.end());
  }
  if (lines.empty())
    file.fail(
        "has no lines on the side of the mirror line that is drawn; say mirror = false beside its layer");
  const std::vector<DrawnBar> one =
      are_many ? std::vector<DrawnBar>{} : std::vector{longest_run(file, lines, axes)};
  const double unit_m = file.find_scale(bounding_box(are_many ? points : one.front().path), false);
  return are_many ? find_bars(lines, width_m ? std::optional(*width_m / unit_m) : std::nullopt) : one;
}

}  // namespace

std::vector<Polyline> read_file_polygons(const Entry& entry, Closed what,
                                         const std::vector<const Entry*>& bar_paths) {
  std::vector<std::string> keys{"figure", what == Closed::kProfile ? "axis" : "mirror"};
  if (lower_case(entry.key()) == "outline" && what != Closed::kProfile) keys.emplace_back("holes");
  ShapeFile file(entry, what == Closed::kProfile ? Axes::kProfile : Axes::kPlane, keys);
  file.mark_bars(bar_paths);
  try {
    return what == Closed::kProfile ? std::vector<Polyline>{profile_in(file)} : polygons_in(file, what);
  } catch (const TooTangled& cause) {
    fail_as_tangled(file, cause);
  }
}

std::vector<DrawnBar> read_file_bars(const Entry& entry, Axes axes, bool may_be_many,
                                     std::optional<double> width_m) {
  const ShapeFile file(entry, axes,
                       may_be_many ? std::vector<std::string>{"mirror"} : std::vector<std::string>{});
  try {
    std::vector<DrawnBar> bars = bars_in(
        file, axes, may_be_many && (file.option("layer") != nullptr || file.option("mirror") != nullptr),
        width_m);
    const double unit_m = *file.view().unit_m;
    for (DrawnBar& bar : bars) {
      bar.path = Affine::scaled(unit_m, unit_m)(bar.path);
      if (bar.width) *bar.width *= unit_m;
    }
    return bars;
  } catch (const TooTangled& cause) {
    fail_as_tangled(file, cause);
  }
}

}  // namespace chladni
