#include "report/sketch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "exporter/text_output.hpp"
#include "model/affine.hpp"
#include "model/round_model.hpp"

namespace chladni {
namespace {

constexpr std::array<std::string_view, 4> kLayerFills{"#f3e5c3", "#c9a36a", "#8c5a32", "#6b4423"};
constexpr std::string_view kMetal = R"(fill="#d9b36c" stroke="#5a4520")";

class Sketch {
 public:
  // Paths in one call are one shape, so that some can be holes in others. `width_m` is that of a stroke to
  // scale.
  void add(const std::vector<Polyline>& paths, bool closed, std::string_view style, double width_m = 0) {
    shapes_.push_back({paths, closed, std::string(style), width_m});
    for (const Polyline& path : paths) all_.insert(all_.end(), path.begin(), path.end());
  }
  void mark(Vec2 at, const std::string& name) { marks_.emplace_back(at, name); }

  [[nodiscard]] std::string draw() const {
    constexpr double kMargin = 24;
    const Box box = bounding_box(all_);
    const Vec2 size = box.high - box.low;
    const double scale = std::min(372 / size.x, 400 / size.y);
    const double height = scale * size.y + 2 * kMargin + 12;
    const Affine place = Affine::moved({210 - scale * size.x / 2, kMargin}) * Affine::scaled(scale, -scale) *
                         Affine::moved({-box.low.x, -box.high.y});
    std::string svg;
    for (const Shape& shape : shapes_) {
      std::string d;
      for (const Polyline& path : shape.paths) {
        for (std::size_t i = 0; i < path.size(); ++i)
          d += fmt::format("{}{:.2f} {:.2f}", i == 0 ? 'M' : 'L', place(path[i]).x, place(path[i]).y);
        if (shape.closed) d += 'Z';
      }
      svg += fmt::format(
          R"(<path d="{}" {} {}/>)", d, shape.style,
          shape.width_m > 0 ? fmt::format(R"(stroke-width="{:.2f}")", scale * shape.width_m) : "");
    }
    for (const auto& [at, name] : marks_) {
      const bool on_right = place(at).x > 300;
      svg += fmt::format(
          R"(<circle cx="{0:.1f}" cy="{1:.1f}" r="{2}" fill="#0072b2"/><text x="{0:.1f}" y="{1:.1f}" dx="{3}" dy="-5" text-anchor="{4}">{5}</text>)",
          place(at).x, place(at).y, name.empty() ? 1 : 3, on_right ? -5 : 5, on_right ? "end" : "start",
          markup_text(name));
    }
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 420 {0:.0f}" font-family="sans-serif" font-size="12" fill-rule="evenodd" stroke-linejoin="round" role="img">)"
        R"(<rect width="420" height="{0:.0f}" fill="#fff"/>{1}<text x="210" y="{2:.0f}" text-anchor="middle">{3:.4g} × {4:.4g} mm, from ({5:.4g}, {6:.4g})</text></svg>)",
        height, svg, height - 8, 1000 * size.x, 1000 * size.y, std::round(1e4 * box.low.x) / 10 + 0.0,
        std::round(1e4 * box.low.y) / 10 + 0.0);
  }

 private:
  struct Shape {
    std::vector<Polyline> paths;
    bool closed = false;
    std::string style;
    double width_m = 0;
  };

  std::vector<Shape> shapes_;
  std::vector<std::pair<Vec2, std::string>> marks_;
  Polyline all_;
};

// Round bodies stand side by side, each cut through its axis.
class Row {
 public:
  std::array<Affine, 2> next(double radius_m) {
    const double axis_m = used_m_ == 0 ? 0 : used_m_ + 1.1 * radius_m;
    used_m_ = axis_m + radius_m;
    return {Affine::moved({axis_m, 0}), Affine::moved({axis_m, 0}) * Affine::scaled(-1, 1)};
  }

 private:
  double used_m_ = 0;
};

void add_plate(const Plate& plate, Sketch& sketch) {
  std::vector<Polyline> loops;
  for (const Loop& loop : plate.loops) loops.push_back(loop.points);
  sketch.add(loops, true, fmt::format(R"(fill="{}" stroke="#5a4520")", kLayerFills[0]));
  const Box box = bounding_box(loops.front());
  const Vec2 grain =
      rotate({0.15 * std::min(box.high.x - box.low.x, box.high.y - box.low.y), 0}, plate.grain_rad);
  const Vec2 middle = mix(box.low, box.high, 0.5);
  sketch.add({{middle - grain, middle + grain}}, false, R"(stroke="#5a4520" stroke-dasharray="6 3")");
  for (const Bar& bar : plate.bars)
    sketch.add({bar.path}, false,
               fmt::format(R"(fill="none" opacity="0.8" stroke="{}")",
                           kLayerFills.at(bar.side == Side::kTop ? 2 : 1)),
               bar.width_m);
  for (const ThicknessReading& reading : plate.thickness.readings()) sketch.mark(reading.at, "");
}

void add_round_body(const RoundBody& body, Row& row, Sketch& sketch) {
  const Polyline section = body.section();
  const std::array<Affine, 2> halves = row.next(bounding_box(section).high.x);
  const Drum* drum = std::get_if<Drum>(&body.shape);
  for (const Affine& half : halves) {
    sketch.add({half(section)}, true, drum != nullptr ? R"(fill="#e8f1f8")" : kMetal);
    if (drum == nullptr) continue;
    sketch.add({half(drum->shell ? drum->shell->profile.points : drum->wall)}, drum->shell.has_value(),
               drum->shell ? kMetal : R"(fill="none" stroke="#5a4520")");
    for (std::size_t end = 0; end < drum->heads.size(); ++end)
      sketch.add({half(Polyline{drum->rim(end), {0, drum->rim(end).y}})}, false,
                 R"(stroke="#d55e00" stroke-width="2")");
  }
  for (const SurfacePoint& point : body.points)
    sketch.mark(halves[0](point.at), body.name.empty() ? point.name : "");
}

void add_cells(const Contents& contents, Sketch& sketch) {
  std::array<std::vector<Polyline>, 4> by_layer;
  for (std::size_t cell = 0; cell < contents.surface.cells(); ++cell) {
    const std::array<Vec2, 4> x = contents.surface.corners(cell);
    by_layer.at(contents.cell_layers.empty() ? 0 : contents.cell_layers[cell] & 3)
        .push_back({x[0], x[1], x[3], x[2]});
  }
  for (std::size_t layer = 0; layer < by_layer.size(); ++layer)
    sketch.add(by_layer.at(layer), true,
               fmt::format(R"(fill="{}" stroke="#5a4520" stroke-width="0.25")", kLayerFills.at(layer)));
}

}  // namespace

std::string sketch_model(const Model& model) {
  Sketch sketch;
  if (model.round) {
    Row row;
    for (const RoundBody& body : model.round->bodies) add_round_body(body, row, sketch);
    return sketch.draw();
  }
  add_plate(model.plate, sketch);
  if (model.saddle)
    sketch.add({{model.saddle->low, model.saddle->high}}, false, R"(stroke="#d55e00" stroke-width="3")");
  for (const Post& post : model.assembly ? model.assembly->posts : std::vector<Post>{})
    sketch.mark(post.at, "post");
  for (const SurfacePoint& point : model.points) sketch.mark(point.at, point.key ? "" : point.name);
  return sketch.draw();
}

std::string sketch_mesh(const Contents& contents) {
  const ModalDatabase& database = contents.playback;
  if (contents.surface.nodes.empty() && database.bodies.empty()) return "";
  Sketch sketch;
  if (!contents.surface.nodes.empty()) add_cells(contents, sketch);
  Row row;
  for (const Revolution& body : database.bodies) {
    std::vector<Polyline> pieces;
    for (const Meridian::Piece& piece : body.meridian.pieces)
      pieces.push_back({{piece.from_r, piece.from_z}, {piece.to_r, piece.to_z}});
    for (const Affine& half : row.next(body.meridian.radius_m())) {
      std::vector<Polyline> placed(pieces.size());
      std::ranges::transform(pieces, placed.begin(), half);
      sketch.add(placed, false, R"(stroke="#5a4520")");
    }
  }
  for (const Port& port : database.ports) {
    const auto [x, y, z] = port.position_m;
    if (database.bodies.size() < 2)
      sketch.mark(database.bodies.empty() ? Vec2{x, y} : Vec2{std::hypot(x, y), z},
                  port.key == kNoKey ? port.name : "");
  }
  return sketch.draw();
}

}  // namespace chladni
