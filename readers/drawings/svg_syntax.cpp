#include "readers/drawings/svg_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "model/curves.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/drawings/drawing.hpp"

namespace chladni {
namespace {

void skip_separators(std::string_view& text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n,")));
}

double take(std::string_view& text) {
  skip_separators(text);
  const std::optional<double> number = take_number(text);
  if (!number || std::abs(*number) > 1e12)
    throw std::invalid_argument(fmt::format("a number is missing before \"{}\"", text.substr(0, 12)));
  return *number;
}

// A flag is one digit, and the next number may follow it without a space.
bool take_flag(std::string_view& text) {
  skip_separators(text);
  if (!text.starts_with('0') && !text.starts_with('1'))
    throw std::invalid_argument("an arc's flags must be 0 or 1");
  const bool flag = text.front() == '1';
  text.remove_prefix(1);
  return flag;
}

class PathReader {
 public:
  explicit PathReader(std::string_view text) : text_(text) {}

  std::vector<Polyline> read() {
    char command = 0;
    std::size_t finished_points = 0;
    for (skip_separators(text_); !text_.empty(); skip_separators(text_)) {
      if (std::isalpha(static_cast<unsigned char>(text_.front())) != 0) {
        command = text_.front();
        text_.remove_prefix(1);
      } else if (command == 'z' || command == 'Z') {
        throw std::invalid_argument("a number follows Z");
      }
      const char kind = static_cast<char>(std::tolower(command));
      if (paths_.empty() && kind != 'm') throw std::invalid_argument("a path must start with M");
      origin_ = command == kind && !paths_.empty() ? paths_.back().back() : Vec2{};
      if (kind == 'm' && !paths_.empty()) finished_points += paths_.back().size();
      obey(kind);
      if (finished_points + paths_.back().size() > Drawing::kMostPoints)
        throw std::invalid_argument("it has too many points");
      // More pairs after a move are lines.
      if (kind == 'm') command = command == 'm' ? 'l' : 'L';
      previous_ = kind;
    }
    return paths_;
  }

 private:
  Vec2 point() {
    const double x = take(text_);
    return origin_ + Vec2{x, take(text_)};
  }

  void obey(char kind) {
    if (kind == 'm') return paths_.push_back({point()});
    Polyline& path = paths_.back();
    const Vec2 here = path.back();
    if (kind == 'l') return path.push_back(point());
    if (kind == 'h') return path.push_back({origin_.x + take(text_), here.y});
    if (kind == 'v') return path.push_back({here.x, origin_.y + take(text_)});
    if (kind == 'a') return arc(path);
    if (kind == 'z') {
      const Vec2 start = path.front();
      path.push_back(start);
      return paths_.push_back({start});
    }
    const bool cubic = kind == 'c' || kind == 's';
    if (!cubic && kind != 'q' && kind != 't')
      throw std::invalid_argument(fmt::format("\"{}\" is no command", kind));
    const bool follows = cubic ? previous_ == 'c' || previous_ == 's' : previous_ == 'q' || previous_ == 't';
    Polyline controls{here, kind == 'c' || kind == 'q' ? point() : (follows ? 2 * here - handle_ : here)};
    if (cubic) controls.push_back(point());
    handle_ = controls.back();
    controls.push_back(point());
    append_bezier(path, controls);
  }

  // In the frame that makes the ellipse a unit circle.
  void arc(Polyline& path) {
    const double rx = std::abs(take(text_));
    const double ry = std::abs(take(text_));
    const double tilt_rad = to_radians(take(text_));
    const bool large = take_flag(text_);
    const bool positive = take_flag(text_);
    const Vec2 start = path.back();
    const Vec2 end = point();
    if (rx == 0 || ry == 0 || norm(end - start) == 0) return path.push_back(end);
    const Vec2 chord = (Affine::scaled(1 / rx, 1 / ry) * Affine::turned(-tilt_rad))(end - start);
    // Radii that are too small grow until they reach.
    const double sweep_rad = 2 * std::asin(std::min(1.0, norm(chord) / 2));
    Polyline round{{0, 0}};
    append_arc(round, chord, (positive ? 1 : -1) * (large ? 2 * pi - sweep_rad : sweep_rad));
    round = (Affine::moved(start) * Affine::turned(tilt_rad) * Affine::scaled(rx, ry))(round);
    path.insert(path.end(), round.begin() + 1, round.end() - 1);
    path.push_back(end);
  }

  std::string_view text_;
  std::vector<Polyline> paths_;
  Vec2 origin_;
  Vec2 handle_;
  char previous_ = 0;
};

Affine transform_of(std::string_view name, const std::vector<double>& v) {
  const std::size_t count = v.size();
  if (name == "matrix" && count == 6) return {{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}};
  if (name == "translate" && (count == 1 || count == 2)) return Affine::moved({v[0], count == 2 ? v[1] : 0});
  if (name == "scale" && (count == 1 || count == 2)) return Affine::scaled(v[0], v.back());
  if (name == "rotate" && count == 1) return Affine::turned(to_radians(v[0]));
  if (name == "rotate" && count == 3)
    return Affine::moved({v[1], v[2]}) * Affine::turned(to_radians(v[0])) * Affine::moved({-v[1], -v[2]});
  if (name == "skewX" && count == 1) return {{1, 0}, {std::tan(to_radians(v[0])), 1}};
  if (name == "skewY" && count == 1) return {{1, std::tan(to_radians(v[0]))}, {0, 1}};
  throw std::invalid_argument(fmt::format("\"{}\" with {} numbers is no transform", name, count));
}

}  // namespace

std::vector<double> parse_svg_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (skip_separators(text); !text.empty(); skip_separators(text)) numbers.push_back(take(text));
  return numbers;
}

Affine parse_svg_transform(std::string_view text) {
  Affine whole;
  for (skip_separators(text); !text.empty() && trim(text) != "none"; skip_separators(text)) {
    const std::size_t open = text.find('(');
    const std::size_t close = text.find(')');
    if (close == std::string_view::npos || open > close)
      throw std::invalid_argument("a transform lacks a bracket");
    whole = whole * transform_of(trim(text.substr(0, open)),
                                 parse_svg_numbers(text.substr(open + 1, close - open - 1)));
    text.remove_prefix(close + 1);
  }
  return whole;
}

std::vector<Polyline> parse_svg_path(std::string_view text) { return PathReader(text).read(); }

}  // namespace chladni
