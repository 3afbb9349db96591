#include "readers/uff/uff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

UffUnits read_units(UffDataset& dataset) {
  dataset.line("its code");
  const std::vector<double> factors = dataset.numbers(2, "its factors");
  if (!(std::min(factors[0], factors[1]) > 1e-12 && std::max(factors[0], factors[1]) < 1e12))
    dataset.fail("has an impossible factor of length or force");
  return {1 / factors[0], 1 / factors[1]};
}

std::vector<UffDataset> of_types(const std::vector<UffDataset>& datasets, std::initializer_list<int> types) {
  std::vector<UffDataset> chosen;
  std::ranges::copy_if(datasets, std::back_inserter(chosen), [types](const UffDataset& dataset) {
    return std::ranges::count(types, dataset.type()) > 0;
  });
  return chosen;
}

Measurement parse_uff(std::string_view bytes, const std::string& file, bool numbers_node_zero) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  const std::vector<UffDataset> datasets = UffDataset::split(bytes, file);
  if (datasets.empty())
    throw InputError(file + ": is no Universal File: it has no dataset between two lines of -1");
  Measurement measurement{file};
  UffUnits units;
  for (UffDataset& dataset : of_types(datasets, {164})) units = read_units(dataset);
  const UffGeometry geometry(of_types(datasets, {15, 18, 2411, 2420}), units.length_m);
  const std::vector<UffDataset> functions = of_types(datasets, {58});
  const std::vector<UffDataset> shapes = of_types(datasets, {55, 2414});
  read_uff_functions(functions, units, geometry, numbers_node_zero, measurement);
  measurement.modes = read_uff_modes(shapes, units, geometry, measurement.warnings);
  if (const std::set<int> lacking = geometry.undefined_systems(measurement.modes.nodes); !lacking.empty())
    measurement.warnings.push_back(fmt::format(
        "{}: its nodes have coordinate systems that no dataset 18 or 2420 defines, first number {}; they are "
        "taken for the global one",
        file, *lacking.begin()));
  if (!measurement.spectra.empty() || !measurement.takes.empty() || !measurement.modes.nodes.empty())
    return measurement;
  if (!functions.empty())
    reject(
        "{}: lacks a frequency response, a spectrum or a time response along x, y or z; its {} functions of "
        "dataset 58 are of other types",
        file, functions.size());
  std::set<int> types;
  for (const UffDataset& dataset : datasets) types.insert(dataset.type());
  reject("{}: lacks responses (dataset 58) and modes (dataset 55 or 2414); it holds only {} {}", file,
         shapes.empty() ? "datasets" : "other data in datasets", fmt::join(types, ", "));
}

}  // namespace

bool is_universal_file(const std::filesystem::path& file) {
  const std::string ending = extension_of(file);
  return ending.starts_with(".uff") || ending == ".unv" || ending == ".bunv" || ending == ".ufb";
}

std::string node_name(int node, int direction) {
  return fmt::format("node{}{}", node, std::abs(direction) == 1 ? "x" : std::abs(direction) == 2 ? "y" : "");
}

std::string node_name(const std::string& entity, int node, int direction) {
  if (entity.empty()) return node_name(node, direction);
  if (node != 0) return entity + "-" + node_name(node, direction);
  return entity + (std::abs(direction) == 1 ? "-x" : std::abs(direction) == 2 ? "-y" : "");
}

Measurement read_uff(const std::filesystem::path& file, bool numbers_node_zero) {
  const std::string bytes = read_bytes(file);
  // Binary data must stay as it is. Text may have been saved again by an editor.
  const bool binary = lower_case(bytes).find(" 58b ") != std::string::npos;
  return parse_uff(binary ? bytes : read_text(file), file.string(), numbers_node_zero);
}

}  // namespace chladni
