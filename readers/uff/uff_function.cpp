// Dataset 58: a function at one degree of freedom.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/uff/uff.hpp"

namespace chladni {
namespace {

constexpr int kTimeResponse = 1;
constexpr int kFrequencyResponse = 4;

struct Axis {
  bool is_force = false;
  std::optional<Quantity> quantity;
  double unit = 1;
  std::string unit_name;
  std::optional<double> per_force_n{};  // Of a label that names the whole ratio.
  bool is_named = false;
};

// "g/N" and "(1/N)*(m/s^2)" lose their force, whose unit is returned.
std::optional<double> take_force(std::string& label) {
  std::erase_if(label, [](char letter) { return letter == '(' || letter == ')'; });
  const std::size_t star = label.find('*');
  if (label.starts_with("1/") && star != std::string::npos)
    label = label.substr(star + 1) + label.substr(1, star - 1);
  const std::size_t slash = label.rfind('/');
  const std::optional<double> force_n = slash != std::string::npos && slash + 1 < label.size()
                                            ? unit_size(label.substr(slash + 1), Dimension::kForce)
                                            : std::nullopt;
  if (force_n) label.erase(slash);
  return force_n;
}

// By the specific data type or, where that is unknown, by the unit's name. A unit that is named counts before
// those of dataset 164.
Axis read_axis(UffDataset& dataset, const UffUnits& units) {
  struct Kind {
    std::array<int, 2> types{};
    Dimension dimension{};
    std::optional<Quantity> quantity;
    double unit = 1;
  };
  const std::array<Kind, 5> kinds{{
      {{8, 8}, Dimension::kLength, Quantity::kDisplacement, units.length_m},
      {{11, 11}, Dimension::kSpeed, Quantity::kVelocity, units.length_m},
      {{12, 12}, Dimension::kAcceleration, Quantity::kAcceleration, units.length_m},
      {{15, 21}, Dimension::kPressure, Quantity::kPressure, units.force_n / units.length_m / units.length_m},
      {{9, 13}, Dimension::kForce, std::nullopt, units.force_n},
  }};
  const std::string_view record = dataset.line("the description of its axes");
  const int type = dataset.field(record, 0, 10);
  std::string name(trim(dataset.from_column(record, 47)));
  if (lower_case(name) == "none") name.clear();
  const std::optional<double> per_force_n = take_force(name);
  for (const Kind& kind : kinds) {
    const std::optional<double> named = name.empty() ? std::nullopt : unit_size(name, kind.dimension);
    if (type <= 1 ? named.has_value() : std::ranges::count(kind.types, type) > 0)
      return {!kind.quantity, kind.quantity, named.value_or(kind.unit), name, per_force_n, named.has_value()};
  }
  return {false, std::nullopt, 1, name};
}

struct Values {
  std::vector<double> abscissae;
  std::vector<std::complex<double>> ordinates;
};

Values read_values(UffDataset& dataset, const std::vector<double>& form) {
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
  Values values;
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

void add_point(const std::string& name, Measurement& measurement) {
  if (std::ranges::count(measurement.points, name, &MeasuredPoint::name) == 0)
    measurement.points.push_back({name});
}

// A force belongs with the time responses of its rate and length that stand next to it in the file.
void add_signal(const Take& fresh, const std::string& name, const Axis& axis, const Values& values,
                double scale, Measurement& measurement) {
  std::vector<float> samples;
  for (const std::complex<double> value : values.ordinates)
    samples.push_back(static_cast<float>(scale * value.real()));
  std::vector<Take>& takes = measurement.takes;
  const auto joins = [&](const Take& take) {
    const std::size_t length = take.traces.empty() ? take.force.size() : take.traces.front().samples.size();
    return take.rate_hz == fresh.rate_hz && length == samples.size() &&
           (axis.is_force ? take.force.empty() : std::ranges::count(take.traces, name, &Trace::to) == 0);
  };
  if (takes.empty() || !joins(takes.back())) takes.push_back(fresh);
  if (axis.is_force) {
    takes.back().from = name;
    takes.back().force = std::move(samples);
  } else {
    takes.back().traces.push_back(
        {name, axis.quantity.value_or(Quantity::kAcceleration), std::move(samples)});
  }
}

}  // namespace

bool read_uff_function(UffDataset& dataset, const UffUnits& units, Measurement& measurement) {
  const std::string origin = dataset.origin();
  for (int i = 0; i < 5; ++i) dataset.line("its five lines of description");
  const std::string_view places = dataset.line("its nodes");
  const int type = dataset.field(places, 0, 5);
  const int to_direction = dataset.field(places, 51, 4);
  const int from_direction = dataset.field(places, 76, 4);
  const std::string node = node_name(dataset.field(places, 41, 10), to_direction);
  const std::string from = node_name(dataset.field(places, 66, 10), from_direction);
  if ((type != kTimeResponse && type != kFrequencyResponse) || std::abs(to_direction) > 3 ||
      std::abs(from_direction) > 3)
    return false;
  const std::vector<double> form = dataset.numbers(5, "the form of its data");
  const std::string step_unit = lower_case(read_axis(dataset, units).unit_name);
  const Axis above = read_axis(dataset, units);
  const Axis below = read_axis(dataset, units);
  for (const Axis& axis : {above, below}) {
    if (axis.unit_name.empty() || axis.is_named || !(axis.quantity || axis.is_force) ||
        !measurement.warnings.empty())
      continue;
    measurement.warnings.push_back(fmt::format(
        "{} has the unknown unit \"{}\", which is taken for the file's own", origin, axis.unit_name));
  }
  dataset.line("the description of its z axis");
  Values values = read_values(dataset, form);
  const std::string to = above.quantity == Quantity::kPressure ? "microphone-" + node : node;
  if (above.quantity != Quantity::kPressure) add_point(to, measurement);
  double scale = (to_direction < 0 && above.quantity != Quantity::kPressure ? -1 : 1) * above.unit;
  if (type == kTimeResponse) {
    const double span_s =
        (values.abscissae.back() - values.abscissae.front()) * (step_unit == "ms" ? 1e-3 : 1);
    add_signal({origin, from, static_cast<double>(values.abscissae.size() - 1) / span_s}, to, above, values,
               scale, measurement);
    return true;
  }
  if (form[0] < 5) dataset.fail("lacks the phase of its frequency response, whose values are real");
  if (!above.quantity)
    dataset.fail("lacks the kind of its response: displacement, velocity, acceleration or pressure");
  if (below.quantity) dataset.fail("lacks a force as its reference");
  add_point(from, measurement);
  scale /=
      (from_direction < 0 ? -1 : 1) * above.per_force_n.value_or(below.is_force ? below.unit : units.force_n);
  for (std::complex<double>& value : values.ordinates) value *= scale;
  for (double& at : values.abscissae) at *= step_unit == "rad/s" ? 0.5 / pi : step_unit == "khz" ? 1e3 : 1;
  measurement.spectra.push_back({origin, from, to, *above.quantity, values.abscissae, values.ordinates});
  return true;
}

}  // namespace chladni
