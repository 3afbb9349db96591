#include "readers/toml/body_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "readers/plans/untangle.hpp"
#include "readers/toml/materials.hpp"
#include "readers/toml/read_shapes.hpp"

namespace chladni {
namespace {

// The first of the plate's loops that leaves no room for a hole.
std::optional<std::size_t> find_clash(const Loop& hole, const Plate& plate) {
  const double gap = 1e-6 * bounding_box(plate.loops.front().points).diagonal();
  for (std::size_t i = 0; i < plate.loops.size(); ++i) {
    const Polyline& other = plate.loops[i].points;
    const bool apart = !find_crossing(hole.points, other, gap) && !contains(hole.points, other.front()) &&
                       contains(other, hole.points.front()) == (i == 0);
    if (!apart) return i;
  }
  return std::nullopt;
}

// The plate's edges, and one more line.
std::vector<Polyline> picture_of(const Plate& plate, const Polyline& line) {
  std::vector<Polyline> lines{line};
  for (const Loop& loop : plate.loops) lines.push_back(as_ring(loop.points));
  return lines;
}

void add_hole(const Entry& entry, const Loop& hole, Plate& plate) {
  if (const std::optional<std::size_t> clash = find_clash(hole, plate)) {
    const std::optional<SegmentPair> crossing = find_crossing(hole.points, plate.loops[*clash].points, 0);
    const Vec2 place = hole.points[crossing ? crossing->first : 0];
    entry.fail_at(place, picture_of(plate, as_ring(hole.points)),
                  *clash == 0 ? fmt::format("must lie wholly inside the outline, and does not near ({:g}, "
                                            "{:g}); draw a notch as part of the outline",
                                            place.x, place.y)
                              : fmt::format("overlaps hole {} near ({:g}, {:g}); draw the two as one", *clash,
                                            place.x, place.y));
  }
  plate.loops.push_back(hole);
}

std::vector<const Entry*> bar_paths(const Entry& document) {
  std::vector<const Entry*> paths;
  for (const Entry* owner : {&document, document.find("back")}) {
    for (const char* kind : {"rib", "bridge"}) {
      for (const Entry* bar : owner != nullptr ? owner->tables(kind) : std::vector<const Entry*>{}) {
        if (const Entry* path = bar->find("path")) paths.push_back(path);
      }
    }
  }
  return paths;
}

// The other shapes of a drawing are holes, unless the model names its own.
void read_outline(const Entry& document, Plate& plate) {
  const Entry& body = document.at("body");
  const Entry* holes = body.find("holes");
  const Entry& outline = body.at("outline");
  const std::vector<Loop> loops =
      read_loops(outline, body.find("edge"), holes != nullptr ? Closed::kOutlineAlone : Closed::kOutline,
                 bar_paths(document));
  plate.loops = {loops.front()};
  for (const Loop& hole : std::span(loops).subspan(1)) add_hole(outline, hole, plate);
  if (holes == nullptr) return;
  for (const Entry& entry : holes->items()) {
    const bool described = entry.is_table() && entry.find("outline") != nullptr;
    if (described) entry.allow_only({"outline", "edge"});
    for (const Loop& hole : read_loops(described ? entry.at("outline") : entry,
                                       described ? entry.find("edge") : nullptr, Closed::kHoles))
      add_hole(entry, hole, plate);
  }
}

bool touches(const Plate& plate, const Bar& bar) {
  for (std::size_t i = 1; i < bar.path.size(); ++i) {
    const Vec2 across = (bar.width_m / 2) * left_of(unit(bar.path[i] - bar.path[i - 1]));
    const Polyline strip{bar.path[i - 1] - across, bar.path[i] - across, bar.path[i] + across,
                         bar.path[i - 1] + across};
    if (plate.covers(strip.front())) return true;
    for (const Loop& loop : plate.loops) {
      if (find_crossing(strip, loop.points, 0) || contains(strip, loop.points.front())) return true;
    }
  }
  return false;
}

std::vector<double> read_heights(const Entry& height, double largest_m) {
  if (!height.is_list()) return {read_size(height, largest_m)};
  std::vector<double> heights_m;
  // A brace may be feathered to nothing.
  for (const Entry& item : height.items())
    heights_m.push_back(item.quantity(Dimension::kLength) == 0 ? 0 : read_size(item, largest_m));
  if (heights_m.empty() || std::ranges::max(heights_m) == 0) height.fail("needs a height above zero");
  return heights_m;
}

// A layer of a drawing may hold many ribs. Of those, specks and what lies off the plate are left out.
void add_bars(const Entry& table, Side side, const Materials& materials, Plate& plate) {
  std::vector<std::string> keys{"name", "path", "width", "height", "material"};
  if (side == Side::kTop) keys.emplace_back("keys");
  table.allow_only(keys);
  const double extent = bounding_box(plate.loops.front().points).diagonal();
  const Entry& path = table.at("path");
  const std::optional<double> width_m =
      table.find("width") != nullptr ? std::optional(read_size(table.at("width"), extent)) : std::nullopt;
  const std::vector<DrawnBar> drawn = read_bars(path, side == Side::kUnder, width_m);
  const Entry* name = table.find("name");
  const Entry* material = table.find("material");
  const std::string origin = table.origin() + (name != nullptr ? fmt::format(" ({})", name->text()) : "");
  Bar bar{origin,
          side,
          {},
          0,
          read_heights(table.at("height"), extent),
          material != nullptr ? materials.named(*material) : plate.material};
  const std::size_t before = plate.bars.size();
  Polyline left_out;
  for (const auto& [points, drawn_width_m] : drawn) {
    const bool is_speck = drawn.size() > 1 && path_length(points) < width_m.value_or(0.01 * extent);
    bar.path = points;
    bar.width_m = 0.999 * width_m.value_or(drawn_width_m.value_or(1e-6 * extent));
    if (is_speck || !touches(plate, bar)) {
      left_out.push_back(points.front());
      continue;
    }
    if (!width_m && !drawn_width_m)
      table.fail(path.is_list()
                     ? "lacks \"width\""
                     : fmt::format("lacks \"width\", and the line from ({:g}, {:g}) is drawn without one",
                                   points.front().x, points.front().y));
    bar.width_m = width_m ? *width_m : *drawn_width_m;
    if (drawn.size() > 1)
      bar.origin =
          fmt::format("{}, the one from ({:.4g}, {:.4g})", origin, points.front().x, points.front().y);
    plate.bars.push_back(bar);
  }
  if (plate.bars.size() == before)
    path.fail_at(drawn.front().path.front(), picture_of(plate, drawn.front().path),
                 "lies wholly off the plate");
  if (!left_out.empty())
    path.warn(fmt::format(
        "leaves out {} lines that lie off the plate or are too short, the first at ({:.4g}, {:.4g}) m",
        left_out.size(), left_out[0].x, left_out[0].y));
}

void read_panel(const Entry& table, const Materials& materials, Plate& plate) {
  plate.material = materials.named(table.at("material"));
  plate.thickness = table.find("thickness") == nullptr && plate.material.thickness_m
                        ? ThicknessMap(*plate.material.thickness_m)
                        : read_thickness(table.at("thickness"), plate);
  if (const Entry* grain = table.find("grain")) plate.grain_rad = grain->radians();
  if (const Entry* arching = table.find("arching")) plate.arching = read_arching(*arching, plate);
}

}  // namespace

Vec2 read_point_on(const Entry& entry, const Plate& plate) {
  const Vec2 point = entry.point();
  if (plate.covers(point, 1e-3 * breadth(plate.loops.front().points))) return point;
  const Box box = bounding_box(plate.loops.front().points);
  entry.fail_at(
      point, picture_of(plate, {}),
      fmt::format("({:g}, {:g}) is not on the plate, which spans ({:.4g}, {:.4g}) to ({:.4g}, {:.4g}) m{}",
                  point.x, point.y, box.low.x, box.low.y, box.high.x, box.high.y,
                  plate.covers(0.001 * point) && norm(point) > 5 * box.diagonal()
                      ? "; if these are millimetres, write them as \"12 mm\""
                      : ""));
}

Plate read_back(const Entry& document, const Plate& top) {
  const Entry& table = document.at("back");
  table.allow_only({"thickness", "material", "grain", "edge", "arching", "rib"});
  const Materials materials(document);
  Plate back;
  back.grain_rad = top.grain_rad;
  const Entry& body = document.at("body");
  back.loops = {table.find("edge") != nullptr ? read_loops(body.at("outline"), table.find("edge"),
                                                           Closed::kOutlineAlone, bar_paths(document))
                                                    .front()
                                              : top.loops.front()};
  read_panel(table, materials, back);
  for (const Entry* rib : table.tables("rib")) add_bars(*rib, Side::kUnder, materials, back);
  return back;
}

Plate read_plate(const Entry& document) {
  const Entry& body = document.at("body");
  body.allow_only({"kind", "outline", "holes", "thickness", "material", "grain", "edge", "arching"});
  const Materials materials(document);
  Plate plate;
  read_outline(document, plate);
  read_panel(body, materials, plate);
  for (const Entry* rib : document.tables("rib")) add_bars(*rib, Side::kUnder, materials, plate);
  for (const Entry* bridge : document.tables("bridge")) add_bars(*bridge, Side::kTop, materials, plate);
  return plate;
}

}  // namespace chladni
