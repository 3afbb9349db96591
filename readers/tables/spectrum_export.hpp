#pragma once

#include <filesystem>
#include <optional>

#include "readers/tables/read_tables.hpp"

namespace chladni {

/// A spectrum as REW or Audacity exports it, in any language, or with no headings at all: columns of
/// frequency, level and perhaps phase. Nothing if the file is of another form. Throws InputError.
std::optional<Measurement> read_spectrum_export(const std::filesystem::path& file,
                                                const TableMeaning& meaning);

}  // namespace chladni
