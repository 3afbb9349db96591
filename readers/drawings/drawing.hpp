// The lines of a DXF or an SVG file, in its own units, with y upwards.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

struct DrawnLine {
  Polyline points;                  ///< A closed one ends where it starts.
  bool hidden = false;              ///< On a layer that is switched off, and so read only if that is named.
  std::vector<std::string> layers;  ///< Every name that selects it.
};

struct Drawing {
  static constexpr std::size_t kMostPoints = 2000000;

  std::vector<DrawnLine> lines;
  std::optional<double> unit_m;  ///< As the file declares it.
  bool in_pixels = false;        ///< Whether that rests on 96 pixels to the inch.
};

/// Both throw InputError, naming the file and the place.
Drawing read_dxf(const std::filesystem::path& file);
Drawing read_svg(const std::filesystem::path& file);

}  // namespace chladni
