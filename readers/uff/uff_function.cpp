// Dataset 58: a function at one degree of freedom.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "model/text.hpp"
#include "readers/uff/uff_values.hpp"

namespace chladni {
namespace {

constexpr int kTimeResponse = 1;
constexpr int kAutoSpectrum = 2;
constexpr int kFrequencyResponse = 4;
constexpr int kTransmissibility = 5;
constexpr int kPowerDensity = 9;
constexpr int kEnergyDensity = 10;
constexpr int kSpectrum = 12;

// A response's or a reference's degree of freedom.
struct Place {
  std::string entity;
  int node = 0;
  int direction = 0;
};

struct Function {
  UffDataset dataset;
  std::string origin;
  int type = 0;
  Place response;
  Place reference;
};

Place read_place(const UffDataset& dataset, std::string_view record, std::size_t column) {
  const std::string_view from_name = dataset.from_column(record, column);
  std::string entity(trim(from_name.substr(0, from_name.size() - dataset.from_column(from_name, 10).size())));
  if (lower_case(entity) == "none") entity.clear();
  // Names end up in files of UTF-8, and the header of binary data has no known code page.
  if (dataset.is_binary())
    std::ranges::replace_if(
        entity, [](char letter) { return static_cast<unsigned char>(letter) > 126; }, '?');
  std::ranges::replace_if(
      entity, [](char letter) { return static_cast<unsigned char>(letter) < ' '; }, '?');
  return {entity, dataset.field(record, column + 10, 10), dataset.field(record, column + 20, 4)};
}

// A number is a node's name, whatever its sensor and its hammer are called. An entity's name counts only
// where there is no number, or where the parts of a body number their nodes each from 1.
void keep_telling_entities(std::vector<Function>& functions, bool numbers_node_zero) {
  std::map<std::tuple<bool, int, int>, std::set<std::string>> entities;  // By role, node and axis.
  for (const Function& function : functions) {
    for (const Place* place : {&function.response, &function.reference}) {
      if (!place->entity.empty())
        entities[{place == &function.response, place->node, std::abs(place->direction)}].insert(
            place->entity);
    }
  }
  std::set<int> shared;
  for (const auto& [key, names] : entities) {
    if (names.size() > 1 || (std::get<1>(key) == 0 && !numbers_node_zero)) shared.insert(std::get<1>(key));
  }
  for (Function& function : functions) {
    for (Place* place : {&function.response, &function.reference}) {
      if (!shared.contains(place->node)) place->entity.clear();
    }
  }
}

// A force belongs with the time responses of its rate and length that stand next to it in the file.
void add_signal(const Take& fresh, const std::string& name, const UffAxis& axis, const UffValues& values,
                double scale, Measurement& measurement) {
  std::vector<float> samples;
  for (const std::complex<double> value : values.ordinates)
    samples.push_back(static_cast<float>(scale * value.real()));
  std::vector<Take>& takes = measurement.takes;
  const auto joins = [&](const Take& take) {
    const std::size_t length = take.traces.empty() ? take.force.size() : take.traces.front().samples.size();
    return take.rate_hz == fresh.rate_hz && length == samples.size() &&
           (axis.signal.is_force ? take.force.empty()
                                 : std::ranges::count(take.traces, name, &Trace::to) == 0);
  };
  if (takes.empty() || !joins(takes.back())) takes.push_back(fresh);
  if (axis.signal.is_force) {
    takes.back().from = name;
    takes.back().force = std::move(samples);
    takes.back().force_unit = axis.unit;
  } else {
    takes.back().traces.push_back(
        {name, axis.signal.quantity.value_or(Quantity::kAcceleration), std::move(samples), axis.unit});
  }
}

// Says what a response was divided by, and returns the size of that one's unit.
double take_reference(const UffAxis& above, const UffAxis& below, const UffUnits& units,
                      ResponseSpectrum& spectrum) {
  using enum ChannelUnit::Source;
  const SignalUnit reference = above.per.value_or(below.signal);
  spectrum.force_unit =
      above.per ? ChannelUnit{reference.is_force ? kNamed : kUnknown, above.unit.name} : below.unit;
  if (reference.quantity) {
    spectrum.reference = Reference::kMotion;
    spectrum.force_unit.source = kUnknown;
  }
  return spectrum.force_unit.source == kAssumed && !reference.is_force ? units.force_n : reference.size;
}

class FunctionReader {
 public:
  FunctionReader(const UffUnits& units, const UffGeometry& geometry, Measurement& measurement)
      : units_(units), geometry_(geometry), measurement_(measurement) {}

  void read(Function& function) {
    UffDataset& dataset = function.dataset;
    const std::vector<double> form = dataset.numbers(5, "the form of its data");
    const std::string step_unit = lower_case(read_uff_axis(dataset, units_).unit.name);
    const UffAxis above = read_uff_axis(dataset, units_);
    const UffAxis below = read_uff_axis(dataset, units_);
    dataset.line("the description of its z axis");
    UffValues values = read_uff_values(dataset, form);
    const bool is_ratio = function.type == kFrequencyResponse || function.type == kTransmissibility;
    if (function.type != kTimeResponse && !is_ratio && above.signal.is_force) return;
    for (const UffAxis& axis : {above, below}) {
      if (axis.has_strange_name && (is_ratio || function.type == kTimeResponse))
        warn_once(function, fmt::format("has the unknown unit \"{}\", which is taken for the file's own",
                                        axis.unit.name));
    }
    const bool hears = above.signal.quantity == Quantity::kPressure;
    const Place& place = function.response;
    const std::string to =
        hears ? "microphone-" + node_name(place.entity, place.node, place.direction) : add_point(place);
    const double scale = (place.direction < 0 && !hears ? -1 : 1) * above.signal.size;
    if (function.type == kTimeResponse) {
      const double span_s =
          (values.abscissae.back() - values.abscissae.front()) * (step_unit == "ms" ? 1e-3 : 1);
      add_signal({function.origin, to, static_cast<double>(values.abscissae.size() - 1) / span_s}, to, above,
                 values, scale, measurement_);
      return;
    }
    for (double& at : values.abscissae) at *= step_unit == "rad/s" ? 0.5 / pi : step_unit == "khz" ? 1e3 : 1;
    ResponseSpectrum spectrum{function.origin,
                              to,
                              to,
                              above.signal.quantity,
                              std::move(values.abscissae),
                              std::move(values.ordinates)};
    spectrum.response_unit = above.unit;
    spectrum.has_phase = is_ratio && std::ranges::any_of(spectrum.values, [](std::complex<double> value) {
                           return value.imag() != 0;
                         });
    is_ratio ? finish_ratio(function, above, below, scale, spectrum) : finish_signal(function, spectrum);
    measurement_.spectra.push_back(std::move(spectrum));
  }

 private:
  void finish_ratio(const Function& function, const UffAxis& above, const UffAxis& below, double scale,
                    ResponseSpectrum& spectrum) {
    spectrum.from = add_point(function.reference);
    spectrum.is_said_to_be_at_force = spectrum.from == spectrum.to && function.reference.node != 0;
    scale /= (function.reference.direction < 0 ? -1 : 1) * take_reference(above, below, units_, spectrum);
    if (function.type == kTransmissibility) {
      spectrum.reference = Reference::kMotion;
      spectrum.force_unit.source = ChannelUnit::Source::kUnknown;
    }
    if (spectrum.force_unit.source == ChannelUnit::Source::kAssumed && !below.signal.is_force)
      warn_once(function,
                "does not say what its reference is, which is taken for a force in the file's own unit");
    if (above.signal.is_force)
      function.dataset.fail("has a force over its reference; export the motion over the force");
    const bool in_decibels = !spectrum.has_phase && lower_case(above.unit.name).starts_with("db");
    if (in_decibels) spectrum.response_unit.source = ChannelUnit::Source::kUnknown;
    for (std::complex<double>& value : spectrum.values) {
      if (in_decibels) value = std::pow(10, std::min(value.real(), 400.0) / 20);
      if (!spectrum.has_phase && value.real() < 0)
        function.dataset.fail(
            "lacks the imaginary part of its frequency response, whose values are no magnitudes");
      value *= spectrum.has_phase ? scale : std::abs(scale);
    }
  }

  static void finish_signal(const Function& function, ResponseSpectrum& spectrum) {
    spectrum.reference = Reference::kNone;
    spectrum.response_unit.source = ChannelUnit::Source::kUnknown;
    for (std::complex<double>& value : spectrum.values)
      value = function.type == kSpectrum ? std::abs(value) : std::sqrt(std::abs(value));
  }

  std::string add_point(const Place& place) {
    std::string name = node_name(place.entity, place.node, place.direction);
    if (!points_.insert(name).second) return name;
    // The nodes' datasets know no entities.
    measurement_.points.push_back(
        {name, place.entity.empty() ? geometry_.position_m(place.node).value_or(Vec3{}) : Vec3{}});
    return name;
  }

  void warn_once(const Function& function, const std::string& remark) {
    if (remarks_.insert(remark).second) measurement_.warnings.push_back(function.origin + " " + remark);
  }

  const UffUnits& units_;
  const UffGeometry& geometry_;
  Measurement& measurement_;
  std::set<std::string> points_;
  std::set<std::string> remarks_;
};

// One sensor and one hammer without numbers may well be at one place, whatever they are called.
bool has_one_unnumbered_place(const std::vector<Function>& functions, const Measurement& measurement) {
  const Place& first = functions.front().response;
  const auto is_there = [&first](const Place& place) {
    return place.node == 0 && node_name(0, place.direction) == node_name(0, first.direction);
  };
  return measurement.points.size() <= 2 &&
         std::ranges::all_of(functions,
                             [&](const Function& function) {
                               return is_there(function.response) &&
                                      (function.type == kTimeResponse ||
                                       (function.type == kFrequencyResponse && is_there(function.reference) &&
                                        function.response.entity == first.entity));
                             }) &&
         std::ranges::all_of(measurement.takes,
                             [](const Take& take) { return !take.force.empty() && take.traces.size() == 1; });
}

}  // namespace

void read_uff_functions(std::vector<UffDataset> datasets, const UffUnits& units, const UffGeometry& geometry,
                        bool numbers_node_zero, Measurement& measurement) {
  std::vector<Function> all;
  for (UffDataset& dataset : datasets) {
    const std::string origin = dataset.origin();
    for (int i = 0; i < 5; ++i) dataset.line("its five lines of description");
    const std::string_view record = dataset.line("its nodes");
    const Function function{dataset, origin, dataset.field(record, 0, 5), read_place(dataset, record, 31),
                            read_place(dataset, record, 56)};
    if (std::abs(function.response.direction) <= 3 && std::abs(function.reference.direction) <= 3)
      all.push_back(function);
  }
  // Each of these tells less than the one before, and is read only if those are absent.
  const std::vector<std::set<int>> choices{{kTimeResponse, kFrequencyResponse},
                                           {kTransmissibility},
                                           {kAutoSpectrum, kPowerDensity, kEnergyDensity, kSpectrum}};
  for (const std::set<int>& types : choices) {
    std::vector<Function> functions;
    std::ranges::copy_if(all, std::back_inserter(functions),
                         [&types](const Function& function) { return types.contains(function.type); });
    if (functions.empty()) continue;
    keep_telling_entities(functions, numbers_node_zero);
    FunctionReader reader(units, geometry, measurement);
    for (Function& function : functions) reader.read(function);
    measurement.presumes_driving_point = has_one_unnumbered_place(functions, measurement);
    return;
  }
}

}  // namespace chladni
