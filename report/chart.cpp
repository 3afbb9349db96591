#include "report/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "exporter/text_output.hpp"

namespace chladni {
namespace {

constexpr double kWidth = 420;
constexpr Box kFrame{{66, 10}, {406, 230}};
// Okabe and Ito's colours, which the colour-blind can tell apart.
constexpr std::array<std::string_view, 7> kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                   "#e69f00", "#56b4e9", "#555555"};

class Scale {
 public:
  Scale(const Axis& axis, const std::vector<double>& values, double from, double to)
      : logarithmic_(axis.logarithmic), from_(from), to_(to) {
    for (const double value : values) {
      low_ = std::min(low_, warp(value));
      high_ = std::max(high_, warp(value));
    }
    if (low_ > high_) low_ = high_ = 0;
    constexpr double kMostDecades = 6;
    if (logarithmic_) low_ = std::max(low_, high_ - kMostDecades);
    const double margin =
        high_ - low_ > 1e-9 * std::abs(high_) ? 0.03 * (high_ - low_) : std::max(0.1 * std::abs(high_), 0.1);
    low_ -= margin;
    high_ += margin;
  }

  [[nodiscard]] double at(double value) const {
    return std::lerp(from_, to_, std::max(0.0, (warp(value) - low_) / (high_ - low_)));
  }

  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> marks;
    if (logarithmic_ && high_ - low_ > 0.7) {
      for (int decade = static_cast<int>(std::floor(low_)); decade <= high_; ++decade) {
        for (const double digit : high_ - low_ < 2.6 ? std::vector<double>{1, 2, 5} : std::vector<double>{1})
          marks.push_back(digit * std::pow(10, decade));
      }
    } else {
      const double low = logarithmic_ ? std::pow(10, low_) : low_;
      const double high = logarithmic_ ? std::pow(10, high_) : high_;
      double step = std::pow(10, std::floor(std::log10((high - low) / 6)));
      for (int i = 0; (high - low) / step > 6.5; ++i) step *= i % 3 == 1 ? 2.5 : 2;
      for (int i = 0; i < 8; ++i) marks.push_back((std::ceil(low / step) + i) * step + 0.0);
    }
    std::erase_if(marks, [this](double mark) { return !(warp(mark) >= low_ && warp(mark) <= high_); });
    return marks;
  }

 private:
  [[nodiscard]] double warp(double value) const { return logarithmic_ ? std::log10(value) : value; }

  bool logarithmic_;
  double from_;
  double to_;
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

std::string draw_axes(const Axis& x, const Axis& y, const Scale& across, const Scale& up) {
  std::string svg;
  for (const double mark : across.ticks()) {
    svg += fmt::format(
        R"(<path d="M{0:.1f} {1}V{2}" stroke="#ddd"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4:g}</text>)",
        across.at(mark), kFrame.low.y, kFrame.high.y, kFrame.high.y + 15, mark);
  }
  for (const double mark : up.ticks()) {
    svg += fmt::format(
        R"(<path d="M{1} {0:.1f}H{2}" stroke="#ddd"/><text x="{3}" y="{0:.1f}" dy="4" text-anchor="end">{4:g}</text>)",
        up.at(mark), kFrame.low.x, kFrame.high.x, kFrame.low.x - 4, mark);
  }
  const Vec2 middle = mix(kFrame.low, kFrame.high, 0.5);
  return svg +
         fmt::format(
             R"svg(<path d="M{} {}V{}H{}" fill="none" stroke="#888"/><text x="{}" y="{}" text-anchor="middle">{}</text>)svg"
             R"svg(<text transform="translate(11 {}) rotate(-90)" text-anchor="middle">{}</text>)svg",
             kFrame.low.x, kFrame.low.y, kFrame.high.y, kFrame.high.x, middle.x, kFrame.high.y + 32,
             markup_text(x.label), middle.y, markup_text(y.label));
}

}  // namespace

std::string draw_chart(const Axis& x, const Axis& y, const std::vector<Series>& given) {
  std::vector<Series> series = given;
  std::array<std::vector<double>, 2> values;
  for (Series& one : series) {
    std::erase_if(one.points, [&](Vec2 p) {
      return !(norm(p) < 1e150) || (x.logarithmic && p.x <= 0) || (y.logarithmic && p.y <= 0);
    });
    for (const Vec2 point : one.points) {
      values[0].push_back(point.x);
      values[1].push_back(point.y);
    }
  }
  const Scale across(x, values[0], kFrame.low.x, kFrame.high.x);
  const Scale up(y, values[1], kFrame.high.y, kFrame.low.y);
  std::string svg = draw_axes(x, y, across, up);
  Vec2 legend{kFrame.low.x, kFrame.high.y + 36};
  bool row_begun = false;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const Series& one = series[i];
    const std::string_view colour = kColours.at((one.colour < 0 ? i : one.colour) % kColours.size());
    std::string line;
    std::string dots;
    for (const Vec2 point : one.points) {
      const std::string place = fmt::format("{:.1f} {:.1f}", across.at(point.x), up.at(point.y));
      if (one.style != Series::Style::kDots) line += (line.empty() ? "M" : "L") + place;
      if (one.style != Series::Style::kLine) dots += "M" + place + "h0";
    }
    svg += fmt::format(
        R"(<g fill="none" stroke="{}" stroke-linecap="round" stroke-linejoin="round"><path d="{}" stroke-width="1.2"/><path d="{}" stroke-width="{}"/></g>)",
        colour, line, dots, one.points.size() > 200 ? 2.5 : 4.5);
    if (one.name.empty()) continue;
    const double width = 24 + 6.8 * static_cast<double>(one.name.size());
    if (!std::exchange(row_begun, true) || legend.x + width > kWidth) legend = {kFrame.low.x, legend.y + 16};
    svg += fmt::format(
        R"(<path d="M{0} {1}h10" stroke="{2}" stroke-width="4"/><text x="{0}" y="{1}" dx="14" dy="4">{3}</text>)",
        legend.x, legend.y, colour, markup_text(one.name));
    legend.x += width;
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="12" role="img">)"
      R"(<rect width="{0}" height="{1}" fill="#fff"/>{2}</svg>)",
      kWidth, legend.y + 10, svg);
}

}  // namespace chladni
