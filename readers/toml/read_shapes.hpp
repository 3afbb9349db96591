// Outlines, paths and sizes, written in the model or in a table, a DXF or an SVG beside it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "readers/plans/bars.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// A wider shape is more likely in the wrong units.
inline constexpr double kWidestPlausibleM = 6;

/// The metres in the `units` of a table that names a file, if it gives them.
std::optional<double> stated_unit(const Entry& entry);

/// What the two coordinates of a shape are: x and y, or r and z.
enum class Axes { kPlane, kProfile };

/// What a closed shape is for. `kOutlineAlone` has holes in its drawing only if that says so.
enum class Closed { kOutline, kOutlineAlone, kHoles, kProfile };

/// In metres: an outline and then its holes, holes alone, or a profile. What `bar_paths` take from the same
/// drawing is no hole.
std::vector<Polyline> read_file_polygons(const Entry& entry, Closed what,
                                         const std::vector<const Entry*>& bar_paths);

/// In metres: the longest path of a file or, if there `may_be_many`, all on the layers that it names.
std::vector<DrawnBar> read_file_bars(const Entry& entry, Axes axes, bool may_be_many,
                                     std::optional<double> width_m);

/// The rows of a table of lengths, in metres, with a column for each list of names.
std::vector<std::vector<double>> read_length_rows(const Entry& entry,
                                                  const std::vector<std::vector<std::string>>& names);

/// An open path of two or more distinct points.
Polyline read_path(const Entry& entry, Axes axes = Axes::kPlane);

/// The same for a rib or a bridge, with its width if that is drawn. `width_m` is what the model gives.
std::vector<DrawnBar> read_bars(const Entry& entry, bool may_be_many, std::optional<double> width_m);

/// Simple closed polygons, of which holes run clockwise. `edge` is one condition or a list with one for each
/// segment as written; null means free.
std::vector<Loop> read_loops(const Entry& entry, const Entry* edge, Closed what,
                             const std::vector<const Entry*>& bar_paths = {});

/// A thickness, height or width: positive and no more than `largest_m`.
double read_size(const Entry& entry, double largest_m);

}  // namespace chladni
