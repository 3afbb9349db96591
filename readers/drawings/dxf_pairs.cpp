#include "readers/drawings/svg_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/text_file.hpp"

namespace chladni {

std::string checked_pairs(const std::filesystem::path& file) {
  if (read_bytes(file).starts_with("AutoCAD Binary DXF"))
    throw InputError(file.string() + ": is a binary DXF; save it as ASCII DXF");
  const std::string text = read_text(file);
  const std::vector<std::string_view> lines = split(text, '\n');
  std::string pairs;
  std::string_view entity;
  for (std::size_t i = 0; i + 1 < lines.size(); i += 2) {
    const auto fail = [&](std::size_t line, std::string_view cause) {
      reject("{}:{}: {}", file.string(), line, cause);
    };
    const std::optional<double> code = parse_quantity(lines[i], Dimension::kNumber);
    if (!code || *code != std::round(*code) || std::abs(*code) > 1e4)
      fail(i + 1, "is no DXF group code; is this a DXF file?");
    std::string value(trim(lines[i + 1]).substr(0, 500));
    if (*code == 0) entity = trim(lines[i + 1]);
    const bool is_curve = entity == "LWPOLYLINE" || entity == "SPLINE";
    const bool is_count =
        (entity == "LWPOLYLINE" && *code == 90) || (entity == "SPLINE" && *code >= 71 && *code <= 74);
    const bool is_drawn = is_curve || entity == "LINE" || entity == "ARC" || entity == "CIRCLE" ||
                          entity == "ELLIPSE" || entity == "VERTEX" || entity == "INSERT";
    // Of the rest, only their names matter.
    if (!is_drawn && *code != 0 && entity != "SECTION" && entity != "BLOCK" && entity != "POLYLINE" &&
        entity != "LAYER")
      continue;
    // The frame of a fitted spline is no part of its curve. Under another name, dxflib passes over it.
    if (entity == "VERTEX" && *code == 70 && (std::atoi(value.c_str()) & 16) != 0)
      pairs.replace(pairs.rfind("0\nVERTEX\n"), 8, "0\nUNUSED");
    // What is invisible is passed off as being on paper, which is left out too.
    if (*code == 60 && value == "1") pairs += "67\n1\n";
    if (is_count || (is_drawn && *code >= 10 && *code <= 59)) {
      std::ranges::replace(value, ',', '.');
      const std::optional<double> number = parse_quantity(value, Dimension::kNumber);
      if (!number || std::abs(*number) > 1e12) fail(i + 2, "must be a finite number");
      if (is_count && (*number < 0 || *number > static_cast<double>(lines.size() - i)))
        fail(i + 2, "counts more points than the file holds");
    }
    pairs += fmt::format("{}\n{}\n", *code, value);
    if (entity == "EOF") return pairs;
  }
  reject("{}:{}: ends before its EOF mark; it is truncated, or no DXF file", file.string(), lines.size());
}

}  // namespace chladni
