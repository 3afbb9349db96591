// The low levels of the two formats. The functions for SVG throw std::invalid_argument with the cause.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "model/affine.hpp"

namespace chladni {

/// The group codes and values of a DXF file, fit for dxflib. That trusts what it reads: it sizes arrays by
/// the file's counts, and stops silently at a bad line. Throws InputError.
std::string checked_pairs(const std::filesystem::path& file);

std::vector<double> parse_svg_numbers(std::string_view text);
Affine parse_svg_transform(std::string_view text);
/// The subpaths of a `d` attribute.
std::vector<Polyline> parse_svg_path(std::string_view text);

}  // namespace chladni
