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

/// A table of responses over frequency, of signals over time, or of modes. Throws InputError.
Measurement read_response_table(const std::filesystem::path& file, const TableMeaning& meaning = {});

/// Whether a file's name ends as a table's does.
bool is_table_file(const std::filesystem::path& file);

/// Whether a file is a table of responses or signals, and no list of modes. One that cannot be read is not.
bool is_response_table(const std::filesystem::path& file);

}  // namespace chladni
