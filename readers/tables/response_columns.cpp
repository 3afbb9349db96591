#include "readers/tables/response_columns.hpp"

#include <algorithm>

#include "model/text.hpp"
#include "readers/channel_units.hpp"

namespace chladni {
namespace {

void take_decibels(ResponseColumn& found) {
  std::string_view rest = found.unit;
  found.in_decibels = rest.starts_with("db") || found.name == "db" || found.name == "spl" ||
                      (found.name == "level" && rest.empty());
  if (!found.in_decibels) return;
  for (const std::string_view word : {"db", ",", "/", "ref", "re", ".", "/"}) {
    if (rest.starts_with(word)) rest = trim(rest.substr(word.size()));
  }
  if (rest.find_first_of("0123456789") == 0 && rest != "1/kg")
    found.reference = take_number(rest).value_or(1);
  if (rest.starts_with('/')) rest.remove_prefix(1);
  found.unit = found.name == "spl" ? "spl" : std::string(trim(rest));
}

}  // namespace

std::optional<ResponseColumn> find_response_column(const Table& table,
                                                   const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    for (std::size_t index = 0; index < table.headings().size(); ++index) {
      const std::string heading = lower_case(table.headings()[index]);
      if (!heading.starts_with(name)) continue;
      std::string rest = heading.substr(name.size());
      if (rest.starts_with(" part") || rest.starts_with("_part")) rest.erase(0, 5);
      if (!rest.empty() && rest.find_first_of(" _-([") != 0) continue;
      rest = trim(rest);
      const bool is_bracketed = rest.find_first_of("([") == 0;
      if (is_bracketed) rest = rest.substr(1, rest.find_last_of(")]") - 1);
      if (rest.find_first_of("_-") == 0) rest.erase(0, 1);
      for (const std::string_view per : {"_per_", " per "}) {
        for (std::size_t at = rest.find(per); at != std::string::npos; at = rest.find(per, at))
          rest.replace(at, per.size(), "/");
      }
      std::ranges::replace(rest, '_', '/');
      ResponseColumn found{{index, Dimension::kNumber, std::nullopt}, name, std::string(trim(rest))};
      take_decibels(found);
      if (is_bracketed || found.in_decibels || found.unit.empty() || parse_ratio_unit(found.unit))
        return found;
    }
  }
  return std::nullopt;
}

double describe_response(const ResponseColumn& column, ResponseSpectrum& spectrum) {
  using enum ChannelUnit::Source;
  if (column.name == "accelerance") spectrum.quantity = Quantity::kAcceleration;
  if (column.name == "receptance") spectrum.quantity = Quantity::kDisplacement;
  if (column.unit.empty()) return column.reference;
  const std::optional<RatioUnit> ratio = parse_ratio_unit(column.unit);
  if (!ratio) {
    spectrum.response_unit = {kUnknown, column.unit};
    return 1;
  }
  if (ratio->above.quantity) spectrum.quantity = ratio->above.quantity;
  spectrum.response_unit = {ratio->above.quantity ? kNamed : kUnknown, column.unit};
  spectrum.force_unit = {ratio->below && ratio->below->is_force ? kNamed : kUnknown, column.unit};
  if (ratio->below && ratio->below->quantity) spectrum.reference = Reference::kMotion;
  return column.reference * ratio->above.size / (ratio->below ? ratio->below->size : 1);
}

}  // namespace chladni
