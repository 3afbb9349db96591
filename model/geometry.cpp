#include "model/geometry.hpp"

#include <algorithm>
#include <limits>

namespace chladni {

Box bounding_box(const Polyline& points) {
  Box box{points.front(), points.front()};
  for (const Vec2 point : points) {
    box.low = {std::min(box.low.x, point.x), std::min(box.low.y, point.y)};
    box.high = {std::max(box.high.x, point.x), std::max(box.high.y, point.y)};
  }
  return box;
}

double signed_area(const Polyline& polygon) {
  double twice = 0;
  for (std::size_t i = 1; i + 1 < polygon.size(); ++i) {
    twice += cross(polygon[i] - polygon[0], polygon[i + 1] - polygon[0]);
  }
  return twice / 2;
}

double path_length(const Polyline& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += norm(path[i] - path[i - 1]);
  return length;
}

double perimeter(const Polyline& polygon) {
  return path_length(polygon) + norm(polygon.back() - polygon.front());
}

double breadth(const Polyline& polygon) { return 4 * std::abs(signed_area(polygon)) / perimeter(polygon); }

bool contains(const Polyline& polygon, Vec2 point) {
  bool inside = false;
  Vec2 a = polygon.back();
  for (const Vec2 b : polygon) {
    if ((a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)) {
      inside = !inside;
    }
    a = b;
  }
  return inside;
}

double nearest_fraction(Vec2 a, Vec2 b, Vec2 point) {
  const double squared = dot(b - a, b - a);
  return squared > 0 ? std::clamp(dot(point - a, b - a) / squared, 0.0, 1.0) : 0.0;
}

double distance_to_segment(Vec2 a, Vec2 b, Vec2 point) {
  return norm(point - mix(a, b, nearest_fraction(a, b, point)));
}

double distance_to_boundary(const Polyline& polygon, Vec2 point) {
  double nearest = std::numeric_limits<double>::infinity();
  Vec2 a = polygon.back();
  for (const Vec2 b : polygon) {
    nearest = std::min(nearest, distance_to_segment(a, b, point));
    a = b;
  }
  return nearest;
}

Vec2 point_along(const Polyline& path, double fraction) {
  double remaining = fraction * path_length(path);
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double length = norm(path[i] - path[i - 1]);
    if (remaining < length) return mix(path[i - 1], path[i], remaining / length);
    remaining -= length;
  }
  return path.back();
}

double fraction_along(const Polyline& path, Vec2 point) {
  double nearest = std::numeric_limits<double>::infinity();
  double position = 0;
  double travelled = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double length = norm(path[i] - path[i - 1]);
    const double distance = distance_to_segment(path[i - 1], path[i], point);
    if (distance < nearest) {
      nearest = distance;
      position = travelled + length * nearest_fraction(path[i - 1], path[i], point);
    }
    travelled += length;
  }
  return position / travelled;
}

bool segments_meet(Vec2 a, Vec2 b, Vec2 c, Vec2 d, double gap) {
  if (std::max(a.x, b.x) + gap < std::min(c.x, d.x) || std::max(c.x, d.x) + gap < std::min(a.x, b.x) ||
      std::max(a.y, b.y) + gap < std::min(c.y, d.y) || std::max(c.y, d.y) + gap < std::min(a.y, b.y)) {
    return false;
  }
  if (cross(b - a, c - a) * cross(b - a, d - a) < 0 && cross(d - c, a - c) * cross(d - c, b - c) < 0) {
    return true;
  }
  return std::min({distance_to_segment(a, b, c), distance_to_segment(a, b, d), distance_to_segment(c, d, a),
                   distance_to_segment(c, d, b)}) <= gap;
}

std::optional<SegmentPair> find_self_crossing(const Polyline& polygon, double gap) {
  const std::size_t count = polygon.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2 a = polygon[i];
    const Vec2 b = polygon[(i + 1) % count];
    const Vec2 c = polygon[(i + 2) % count];
    if (distance_to_segment(a, b, c) <= gap || distance_to_segment(b, c, a) <= gap) {
      return SegmentPair{i, (i + 1) % count};
    }
    for (std::size_t j = i + 2; j < (i == 0 ? count - 1 : count); ++j) {
      if (segments_meet(a, b, polygon[j], polygon[j + 1 < count ? j + 1 : 0], gap)) return SegmentPair{i, j};
    }
  }
  return std::nullopt;
}

std::optional<SegmentPair> find_crossing(const Polyline& first, const Polyline& second, double gap) {
  for (std::size_t i = 0; i < first.size(); ++i) {
    const Vec2 end = first[(i + 1) % first.size()];
    for (std::size_t j = 0; j < second.size(); ++j) {
      if (segments_meet(first[i], end, second[j], second[(j + 1) % second.size()], gap)) {
        return SegmentPair{i, j};
      }
    }
  }
  return std::nullopt;
}

std::vector<std::size_t> significant_points(const Polyline& path, double tolerance) {
  std::vector<std::size_t> kept{0};
  std::vector<std::size_t> pending{path.size() - 1};
  while (!pending.empty()) {
    const std::size_t from = kept.back();
    const std::size_t to = pending.back();
    std::size_t farthest = from;
    double largest = tolerance;
    for (std::size_t i = from + 1; i < to; ++i) {
      const double distance = distance_to_segment(path[from], path[to], path[i]);
      if (distance > largest) {
        largest = distance;
        farthest = i;
      }
    }
    if (farthest == from) {
      kept.push_back(to);
      pending.pop_back();
    } else {
      pending.push_back(farthest);
    }
  }
  return kept;
}

Polyline simplified(const Polyline& path, double tolerance) {
  Polyline plain;
  for (const std::size_t point : significant_points(path, tolerance)) plain.push_back(path[point]);
  return plain;
}

}  // namespace chladni
