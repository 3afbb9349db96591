#include "model/curves.hpp"

#include <algorithm>

#include "model/units.hpp"

namespace chladni {

void append_arc(Polyline& path, Vec2 end, double sweep_rad) {
  const Vec2 start = path.back();
  const int steps = static_cast<int>(std::ceil(std::abs(sweep_rad) / to_radians(0.5)));
  for (int step = 1; step < steps; ++step) {
    const double swept = sweep_rad * step / steps;
    const Vec2 chord = (std::sin(swept / 2) / std::sin(sweep_rad / 2)) * (end - start);
    path.push_back(start + rotate(chord, (swept - sweep_rad) / 2));
  }
  path.push_back(end);
}

void append_arc_through(Polyline& path, Vec2 middle, Vec2 end) {
  const double sweep_rad = 2 * turn(middle - path.back(), end - middle);
  // Points in line but out of order would make a circle without end.
  if (std::abs(sweep_rad) > to_radians(359.5)) path.push_back(middle);
  append_arc(path, end, std::abs(sweep_rad) > to_radians(359.5) ? 0 : sweep_rad);
}

void append_spline(Polyline& path, const Polyline& through) {
  Polyline knots{path.back()};
  std::vector<double> spans;
  for (const Vec2 point : through) {
    if (norm(point - knots.back()) == 0) continue;
    spans.push_back(norm(point - knots.back()));
    knots.push_back(point);
  }
  // The second derivatives at the knots, from their tridiagonal system.
  Polyline bends(knots.size());
  std::vector<double> ratios(knots.size());
  for (std::size_t i = 1; i < spans.size(); ++i) {
    const Vec2 kink =
        (1 / spans[i]) * (knots[i + 1] - knots[i]) - (1 / spans[i - 1]) * (knots[i] - knots[i - 1]);
    const double pivot = 2 * (spans[i - 1] + spans[i]) - spans[i - 1] * ratios[i - 1];
    ratios[i] = spans[i] / pivot;
    bends[i] = (1 / pivot) * (6 * kink - spans[i - 1] * bends[i - 1]);
  }
  for (std::size_t i = spans.size(); i-- > 1;) bends[i] = bends[i] - ratios[i] * bends[i + 1];
  for (std::size_t i = 0; i < spans.size(); ++i) {
    const double turning_rad = spans[i] * std::max(norm(bends[i]), norm(bends[i + 1]));
    const int steps = std::clamp(static_cast<int>(std::ceil(turning_rad / to_radians(0.5))), 1, 400);
    for (int step = 1; step < steps; ++step) {
      const double b = 1.0 * step / steps;
      const double a = 1 - b;
      path.push_back(mix(knots[i], knots[i + 1], b) +
                     (spans[i] * spans[i] / 6) *
                         ((a * a * a - a) * bends[i] + (b * b * b - b) * bends[i + 1]));
    }
    path.push_back(knots[i + 1]);
  }
}

// A point very near an end sets the direction there.
Polyline clamped_spline(Polyline through, Vec2 start, Vec2 end) {
  const double near = 1e-5 * path_length(through);
  if (norm(start) > 0) through.insert(through.begin() + 1, through.front() + near * unit(start));
  if (norm(end) > 0) through.insert(through.end() - 1, through.back() - near * unit(end));
  Polyline path{through.front()};
  append_spline(path, through);
  return path;
}

// The middle one of three rounds.
Polyline periodic_spline(const Polyline& through) {
  Polyline thrice = through;
  for (int round = 0; round < 2; ++round) thrice.insert(thrice.end(), through.begin() + 1, through.end());
  const Polyline path = clamped_spline(thrice, {}, {});
  const std::ptrdiff_t sixth = std::ssize(path) / 6;
  const auto start_among = [&](std::ptrdiff_t first) {
    return std::ranges::min_element(path.begin() + first * sixth, path.begin() + (first + 2) * sixth, {},
                                    [&](Vec2 point) { return norm(point - through.front()); });
  };
  return {start_among(1), start_among(3) + 1};
}

void append_bezier(Polyline& path, const Polyline& controls) {
  Nurbs curve{controls.size() - 1, controls, std::vector<double>(controls.size(), 1),
              std::vector<double>(controls.size(), 0)};
  curve.knots.resize(2 * controls.size(), 1);
  const Polyline points = curve.sample();
  path.insert(path.end(), points.begin() + 1, points.end());
}

Polyline unit_arc(double from_rad, double sweep_rad) {
  const int steps = std::max(1, static_cast<int>(std::ceil(std::abs(sweep_rad) / to_radians(0.5))));
  Polyline points;
  for (int step = 0; step <= steps; ++step)
    points.push_back(rotate({1, 0}, from_rad + sweep_rad * step / steps));
  return points;
}

bool Nurbs::is_sound() const {
  constexpr std::size_t kHighestDegree = 25;
  return degree >= 1 && degree <= kHighestDegree && controls.size() > degree &&
         weights.size() == controls.size() && knots.size() == controls.size() + degree + 1 &&
         std::ranges::is_sorted(knots) && knots[degree] < knots[controls.size()];
}

// De Boor's algorithm, on points that carry their weights.
Polyline Nurbs::sample() const {
  const int steps = degree == 1 ? 1 : std::clamp(600 / static_cast<int>(controls.size()), 8, 128);
  Polyline points;
  for (std::size_t span = degree; span < controls.size(); ++span) {
    for (int step = points.empty() ? 0 : 1; step <= steps && knots[span] < knots[span + 1]; ++step) {
      const double t = std::lerp(knots[span], knots[span + 1], 1.0 * step / steps);
      std::vector<double> w(&weights[span - degree], &weights[span] + 1);
      Polyline p;
      for (std::size_t i = 0; i <= degree; ++i) p.push_back(w[i] * controls[span - degree + i]);
      for (std::size_t level = 1; level <= degree; ++level) {
        for (std::size_t i = degree; i >= level; --i) {
          const double share =
              (t - knots[span - degree + i]) / (knots[span + 1 + i - level] - knots[span - degree + i]);
          p[i] = mix(p[i - 1], p[i], share);
          w[i] = std::lerp(w[i - 1], w[i], share);
        }
      }
      points.push_back((1 / w.back()) * p.back());
    }
  }
  return points;
}

}  // namespace chladni
