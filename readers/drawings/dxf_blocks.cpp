#include "readers/drawings/dxf_blocks.hpp"

#include <algorithm>

#include "model/reject.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

struct Placed {
  Drawing drawing;
  std::vector<SpaceLine> points;  // Of each of its lines.
};

DrawnLine::Stroke stroke_of(const std::string& linetype) {
  const auto has = [&linetype](std::string_view word) { return linetype.find(word) != std::string::npos; };
  if (has("center") || has("centre") || has("mitte") || has("dashdot")) return DrawnLine::Stroke::kCentreLine;
  const bool broken = has("hidden") || has("dash") || has("dot") || has("phantom") || has("divide") ||
                      has("verdeckt") || has("acad_iso");
  return broken ? DrawnLine::Stroke::kDashed : DrawnLine::Stroke::kSolid;
}

// What a block draws on layer 0 takes the layer of its insert.
DxfBlocks::Style inherited(DxfBlocks::Style own, const DxfBlocks::Style& insert) {
  if (own.layer == "0") own.layer = insert.layer;
  if (own.linetype == "byblock") own.linetype = insert.linetype;
  return own;
}

// A frozen insert hides all that it holds.
void place(DxfBlocks& dxf, const DxfBlocks::Insert& insert, bool frozen, int depth, Placed& placed) {
  constexpr int kDeepest = 16;
  if (depth > kDeepest) reject("{}: {} holds itself, or is nested too deeply", dxf.file, insert.block);
  const DxfBlocks::Block& block = dxf.blocks[insert.block];
  const Eigen::Affine3d moved = insert.place * Eigen::Translation3d(-block.base);
  dxf.count(10);
  for (const DxfBlocks::Line& line : block.lines) {
    dxf.count(line.points.size());
    const DxfBlocks::Style style = inherited(line.style, insert.style);
    const DxfBlocks::Layer& layer = dxf.layers[lower_case(style.layer)];
    placed.drawing.lines.push_back({{},
                                    {style.layer},
                                    style.layer,
                                    stroke_of(style.linetype == "bylayer" ? layer.linetype : style.linetype),
                                    frozen || layer.off || layer.frozen ? DrawnLine::Visibility::kHidden
                                                                        : DrawnLine::Visibility::kShown});
    placed.points.push_back(line.points);
    for (Eigen::Vector3d& point : placed.points.back()) point = moved * point;
  }
  for (const DxfBlocks::Insert& inner : block.inserts) {
    place(dxf, {inner.block, inherited(inner.style, insert.style), moved * inner.place},
          frozen || dxf.layers[lower_case(inner.style.layer)].frozen, depth + 1, placed);
  }
}

}  // namespace

void DxfBlocks::count(std::size_t more_points) {
  points += more_points;
  if (points > 2 * Drawing::kMostPoints)
    reject("{}: passes the limit of {} points", file, Drawing::kMostPoints);
}

Drawing DxfBlocks::assemble() {
  Placed placed;
  place(*this, {"", {"0", ""}, Eigen::Affine3d::Identity()}, false, 0, placed);
  SpaceLine shown;
  for (std::size_t i = 0; i < placed.points.size(); ++i) {
    if (placed.drawing.lines[i].visibility == DrawnLine::Visibility::kShown)
      shown.insert(shown.end(), placed.points[i].begin(), placed.points[i].end());
  }
  const Plane plane = plane_of(shown);
  for (std::size_t i = 0; i < placed.points.size(); ++i)
    placed.drawing.lines[i].points = plane.flatten(placed.points[i]);
  const Eigen::Vector3d normal = plane.axes.linear().col(2);
  const auto is_level = [&normal](const SpaceLine& line) {
    return std::ranges::all_of(line, [&](const Eigen::Vector3d& point) {
      return std::abs((point - line.front()).dot(normal)) <= 0.01 * (point - line.front()).norm() + 1e-6;
    });
  };
  if (!plane.holds_all && !std::ranges::all_of(placed.points, is_level))
    placed.drawing.remarks.push_back(fmt::format(
        "has lines that do not lie in one plane, and is taken as seen along {}", normal.z() != 0   ? 'z'
                                                                                 : normal.y() != 0 ? 'y'
                                                                                                   : 'x'));
  return placed.drawing;
}

}  // namespace chladni
