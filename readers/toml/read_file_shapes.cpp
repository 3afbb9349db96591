#include <fmt/format.h>

#include <algorithm>

#include "model/affine.hpp"
#include "model/text.hpp"
#include "readers/plans/bars.hpp"
#include "readers/plans/geos.hpp"
#include "readers/plans/mirror.hpp"
#include "readers/toml/figure_choice.hpp"
#include "readers/toml/read_file_profile.hpp"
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
    return what == Closed::kProfile ? std::vector<Polyline>{read_file_profile(file)}
                                    : polygons_in(file, what);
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
