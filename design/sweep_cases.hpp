#pragma once

#include <string>
#include <vector>

namespace chladni {

/// One `--vary KEY=LIST`.
struct Variation {
  std::string key;
  std::vector<std::string> values;  ///< As typed.
};

/// LIST is values and ranges FROM:TO:STEP, between commas. Throws InputError.
Variation parse_variation(const std::string& argument);

/// A typed value as TOML: numbers, truth values, lists and tables as they are, and all else as text.
std::string toml_value(const std::string& typed);

/// Every combination of the values, with the last variation changing fastest. Throws InputError for too many.
std::vector<std::vector<std::string>> combinations(const std::vector<Variation>& variations);

}  // namespace chladni
