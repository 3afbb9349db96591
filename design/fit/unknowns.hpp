#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "design/fit/inner_wall.hpp"
#include "readers/toml/model_text.hpp"

namespace chladni {

/// One number that a fit may change. The fit works on a coordinate that is 0 at the start and 1 for a large
/// change: the logarithm of the value over its start or, for what may pass through zero, the change over
/// `unit`.
struct Unknown {
  std::string name;
  KeyPath path;  ///< Empty for a knot of a bell's inner wall, whose value is a factor on its thickness.
  double start = 1;
  double unit = 0;  ///< 0 for the logarithm.
  double lowest = 0;
  double highest = 0;       ///< Of the coordinate, as is `lowest`.
  bool is_modulus = false;  ///< Whether squared frequencies are nearly linear in it.

  [[nodiscard]] double value(double coordinate) const {
    return unit > 0 ? start + unit * coordinate : start * std::exp(coordinate);
  }
  [[nodiscard]] bool is_material() const { return !path.empty() && path.front() == "materials"; }
};

class Unknowns {
 public:
  /// Each of `keys` is KEY or KEY=LOW:HIGH. With `remove_only`, nothing but a material may grow. Throws
  /// InputError.
  Unknowns(const std::filesystem::path& model, const std::vector<std::string>& keys, bool remove_only);

  [[nodiscard]] const std::vector<Unknown>& all() const { return all_; }
  [[nodiscard]] const std::optional<InnerWall>& wall() const { return wall_; }
  [[nodiscard]] std::size_t first_knot() const { return first_knot_; }
  /// The coordinates of its knots.
  [[nodiscard]] std::span<const double> of_wall(std::span<const double> coordinates) const {
    return coordinates.subspan(first_knot_, InnerWall::kKnots);
  }
  [[nodiscard]] ModelText text_at(std::span<const double> coordinates) const;

 private:
  void add(const KeyPath& path, const std::string& bounds);
  void add_wall(const std::string& bounds);
  void add_number(const KeyPath& path, const std::string& bounds);

  ModelText text_;
  std::vector<Unknown> all_;
  std::optional<InnerWall> wall_;
  std::size_t first_knot_ = 0;
};

}  // namespace chladni
