#include "readers/toml/body_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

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

void add_holes(const Entry& entry, Plate& plate) {
  const bool described = entry.is_table() && entry.find("outline") != nullptr;
  if (described) entry.allow_only({"outline", "edge"});
  for (const Loop& hole :
       read_loops(described ? entry.at("outline") : entry, described ? entry.find("edge") : nullptr, true)) {
    if (const std::optional<std::size_t> clash = find_clash(hole, plate))
      entry.fail(*clash == 0 ? "must lie wholly inside the outline; draw a notch as part of the outline"
                             : fmt::format("overlaps hole {}; draw the two as one", *clash));
    plate.loops.push_back(hole);
  }
}

// The other shapes of a drawing are holes, unless the model names its own.
void read_outline(const Entry& body, Plate& plate) {
  const Entry& outline = body.at("outline");
  const std::vector<Loop> loops = read_loops(outline, body.find("edge"), false);
  plate.loops = {loops.front()};
  const Entry* choice = outline.is_table() ? outline.find("holes") : nullptr;
  if (choice != nullptr ? !choice->boolean() : body.find("holes") != nullptr) return;
  for (const Loop& hole : std::span(loops).subspan(1)) {
    if (!find_clash(hole, plate)) plate.loops.push_back(hole);
  }
  if (plate.loops.size() < loops.size())
    outline.warn(fmt::format(
        "leaves out {} shapes that are neither the largest nor holes in it; choose with layer = \"...\"",
        loops.size() - plate.loops.size()));
  if (plate.loops.size() > 1 && choice == nullptr)
    outline.warn(fmt::format("takes {} inner shapes as holes; say holes = true or false beside its file",
                             plate.loops.size() - 1));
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

Bar read_bar(const Entry& table, Side side, const Plate& plate, const Materials& materials) {
  std::vector<std::string> keys{"name", "path", "width", "height", "material"};
  if (side == Side::kTop) keys.emplace_back("keys");
  table.allow_only(keys);
  const double extent = bounding_box(plate.loops.front().points).diagonal();
  Bar bar;
  bar.origin = table.origin();
  if (const Entry* name = table.find("name")) bar.origin += fmt::format(" ({})", name->text());
  bar.side = side;
  bar.path = read_path(table.at("path"));
  bar.width_m = read_size(table.at("width"), extent);
  const Entry& height = table.at("height");
  if (height.is_list()) {
    for (const Entry& item : height.items()) {
      // A brace may be feathered to nothing.
      bar.heights_m.push_back(item.quantity(Dimension::kLength) == 0 ? 0 : read_size(item, extent));
    }
    if (bar.heights_m.empty() || std::ranges::max(bar.heights_m) == 0)
      height.fail("needs a height above zero");
  } else {
    bar.heights_m = {read_size(height, extent)};
  }
  const Entry* material = table.find("material");
  bar.material = material != nullptr ? materials.named(*material) : plate.material;
  Bar core = bar;
  core.width_m *= 0.999;
  if (!touches(plate, core)) table.at("path").fail("lies wholly off the plate");
  return bar;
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
  entry.fail("({:g}, {:g}) is not on the plate, which spans ({:.4g}, {:.4g}) to ({:.4g}, {:.4g}) m{}",
             point.x, point.y, box.low.x, box.low.y, box.high.x, box.high.y,
             plate.covers(0.001 * point) && norm(point) > 5 * box.diagonal()
                 ? "; if these are millimetres, write them as \"12 mm\""
                 : "");
}

Plate read_back(const Entry& document, const Plate& top) {
  const Entry& table = document.at("back");
  table.allow_only({"thickness", "material", "grain", "edge", "arching", "rib"});
  const Materials materials(document);
  Plate back;
  back.grain_rad = top.grain_rad;
  const Entry& body = document.at("body");
  back.loops = {table.find("edge") != nullptr
                    ? read_loops(body.at("outline"), table.find("edge"), false).front()
                    : top.loops.front()};
  read_panel(table, materials, back);
  for (const Entry* rib : table.tables("rib"))
    back.bars.push_back(read_bar(*rib, Side::kUnder, back, materials));
  return back;
}

Plate read_plate(const Entry& document) {
  const Entry& body = document.at("body");
  body.allow_only({"kind", "outline", "holes", "thickness", "material", "grain", "edge", "arching"});
  const Materials materials(document);
  Plate plate;
  read_outline(body, plate);
  if (const Entry* holes = body.find("holes")) {
    for (const Entry& hole : holes->items()) add_holes(hole, plate);
  }
  read_panel(body, materials, plate);
  for (const Entry* rib : document.tables("rib")) {
    plate.bars.push_back(read_bar(*rib, Side::kUnder, plate, materials));
  }
  for (const Entry* bridge : document.tables("bridge")) {
    plate.bars.push_back(read_bar(*bridge, Side::kTop, plate, materials));
  }
  return plate;
}

}  // namespace chladni
