// The geometry of SVG's elements. All throws std::invalid_argument with the cause.
#pragma once

#include <optional>
#include <pugixml.hpp>
#include <string_view>
#include <vector>

#include "model/affine.hpp"

namespace chladni {

/// An element's name without its namespace.
std::string_view local_name(const pugi::xml_node& node);

/// What the lengths of elements are measured against.
struct Viewport {
  double pixels_per_inch = 96;
  Vec2 size;  ///< In the units of its contents; zero if unknown.

  /// In those units. Empty if the attribute is absent, or is a share of an unknown size.
  [[nodiscard]] std::optional<double> length(const pugi::xml_node& node, const char* name) const;
  /// The attributes of these names, as a point. What is absent is 0.
  [[nodiscard]] Vec2 point(const pugi::xml_node& node, const char* x, const char* y) const;
  /// The lines of a path or a basic shape; none for other elements.
  [[nodiscard]] std::vector<Polyline> shape_of(const pugi::xml_node& node) const;
};

struct NestedViewport {
  Viewport inner;
  Affine to_outer;
  Vec2 outer_size;
};

/// The viewport that has the viewBox of `node`, and the width and height of `sized`.
NestedViewport nest_viewport(const Viewport& outer, const pugi::xml_node& node, const pugi::xml_node& sized);

}  // namespace chladni
