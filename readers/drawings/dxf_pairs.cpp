#include "readers/drawings/dxf_pairs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

std::vector<DxfPair> text_pairs(const std::filesystem::path& file) {
  const std::string text = read_text(file);
  const std::vector<std::string_view> lines = split(text, '\n');
  std::vector<DxfPair> pairs;
  for (std::size_t i = 0; i + 1 < lines.size(); i += 2) {
    const std::optional<double> code = parse_quantity(lines[i], Dimension::kNumber);
    if (!code || *code != std::round(*code) || std::abs(*code) > 1e4)
      reject("{}:{}: is no DXF group code; is this a DXF file?", file.string(), i + 1);
    pairs.push_back({static_cast<int>(*code), std::string(trim(lines[i + 1]).substr(0, 500)), i + 2});
    if (*code == 0 && pairs.back().value == "EOF") return pairs;
  }
  reject("{}:{}: ends before its EOF mark; it is truncated, or no DXF file", file.string(), lines.size());
}

}  // namespace

CheckedPairs checked_pairs(const std::filesystem::path& file) {
  const std::set<std::string_view> drawn{"LINE",     "ARC",    "CIRCLE", "ELLIPSE", "LWPOLYLINE",
                                         "POLYLINE", "VERTEX", "SPLINE", "INSERT",  "BLOCK"};
  const std::set<std::string_view> faces{"3DFACE", "3DSOLID", "MESH", "BODY"};
  const std::string bytes = read_bytes(file);
  const bool is_binary = bytes.starts_with(kBinaryDxfMark);
  const std::vector<DxfPair> pairs = is_binary ? binary_pairs(bytes, file.string()) : text_pairs(file);
  CheckedPairs checked;
  std::string_view entity;
  std::size_t entity_start = 0;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    int code = pairs[i].code;
    std::string value = pairs[i].value;
    if (code == 0) {
      entity = pairs[i].value;
      entity_start = checked.text.size();
      checked.has_faces = checked.has_faces || faces.contains(entity);
    }
    // Of the rest, only their names matter.
    if (code != 0 && !drawn.contains(entity) && entity != "SECTION" && entity != "LAYER") continue;
    // The frame of a fitted spline is no part of its curve. Under another name, dxflib passes over it.
    if (entity == "VERTEX" && code == 70 && (std::atoi(value.c_str()) & 16) != 0)
      checked.text.replace(entity_start, 8, "0\nUNUSED");
    // What is invisible is passed off as being on paper, which is left out too.
    if (code == 60 && value == "1") checked.text += "67\n1\n";
    // dxflib takes an elevation only under the code that a light polyline uses.
    if (entity == "POLYLINE" && code == 30) code = 38;
    const bool is_count =
        (entity == "LWPOLYLINE" && code == 90) || (entity == "SPLINE" && code >= 71 && code <= 74);
    if (is_count ||
        (drawn.contains(entity) && ((code >= 10 && code <= 59) || (code >= 210 && code <= 230)))) {
      const auto fail = [&](std::string_view cause) {
        reject("{}:{}{}: {}", file.string(), is_binary ? " byte " : "", pairs[i].place, cause);
      };
      std::ranges::replace(value, ',', '.');
      std::string_view digits = value;
      const std::optional<double> number = take_number(digits);
      if (!number || !digits.empty() || std::abs(*number) > 1e12) fail("must be a finite number");
      if (is_count && (*number < 0 || *number > 2 * static_cast<double>(pairs.size() - i)))
        fail("counts more points than the file holds");
    }
    checked.text += fmt::format("{}\n{}\n", code, value);
  }
  return checked;
}

}  // namespace chladni
