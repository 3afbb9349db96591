#include "readers/uff/uff_values.hpp"

#include <fmt/format.h>

#include "model/text.hpp"

namespace chladni {
namespace {

// In the units of dataset 164.
std::optional<SignalUnit> unit_of_data_type(int type, const UffUnits& units) {
  switch (type) {
    case 8:
      return SignalUnit{units.length_m, Quantity::kDisplacement};
    case 11:
      return SignalUnit{units.length_m, Quantity::kVelocity};
    case 12:
      return SignalUnit{units.length_m, Quantity::kAcceleration};
    case 15:
    case 21:
      return SignalUnit{units.force_n / units.length_m / units.length_m, Quantity::kPressure};
    case 9:
    case 13:
      return SignalUnit{units.force_n, std::nullopt, true};
    default:
      return std::nullopt;
  }
}

}  // namespace

UffAxis read_uff_axis(UffDataset& dataset, const UffUnits& units) {
  using enum ChannelUnit::Source;
  const std::string_view record = dataset.line("the description of its axes");
  const int type = dataset.field(record, 0, 10);
  std::string name(trim(dataset.from_column(record, 47)));
  if (lower_case(name) == "none") name.clear();
  std::optional<SignalUnit> typed = unit_of_data_type(type, units);
  const std::optional<RatioUnit> named = parse_ratio_unit(name);
  if (named && named->above.is_voltage()) {
    const std::string label = lower_case(dataset.from_column(record, 26).substr(0, 20));
    if (!typed && label.find("force") != std::string::npos) typed = SignalUnit{1, std::nullopt, true};
    SignalUnit signal = typed.value_or(SignalUnit{});
    signal.size = named->above.size;
    return {signal, {kUnknown, name}, named->below};
  }
  if (named && (!typed || typed->quantity == named->above.quantity))
    return {named->above, {kNamed, name}, named->below};
  if (typed) return {*typed, {name.empty() ? kNamed : kAssumed, name}, std::nullopt, !name.empty()};
  if (name.empty() && type <= 1) return {{}, {kAssumed}};
  return {{}, {kUnknown, name.empty() ? fmt::format("data type {}", type) : name}};
}

UffValues read_uff_values(UffDataset& dataset, const std::vector<double>& form) {
  const int type = dataset.whole(form[0]);
  if (type != 2 && (type < 4 || type > 6))
    dataset.fail(fmt::format("has the unknown ordinate type {}", type));
  if (dataset.whole(form[1]) < 2) dataset.fail("lacks values");
  const std::size_t count = dataset.whole(form[1]);
  const std::size_t uneven = form[2] == 0 ? 1 : 0;
  const std::size_t parts = type >= 5 ? 2 : 1;
  const std::size_t size = type == 4 || type == 6 ? 8 : 4;
  std::vector<double> numbers;
  if (dataset.is_binary()) {
    // The format has single abscissae beside double ordinates, but some programs write both double.
    const std::size_t abscissa_size = dataset.binary_size() == count * (parts + 1) * size ? size : 4;
    for (std::size_t i = 0; i < count * (parts + uneven); ++i)
      numbers.push_back(dataset.binary_number(i % (parts + uneven) < uneven ? abscissa_size : size));
  } else {
    numbers = dataset.numbers(count * (parts + uneven), fmt::format("some of its {} values", count));
  }
  UffValues values;
  for (std::size_t i = 0; i < count; ++i) {
    const double* own = &numbers[i * (parts + uneven)];
    values.abscissae.push_back(uneven > 0 ? own[0] : form[3] + static_cast<double>(i) * form[4]);
    values.ordinates.emplace_back(own[uneven], parts > 1 ? own[uneven + 1] : 0);
    if (i > 0 && !(values.abscissae[i] > values.abscissae[i - 1]))
      dataset.fail("has abscissae that do not rise");
    if (!(std::abs(values.ordinates.back()) < 1e20)) dataset.fail("has an impossible value");
  }
  return values;
}

}  // namespace chladni
