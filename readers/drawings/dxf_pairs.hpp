// The group codes and values that a DXF file consists of.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace chladni {

struct DxfPair {
  int code = 0;
  std::string value;
  std::size_t place = 0;  ///< The line of the value in a text file, or its byte in a binary one.
};

inline constexpr std::string_view kBinaryDxfMark = "AutoCAD Binary DXF";

/// Up to the EOF mark, with numbers as text. Throws InputError.
std::vector<DxfPair> binary_pairs(std::string_view bytes, const std::string& file);

struct CheckedPairs {
  std::string text;
  bool has_faces = false;
};

/// The pairs of a text or binary file, made fit for dxflib. That trusts what it reads: it sizes arrays by the
/// file's counts, and stops silently at a bad line. Throws InputError.
CheckedPairs checked_pairs(const std::filesystem::path& file);

}  // namespace chladni
