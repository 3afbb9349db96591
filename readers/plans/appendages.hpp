// Long, narrow parts that stand out of a figure.
#pragma once

#include <optional>

#include "model/geometry.hpp"

namespace chladni {

/// A polygon without the hairs that tracing makes of dimension lines; empty if it has none.
std::optional<Polyline> without_hairs(const Polyline& polygon);

/// A polygon without its neck, which is cut off straight at the root; empty if it has none.
std::optional<Polyline> without_neck(const Polyline& polygon);

}  // namespace chladni
