#include "readers/tables/read_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/channel_units.hpp"
#include "readers/tables/response_columns.hpp"
#include "readers/tables/spectrum_export.hpp"
#include "readers/tables/table.hpp"

namespace chladni {
namespace {

using Column = Table::Column;

// The columns that give a response's value in each row.
class ResponseValues {
 public:
  ResponseValues(const Table& table, std::vector<std::string>& warnings)
      : table_(table),
        first_(find_response_column(table, {"real", "re"})),
        imaginary_(find_response_column(table, {"imag", "imaginary", "im"})) {
    if (first_ && imaginary_) return;
    imaginary_.reset();
    first_ =
        find_response_column(table, {"level", "magnitude", "amplitude", "db", "mag", "abs", "modulus", "spl",
                                     "gain", "admittance", "mobility", "accelerance", "receptance"});
    if (!first_)
      table.fail_header(
          "needs beside the frequency the columns real and imag, or magnitude or level_db with or without "
          "phase; or, for a list of modes, t60_s, loss_factor or q");
    phase_ = table.find({"phase"}, Dimension::kAngle);
    bool has_negative = false;
    double widest_phase = 0;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      has_negative = has_negative || table.value(row, first_->column) < 0;
      if (phase_) widest_phase = std::max(widest_phase, std::abs(table.value(row, *phase_)));
    }
    if (widest_phase == 0) phase_.reset();
    if (has_negative && !first_->in_decibels) {
      if (!first_->unit.empty()) table.fail_header("has negative magnitudes, whose unit is not dB");
      first_->in_decibels = true;
      warnings.push_back(table.origin(0) + ": some magnitudes are negative, so all are taken for decibels");
    }
    if (phase_ && !phase_->unit && widest_phase < 6.3) {
      phase_->unit = unit_size("rad", Dimension::kAngle);
      warnings.push_back(table.origin(0) + ": no phase is beyond 2 pi, so all are taken for radians");
    }
  }

  [[nodiscard]] const ResponseColumn& first() const { return first_.value(); }
  [[nodiscard]] bool has_phase() const { return imaginary_ || phase_; }

  [[nodiscard]] std::complex<double> at(std::size_t row) const {
    const double number = table_.value(row, first().column);
    if (imaginary_) return {number, table_.value(row, imaginary_->column)};
    return (first().in_decibels ? std::pow(10, number / 20) : number) *
           std::polar(1.0, phase_ ? to_radians(table_.value(row, *phase_)) : 0);
  }

 private:
  const Table& table_;
  std::optional<ResponseColumn> first_;  // The real part or the magnitude.
  std::optional<ResponseColumn> imaginary_;
  std::optional<Column> phase_;
};

void read_spectra(const Table& table, const Column& frequency, const TableMeaning& meaning,
                  Measurement& measurement) {
  const ResponseValues values(table, measurement.warnings);
  ResponseSpectrum blank{"", "", "", meaning.quantity.value_or(Quantity::kVelocity)};
  blank.has_phase = values.has_phase();
  const double unit = describe_response(values.first(), blank);
  const std::optional<Column> from = table.find({"from"}, Dimension::kNumber);
  const std::optional<Column> to = table.find({"to"}, Dimension::kNumber);
  measurement.presumes_driving_point = !to;
  // Audacity's export, after a spreadsheet has rearranged it.
  if (!blank.has_phase && !to && lower_case(table.headings()[values.first().column.index]) == "level (db)")
    blank.reference = Reference::kNone;
  std::map<std::pair<std::string, std::string>, std::size_t> places;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::pair<std::string, std::string> ends{from ? table.text(row, *from) : meaning.from,
                                                   to ? table.text(row, *to) : meaning.to};
    if (ends.first.empty() || ends.second.empty())
      throw InputError(table.origin(row) + ": from or to is empty");
    if (places.emplace(ends, places.size()).second) {
      ResponseSpectrum& fresh = measurement.spectra.emplace_back(blank);
      fresh.origin = table.origin(row);
      std::tie(fresh.from, fresh.to) = ends;
      fresh.is_said_to_be_at_force = to && fresh.from == fresh.to;
      if (fresh.quantity == Quantity::kPressure && fresh.from == fresh.to) fresh.to = "microphone";
    }
    ResponseSpectrum& spectrum = measurement.spectra[places[ends]];
    const double frequency_hz = table.value(row, frequency);
    if (!spectrum.frequency_hz.empty() && frequency_hz <= spectrum.frequency_hz.back())
      throw InputError(table.origin(row) + ": the frequencies must rise from row to row");
    spectrum.frequency_hz.push_back(frequency_hz);
    spectrum.values.push_back(unit * values.at(row));
    if (!(std::abs(spectrum.values.back()) < 1e20))
      throw InputError(table.origin(row) + ": the response is impossible");
  }
}

// A table with a decay beside each frequency lists modes. Returns false if it has none.
bool read_listed_modes(const Table& table, const Column& frequency, Measurement& measurement) {
  const std::optional<Column> loss = table.find({"loss_factor", "loss"}, Dimension::kNumber);
  const std::optional<Column> quality = table.find({"q", "q_factor", "quality_factor"}, Dimension::kNumber);
  const std::optional<Column> ratio = table.find({"damping_ratio", "zeta"}, Dimension::kNumber);
  const std::optional<Column> t60 = table.find({"t60"}, Dimension::kTime);
  const std::optional<Column> decay = loss ? loss : quality ? quality : ratio ? ratio : t60;
  if (!decay || find_response_column(table, {"real", "re"}) || table.find({"phase"}, Dimension::kAngle))
    return false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double frequency_hz = table.value(row, frequency);
    const std::optional<double> figure = table.optional_value(row, *decay);
    const double loss_factor = !figure   ? 0
                               : loss    ? *figure
                               : quality ? 1 / *figure
                               : ratio   ? 2 * *figure
                                         : t60_s(frequency_hz, 1) / *figure;
    if (!(frequency_hz >= 1e-3 && frequency_hz <= 1e6 && loss_factor >= 0 &&
          loss_factor <= kLargestLossFactor))
      throw InputError(table.origin(row) + ": the mode's frequency or decay is impossible");
    measurement.listed.push_back({frequency_hz, loss_factor});
  }
  std::ranges::stable_sort(measurement.listed, {}, &Resonance::frequency_hz);
  std::vector<Column> used{frequency, *decay};
  if (t60) used.push_back(*t60);
  if (const std::vector<std::string> others = table.other_headings(used); !others.empty())
    measurement.warnings.push_back(
        fmt::format("{}: is a list of modes, of which these columns are not read: {}", measurement.file,
                    fmt::join(others, ", ")));
  return true;
}

// In SI, or in volts if its heading says so. Empty if the table lacks it.
std::vector<float> read_signal(const Table& table, const std::string& name, Dimension dimension,
                               ChannelUnit& unit) {
  const std::optional<ResponseColumn> headed = find_response_column(table, {name});
  const std::optional<SignalUnit> named = headed ? parse_signal_unit(headed->unit) : std::nullopt;
  const bool in_volts = headed && named && named->is_voltage();
  const std::optional<Column> column = in_volts ? headed->column : table.find({name}, dimension);
  if (!column) return {};
  if (column->unit) unit = {ChannelUnit::Source::kNamed};
  if (in_volts) unit = {ChannelUnit::Source::kUnknown, headed->unit};
  std::vector<float> samples;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double value = table.value(row, *column) * (in_volts ? named->size : 1);
    if (std::abs(value) > 1e20) throw InputError(table.origin(row) + ": the value is impossible");
    samples.push_back(static_cast<float>(value));
  }
  return samples;
}

Take read_take(const Table& table, const Column& time, const TableMeaning& meaning) {
  const std::size_t last = table.rows() - 1;
  const double start_s = table.value(0, time);
  const double step_s = (table.value(last, time) - start_s) / static_cast<double>(last);
  for (std::size_t row = 0; row <= last; ++row) {
    // Times are often printed with too few digits.
    if (!(step_s > 0 &&
          std::abs(table.value(row, time) - start_s - static_cast<double>(row) * step_s) < 0.6 * step_s))
      throw InputError(table.origin(row) + ": the times must rise evenly");
  }
  Take take{table.origin(0), meaning.from, 1 / step_s};
  take.force = read_signal(table, "force", Dimension::kForce, take.force_unit);
  struct Kind {
    const char* heading;
    Dimension dimension;
    Quantity quantity;
  };
  for (const Kind& kind : {Kind{"acceleration", Dimension::kAcceleration, Quantity::kAcceleration},
                           Kind{"velocity", Dimension::kSpeed, Quantity::kVelocity},
                           Kind{"displacement", Dimension::kLength, Quantity::kDisplacement},
                           Kind{"pressure", Dimension::kPressure, Quantity::kPressure}}) {
    const bool aside = kind.quantity == Quantity::kPressure && meaning.quantity != Quantity::kPressure;
    Trace trace{aside ? "microphone" : meaning.to, kind.quantity};
    trace.samples = read_signal(table, kind.heading, kind.dimension, trace.unit);
    if (!trace.samples.empty()) take.traces.push_back(std::move(trace));
  }
  if (take.traces.empty())
    table.fail_header("needs a column of acceleration, velocity, displacement or pressure");
  return take;
}

bool is_grid(const std::vector<double>& hz, std::size_t fewest_lines) {
  std::size_t steady = 0;
  for (std::size_t i = 2; i < hz.size(); ++i)
    steady += std::abs((hz[i] - hz[i - 1]) / (hz[i - 1] - hz[i - 2]) - 1) < 0.15 ? 1 : 0;
  return hz.size() >= fewest_lines && 4 * steady > 3 * hz.size();
}

// Of more lines than a string has measured partials, which are as evenly spaced.
bool has_frequency_grid(const std::filesystem::path& file) try {
  const Table table(file);
  const std::optional<Column> frequency = table.find({"frequency", "freq", "f"}, Dimension::kFrequency);
  std::vector<double> hz;
  for (std::size_t row = 0; frequency && row < table.rows(); ++row)
    hz.push_back(table.value(row, *frequency));
  return is_grid(hz, 100);
} catch (const InputError&) {
  return false;
}

}  // namespace

Measurement read_response_table(const std::filesystem::path& file, const TableMeaning& meaning) {
  if (std::optional<Measurement> exported = read_spectrum_export(file, meaning)) return std::move(*exported);
  const Table table(file);
  Measurement measurement{file.string()};
  measurement.warnings = table.warnings();
  if (const std::optional<Column> frequency = table.find({"frequency", "freq", "f"}, Dimension::kFrequency)) {
    if (!read_listed_modes(table, *frequency, measurement))
      read_spectra(table, *frequency, meaning, measurement);
  } else if (const std::optional<Column> time = table.find({"time", "t"}, Dimension::kTime)) {
    measurement.takes.push_back(read_take(table, *time, meaning));
    measurement.presumes_driving_point = true;
  } else {
    table.fail_header("needs a column headed frequency_hz or time_s");
  }
  return measurement;
}

bool is_table_file(const std::filesystem::path& file) {
  return std::ranges::count(std::array{".csv", ".dat", ".frd", ".tsv", ".txt"}, extension_of(file)) > 0;
}

// A list of peaks may have levels too, but has few rows, and no steady steps between them. A faulty response
// is still one, so that its fault is reported.
bool is_response_table(const std::filesystem::path& file) try {
  const Measurement measurement = read_response_table(file);
  return measurement.spectra.empty() ? !measurement.takes.empty()
                                     : is_grid(measurement.spectra.front().frequency_hz, 24);
} catch (const InputError&) {
  return has_frequency_grid(file);
}

}  // namespace chladni
