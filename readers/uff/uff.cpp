#include "readers/uff/uff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

struct Node {
  std::array<double, 3> at{};
  int axes = 0;  // The coordinate system of its displacements.
};

UffUnits read_units(UffDataset& dataset) {
  dataset.line("its code");
  const std::vector<double> factors = dataset.numbers(2, "its factors");
  if (!(std::min(factors[0], factors[1]) > 1e-12 && std::max(factors[0], factors[1]) < 1e12))
    dataset.fail("has an impossible factor of length or force");
  return {1 / factors[0], 1 / factors[1]};
}

void read_nodes(UffDataset& dataset, std::map<int, Node>& nodes) {
  while (!dataset.at_end()) {
    const std::vector<double> record = dataset.numbers(7, "a node's coordinates");
    nodes[dataset.whole(record[0])] = {{record[4], record[5], record[6]}, dataset.whole(record[2])};
  }
}

void place_nodes(const std::map<int, Node>& nodes, const UffUnits& units, Measurement& measurement) {
  std::map<std::string, std::array<double, 3>> positions;
  for (const auto& [number, node] : nodes) {
    for (int direction = 1; direction <= 3; ++direction) {
      std::array<double, 3>& position = positions[node_name(number, direction)];
      std::ranges::transform(node.at, position.begin(),
                             [&](double x) { return std::clamp(x * units.length_m, -1e5, 1e5); });
    }
  }
  for (MeasuredPoint& point : measurement.points) point.position_m = positions[point.name];
  TestedModes& modes = measurement.modes;
  if (!std::ranges::all_of(modes.nodes, [&nodes](int node) { return nodes.contains(node); })) return;
  std::set<int> systems;
  for (const int node : modes.nodes) {
    std::ranges::copy(positions[node_name(node, 3)], std::back_inserter(modes.positions_m));
    systems.insert(nodes.at(node).axes);
  }
  if (systems.size() > 1)
    measurement.warnings.push_back(
        measurement.file + ": its nodes have coordinate systems of their own, which are taken for one");
}

}  // namespace

bool is_universal_file(const std::filesystem::path& file) {
  const std::string ending = extension_of(file);
  return ending.starts_with(".uff") || ending == ".unv" || ending == ".bunv" || ending == ".ufb";
}

std::string node_name(int node, int direction) {
  return fmt::format("node{}{}", node, std::abs(direction) == 1 ? "x" : std::abs(direction) == 2 ? "y" : "");
}

Measurement parse_uff(std::string_view bytes, const std::string& file) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  std::vector<UffDataset> datasets = UffDataset::split(bytes, file);
  if (datasets.empty())
    throw InputError(file + ": is no Universal File: it has no dataset between two lines of -1");
  Measurement measurement{file};
  UffUnits units;
  std::map<int, Node> nodes;
  std::set<int> types;
  std::vector<UffDataset> shapes;
  for (UffDataset& dataset : datasets) {
    types.insert(dataset.type());
    if (dataset.type() == 164) units = read_units(dataset);
    if (dataset.type() == 15 || dataset.type() == 2411) read_nodes(dataset, nodes);
    if (dataset.type() == 55) shapes.push_back(dataset);
  }
  std::size_t others = 0;
  for (UffDataset& dataset : datasets) {
    if (dataset.type() == 58 && !read_uff_function(dataset, units, measurement)) ++others;
  }
  measurement.modes = read_uff_modes(shapes, units, measurement.warnings);
  place_nodes(nodes, units, measurement);
  if (!measurement.spectra.empty() || !measurement.takes.empty() || !measurement.modes.nodes.empty())
    return measurement;
  if (others > 0)
    reject(
        "{}: lacks a frequency response or a time response along x, y or z; its {} functions of "
        "dataset 58 are of other types",
        file, others);
  reject("{}: lacks responses (dataset 58) and modes (dataset 55); it holds only {} {}", file,
         shapes.empty() ? "datasets" : "other data in datasets", fmt::join(types, ", "));
}

Measurement read_uff(const std::filesystem::path& file) {
  const std::string bytes = read_bytes(file);
  // Binary data must stay as it is. Text may have been saved again by an editor.
  const bool binary = lower_case(bytes).find(" 58b ") != std::string::npos;
  return parse_uff(binary ? bytes : read_text(file), file.string());
}

}  // namespace chladni
