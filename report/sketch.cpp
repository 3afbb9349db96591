#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "exporter/text_output.hpp"
#include "report/panels.hpp"

namespace chladni {
namespace {

// In the order of Sketch::Ink. What is filled is closed.
constexpr std::array<std::string_view, 17> kInks{
    R"(fill="#f3e5c3" stroke="#5a4520")",
    R"(fill="none" stroke="#5a4520" stroke-dasharray="6 3")",
    R"(fill="none" opacity="0.8" stroke="#c9a36a")",
    R"(fill="none" opacity="0.8" stroke="#8c5a32")",
    R"(fill="none" stroke="#d55e00" stroke-width="3")",
    R"(fill="#d9b36c" stroke="#5a4520")",
    R"(fill="#e8f1f8")",
    R"(fill="none" stroke="#5a4520")",
    R"(fill="none" stroke="#d55e00" stroke-width="2")",
    R"(fill="#f3e5c3" stroke="#5a4520" stroke-width="0.25")",
    R"(fill="#c9a36a" stroke="#5a4520" stroke-width="0.25")",
    R"(fill="#8c5a32" stroke="#5a4520" stroke-width="0.25")",
    R"(fill="#6b4423" stroke="#5a4520" stroke-width="0.25")",
    R"(fill="none" stroke="#5a4520" stroke-width="0.8")",
    R"(fill="none" stroke="#c9a36a" stroke-width="0.4")",
    R"(fill="#d55e00" fill-opacity="0.3" stroke="#d55e00" stroke-width="1.5")",
    R"(fill="#007a5a" fill-opacity="0.3" stroke="#007a5a" stroke-width="1.5")"};

}  // namespace

std::string path_data(const Polyline& path, const Affine& place) {
  std::string d;
  for (const Vec2 point : place(path))
    d += fmt::format("{}{:.2f} {:.2f}", d.empty() ? 'M' : 'L', point.x, point.y);
  return d;
}

Panel sketch_panel(const Sketch& sketch) {
  constexpr double kMargin = 24;
  Polyline all;
  for (const Sketch::Shape& shape : sketch.shapes) {
    for (const Polyline& path : shape.paths) all.insert(all.end(), path.begin(), path.end());
  }
  const Box box = bounding_box(all);
  const Vec2 size = box.high - box.low;
  const double scale = std::min(372 / size.x, 400 / size.y);
  const double height = scale * size.y + 2 * kMargin + 12;
  const Affine place = Affine::moved({210 - scale * size.x / 2, kMargin}) * Affine::scaled(scale, -scale) *
                       Affine::moved({-box.low.x, -box.high.y});
  std::string svg;
  for (const Sketch::Shape& shape : sketch.shapes) {
    const std::string_view style = kInks.at(static_cast<std::size_t>(shape.ink));
    std::string d;
    for (const Polyline& path : shape.paths) {
      d += path_data(path, place);
      if (!style.starts_with(R"(fill="none")")) d += 'Z';
    }
    svg +=
        fmt::format(R"(<path d="{}" {} {}/>)", d, style,
                    shape.width_m > 0 ? fmt::format(R"(stroke-width="{:.2f}")", scale * shape.width_m) : "");
  }
  for (const auto& [at, name] : sketch.marks) {
    const bool on_right = place(at).x > 300;
    svg += fmt::format(
        R"(<circle cx="{0:.1f}" cy="{1:.1f}" r="{2}" fill="#0072b2"/><text x="{0:.1f}" y="{1:.1f}" dx="{3}" dy="-5" text-anchor="{4}">{5}</text>)",
        place(at).x, place(at).y, name.empty() ? 1 : 3, on_right ? -5 : 5, on_right ? "end" : "start",
        markup_text(name));
  }
  const std::string extent =
      fmt::format("{:.4g} × {:.4g} mm, from ({:.4g}, {:.4g})", 1000 * size.x, 1000 * size.y,
                  std::round(1e4 * box.low.x) / 10 + 0.0, std::round(1e4 * box.low.y) / 10 + 0.0);
  svg += fmt::format(R"(<text x="210" y="{:.0f}" text-anchor="middle">{}</text>)", height - 8,
                     sketch.caption.empty() ? extent : markup_text(sketch.caption));
  return {svg, height};
}

std::string stack_panels(const std::vector<Panel>& panels) {
  std::string svg;
  double height = 0;
  for (const Panel& panel : panels) {
    svg += height == 0 ? panel.markup
                       : fmt::format(R"-(<g transform="translate(0 {:.0f})">{}</g>)-", height, panel.markup);
    height += panel.height;
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 420 {0:.0f}" font-family="sans-serif" font-size="12" fill-rule="evenodd" stroke-linejoin="round" role="img">)"
      R"(<rect width="420" height="{0:.0f}" fill="#fff"/>{1}</svg>)",
      height, svg);
}

std::string sketch_svg(const Sketch& sketch) { return stack_panels({sketch_panel(sketch)}); }

std::string sketch_mesh(const ModalBody& body) {
  return body.has_surface() ? sketch_svg(body.shapes->sketch(body.playback)) : "";
}

}  // namespace chladni
