#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "readers/drawings/drawing.hpp"
#include "readers/toml/read_shapes.hpp"

namespace chladni {

/// A file that a model names for a shape, as `"top.dxf"` or as `{ file = "top.dxf", ... }`. A part that comes
/// from the outline's drawing may leave the name out, and has the outline's scale.
class ShapeFile {
 public:
  /// Reads it. `drawing_keys` are allowed beside those of every shape, if it is a drawing.
  ShapeFile(const Entry& entry, Axes axes, const std::vector<std::string>& drawing_keys);

  /// Marks the lines that these paths of ribs and bridges take from the same file.
  void mark_bars(const std::vector<const Entry*>& paths);

  [[nodiscard]] bool is_drawing() const { return is_drawing_; }
  [[nodiscard]] const Entry* option(std::string_view key) const;
  /// Those on the layers that the model names, or else all that are shown. A table is one line.
  [[nodiscard]] const std::vector<DrawnLine>& lines() const { return drawing_.lines; }
  [[nodiscard]] PlanView& view() const { return *view_; }
  /// How the outline was read, if that came from the same file.
  [[nodiscard]] const PlanView* outline_view() const { return outline_view_; }

  /// The metres in one of its units, unless that depends on which shape is chosen.
  [[nodiscard]] std::optional<double> known_unit() const;
  /// A bare number of the file, or a length if its units are known.
  [[nodiscard]] double coordinate(const Entry& entry) const;
  [[nodiscard]] Vec2 point(const Entry& entry) const;
  /// The metres in one of its units, which its view then has too. `box` is that of the shape, with a
  /// profile's axis at x = 0.
  double find_scale(const Box& box, bool is_body) const;

  void warn(std::string_view remark) const;
  [[noreturn]] void fail(std::string_view complaint) const;

 private:
  void read_table(Axes axes);
  void choose_lines();
  [[nodiscard]] std::optional<double> unit_by_size(const Box& box) const;
  [[nodiscard]] double declared_unit(const Box& box, bool is_body) const;

  const Entry& entry_;
  const Entry& name_;  // The table itself, if it names no file.
  const PlanView* outline_view_ = nullptr;
  PlanView* view_ = nullptr;
  bool is_drawing_ = false;
  Drawing drawing_;
};

}  // namespace chladni
