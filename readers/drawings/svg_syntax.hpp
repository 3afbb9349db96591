// The small languages in SVG's attributes. All throw std::invalid_argument with the cause.
#pragma once

#include <string_view>
#include <vector>

#include "model/affine.hpp"

namespace chladni {

std::vector<double> parse_svg_numbers(std::string_view text);
Affine parse_svg_transform(std::string_view text);
/// The subpaths of a `d` attribute.
std::vector<Polyline> parse_svg_path(std::string_view text);

}  // namespace chladni
