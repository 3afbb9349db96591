#pragma once

#include <filesystem>

#include "model/measurement.hpp"

namespace chladni {

/// What a table stands for where it does not say.
struct TableMeaning {
  std::string from = "bridge";
  std::string to = "bridge";
  std::optional<Quantity> quantity{};
};

/// A table of responses over frequency, or of signals over time. Throws InputError.
Measurement read_response_table(const std::filesystem::path& file, const TableMeaning& meaning = {});

}  // namespace chladni
