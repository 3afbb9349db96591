// The tables that have a reader of their own: a piano's scale, and a measured response.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "chladni/piano.hpp"
#include "model/measurement.hpp"

namespace chladni {

/// A piano from a table of strings and hammers. Keys between the rows are interpolated. Missing columns come
/// from `base`, and keys beyond the first and last row follow `base` in proportion.
Piano read_scale(const std::filesystem::path& file, const Piano& base, std::vector<std::string>& warnings);

/// What a table stands for where it does not say.
struct TableMeaning {
  std::string from = "bridge";
  std::string to = "bridge";
  std::optional<Quantity> quantity{};
};

/// A table of responses over frequency, or of signals over time. Throws InputError.
Measurement read_response_table(const std::filesystem::path& file, const TableMeaning& meaning = {});

}  // namespace chladni
