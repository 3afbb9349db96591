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
  enum class Stroke { kSolid, kDashed, kCentreLine };
  /// What is hidden is read only if one of its layers is named, and what is unpainted only if all else is
  /// too.
  enum class Visibility { kShown, kUnpainted, kHidden };

  Polyline points;                  ///< A closed one ends where it starts.
  std::vector<std::string> layers;  ///< Every name that selects it, the outermost first.
  std::string layer;                ///< The one of those that it is listed under.
  Stroke stroke = Stroke::kSolid;
  Visibility visibility = Visibility::kShown;
  bool is_bar = false;  ///< Whether the model takes a rib or a bridge from its layer.
};

struct Drawing {
  static constexpr std::size_t kMostPoints = 2000000;

  std::vector<DrawnLine> lines;
  std::optional<double> unit_m;      ///< As the file declares it.
  std::string unit_assumption;       ///< What that rests on, if the file does not say it outright.
  std::vector<std::string> remarks;  ///< Warnings, as sentences without a subject.
  bool has_faces = false;            ///< Whether it holds a 3D mesh or solid, which is not read.
};

/// Both throw InputError, naming the file and the place.
Drawing read_dxf(const std::filesystem::path& file);
Drawing read_svg(const std::filesystem::path& file);

}  // namespace chladni
