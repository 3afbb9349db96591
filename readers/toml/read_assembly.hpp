#pragma once

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// `[box]`, `[back]`, `[[post]]` and `[standing_bridge]`; empty if the document has none of them.
std::optional<Assembly> read_assembly(const Entry& document, const Plate& top);

}  // namespace chladni
