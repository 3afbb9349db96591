#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "exporter/text_output.hpp"
#include "report/panels.hpp"

namespace chladni {
namespace {

// Holes go before what is left out, if not all fit.
std::vector<const PlanView::Figure*> listed_figures(const PlanView& view) {
  constexpr std::size_t kMostListed = 40;
  std::vector<const PlanView::Figure*> listed;
  for (const PlanView::Figure& figure : view.figures) listed.push_back(&figure);
  std::ranges::stable_sort(listed, {}, &PlanView::Figure::role);
  listed.resize(std::min(listed.size(), kMostListed));
  return listed;
}

std::string_view colour_of(const PlanView::Figure& figure) {
  // In the order of PlanView::Role.
  constexpr std::array<std::string_view, 6> kRoleColours{"#007a5a", "#d55e00", "#7a5195",
                                                         "#0072b2", "#444",    "#777"};
  return kRoleColours.at(static_cast<std::size_t>(figure.role));
}

// With a margin, so that it is never flat. A stray line far from all figures is let off the page.
Box shown_box(const PlanView& view) {
  Polyline points = view.marks;
  for (const PlanView::Figure& figure : view.figures)
    points.insert(points.end(), figure.outline.begin(), figure.outline.end());
  const std::optional<Box> core = view.figures.empty() ? std::nullopt : std::optional(bounding_box(points));
  for (const Polyline& line : view.lines) {
    for (const Vec2 point : line) {
      if (!core || norm(point - core->low) < 5 * core->diagonal()) points.push_back(point);
    }
  }
  const Box box = points.empty() ? Box{} : bounding_box(points);
  const double margin = std::max({0.03 * box.diagonal(), 1e-9 * norm(box.low), 1e-9});
  return {box.low - Vec2{margin, margin}, box.high + Vec2{margin, margin}};
}

std::string axes_markup(const Box& box, const Affine& place) {
  const double longest = std::max(box.high.x - box.low.x, box.high.y - box.low.y);
  const double decade = std::pow(10, std::floor(std::log10(longest / 4)));
  const double step = decade * (longest > 20 * decade ? 5 : longest > 8 * decade ? 2 : 1);
  std::string grid;
  std::string labels;
  for (int i = 0; i < 12; ++i) {
    const Vec2 tick = step * Vec2{std::ceil(box.low.x / step) + i, std::ceil(box.low.y / step) + i};
    if (tick.x <= box.high.x) {
      grid += path_data({{tick.x, box.low.y}, {tick.x, box.high.y}}, place);
      labels += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="middle">{:g}</text>)", place(tick).x,
                            place(box.low).y + 10, tick.x);
    }
    if (tick.y <= box.high.y) {
      grid += path_data({{box.low.x, tick.y}, {box.high.x, tick.y}}, place);
      labels += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="end">{:g}</text>)",
                            place(box.low).x - 3, place(tick).y + 3, tick.y);
    }
  }
  return fmt::format(
      R"(<path d="{}" stroke="#e4e4e4" stroke-width="0.5"/><g font-size="8" fill="#555">{}</g>)", grid,
      labels);
}

// A number stands on its figure's outline, at the place that is farthest from the other numbers and outlines.
Vec2 place_for_number(const Polyline& outline, const Polyline& taken, const std::vector<Polyline>& others) {
  constexpr int kTrials = 24;
  Vec2 best = outline.front();
  double best_room = -1;
  for (int trial = 0; trial < kTrials; ++trial) {
    const Vec2 point = point_along(outline, (trial + 0.5) / kTrials);
    double to_numbers = 30;
    double to_lines = 10;
    for (const Vec2 other : taken) to_numbers = std::min(to_numbers, norm(other - point));
    for (const Polyline& other : others)
      to_lines = std::min(to_lines, &other == &outline ? to_lines : distance_to_boundary(other, point));
    if (to_numbers + to_lines <= best_room) continue;
    best_room = to_numbers + to_lines;
    best = point;
  }
  return best;
}

std::string figures_markup(const PlanView& view, const Affine& place) {
  const std::vector<const PlanView::Figure*> listed = listed_figures(view);
  std::vector<Polyline> outlines;
  for (const PlanView::Figure* figure : listed) {
    outlines.push_back(simplified(place(figure->outline), 0.03));
    outlines.back().push_back(Vec2(outlines.back().front()));
  }
  std::string shapes;
  std::string numbers;
  Polyline taken;
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const PlanView::Role role = listed[i]->role;
    const bool is_large = role <= PlanView::Role::kFrame;
    shapes.insert(
        role == PlanView::Role::kBody ? 0 : shapes.size(),
        fmt::format(R"(<path d="{0}" fill="{1}" fill-opacity="{2}" stroke="{1}" stroke-width="{3}"/>)",
                    path_data(outlines[i], {}), colour_of(*listed[i]),
                    role == PlanView::Role::kBody || role == PlanView::Role::kHole ? 0.15 : 0,
                    role == PlanView::Role::kBody ? 2
                    : is_large                    ? 0.9
                                                  : 0.5));
    taken.push_back(place_for_number(outlines[i], taken, outlines));
    numbers += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" dy="0.35em" font-size="{}" fill="{}">{}</text>)",
                           taken.back().x, taken.back().y, is_large ? 14 : 6, colour_of(*listed[i]),
                           listed[i]->number);
  }
  return fmt::format(
      R"({}<g text-anchor="middle" font-weight="bold" stroke="#fff" stroke-width="2" paint-order="stroke">{}</g>)",
      shapes, numbers);
}

}  // namespace

std::vector<std::string> figure_rows(const PlanView& view) {
  std::vector<std::string> rows;
  for (const PlanView::Figure* figure : listed_figures(view)) {
    const Box box = bounding_box(figure->outline);
    const Vec2 size = (view.unit_m ? 1000 * *view.unit_m : 1) * (box.high - box.low);
    const std::span<const std::string> layers =
        std::span(figure->layers).first(std::min<std::size_t>(2, figure->layers.size()));
    rows.push_back(fmt::format("{}: {:.4g} x {:.4g}{}{}{}{}{}{}", figure->number, size.x, size.y,
                               view.unit_m ? " mm" : "", layers.empty() ? "" : " on ",
                               fmt::join(layers, ", "), figure->layers.size() > 2 ? " and more" : "",
                               figure->verdict.empty() ? "" : "; ", figure->verdict));
  }
  if (rows.size() < view.figures.size())
    rows.push_back(fmt::format("and {} more", view.figures.size() - rows.size()));
  return rows;
}

Panel plan_panel(const PlanView& view) {
  constexpr double kTop = 30;
  constexpr double kRow = 11;
  const Box box = shown_box(view);
  const Vec2 size = box.high - box.low;
  const double scale = std::min(360 / size.x, 480 / size.y);
  const Affine place = Affine::moved({228 - scale * size.x / 2, kTop}) * Affine::scaled(scale, -scale) *
                       Affine::moved({-box.low.x, -box.high.y});
  std::string svg =
      fmt::format(R"(<text x="12" y="18" font-size="10">{}{}{}</text>)",
                  markup_text(view.file.empty() ? view.origin + ", in metres"
                                                : view.file.filename().string() + ", in its own numbers"),
                  view.direction.empty() ? "" : ", ", view.direction);
  svg += axes_markup(box, place);
  std::string lines;
  for (const Polyline& line : view.lines) {
    if (line.size() > 1) lines += path_data(simplified(line, 0.03 / scale), place);
  }
  svg += fmt::format(R"(<path d="{}" fill="none" stroke="#666" stroke-width="0.4"/>)", lines);
  svg += figures_markup(view, place);
  if (view.mirror)
    svg += fmt::format(R"(<path d="{}" stroke="#cc79a7" stroke-dasharray="8 2 2 2"/>)",
                       path_data({view.mirror->from, view.mirror->to}, place));
  for (const Vec2 mark : place(view.marks))
    svg +=
        fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="5" fill="none" stroke="#d00" stroke-width="1.5"/>)",
                    mark.x, mark.y);
  double y = kTop + scale * size.y + 30;
  const std::vector<const PlanView::Figure*> listed = listed_figures(view);
  const std::vector<std::string> rows = figure_rows(view);
  for (std::size_t i = 0; i < rows.size(); ++i, y += kRow)
    svg += fmt::format(R"(<text x="12" y="{:.0f}" font-size="9" fill="{}">{}</text>)", y,
                       i < listed.size() ? colour_of(*listed[i]) : "#000", markup_text(rows[i]));
  return {svg, y};
}

}  // namespace chladni
