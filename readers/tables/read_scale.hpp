#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "chladni/piano.hpp"

namespace chladni {

/// A piano from a table of strings and hammers. Keys between the rows are interpolated. Missing columns come
/// from `base`, and keys beyond the first and last row follow `base` in proportion.
Piano read_scale(const std::filesystem::path& file, const Piano& base, std::vector<std::string>& warnings);

}  // namespace chladni
