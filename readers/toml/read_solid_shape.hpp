#pragma once

#include <memory>

#include "model/solid_shape.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// A solid's `shape`: a file, or `{ file, units, remesh }`. The last few files are kept while they do not
/// change, since a sweep or a fit reads its model many times.
std::shared_ptr<const SolidShape> read_solid_shape(const Entry& entry);

/// Fails, and leaves a picture of a shape with marks at the fault.
[[noreturn]] void fail_on_shape(const Entry& entry, const SolidShape& shape, const std::vector<Vec3>& marks_m,
                                std::string_view complaint);

}  // namespace chladni
