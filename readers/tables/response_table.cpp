#include "readers/tables/read_tables.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "chladni/error.hpp"
#include "readers/tables/table.hpp"

namespace chladni {
namespace {

using Column = Table::Column;

void read_spectra(const Table& table, const Column& frequency, const TableMeaning& meaning,
                  Measurement& measurement) {
  const std::optional<Column> real = table.find({"real", "re"}, Dimension::kNumber);
  const std::optional<Column> imaginary = table.find({"imag", "imaginary", "im"}, Dimension::kNumber);
  const std::optional<Column> level = table.find({"level_db", "magnitude_db", "db"}, Dimension::kNumber);
  const std::optional<Column> size =
      level ? level : table.find({"magnitude", "amplitude"}, Dimension::kNumber);
  const std::optional<Column> phase = table.find({"phase"}, Dimension::kAngle);
  if (!(real && imaginary) && !(size && phase))
    table.fail_header("needs the columns real and imag, or magnitude and phase, beside the frequency");
  const std::optional<Column> from = table.find({"from"}, Dimension::kNumber);
  const std::optional<Column> to = table.find({"to"}, Dimension::kNumber);
  std::map<std::pair<std::string, std::string>, std::size_t> places;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::pair<std::string, std::string> ends{from ? table.text(row, *from) : meaning.from,
                                                   to ? table.text(row, *to) : meaning.to};
    if (ends.first.empty() || ends.second.empty())
      throw InputError(table.origin(row) + ": from or to is empty");
    if (places.emplace(ends, places.size()).second)
      measurement.spectra.push_back(
          {table.origin(row), ends.first, ends.second, meaning.quantity.value_or(Quantity::kVelocity)});
    ResponseSpectrum& spectrum = measurement.spectra[places[ends]];
    const double frequency_hz = table.value(row, frequency);
    if (!spectrum.frequency_hz.empty() && frequency_hz <= spectrum.frequency_hz.back())
      throw InputError(table.origin(row) + ": the frequencies must rise from row to row");
    spectrum.frequency_hz.push_back(frequency_hz);
    if (real && imaginary) {
      spectrum.values.emplace_back(table.value(row, *real), table.value(row, *imaginary));
    } else {
      const double magnitude = level ? std::pow(10, table.value(row, *size) / 20) : table.value(row, *size);
      spectrum.values.push_back(magnitude * std::polar(1.0, to_radians(table.value(row, *phase))));
    }
    if (!(std::abs(spectrum.values.back()) < 1e20))
      throw InputError(table.origin(row) + ": the response is impossible");
  }
}

std::vector<float> samples_of(const Table& table, const Column& column) {
  std::vector<float> samples;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double value = table.value(row, column);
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
  if (const std::optional<Column> force = table.find({"force"}, Dimension::kForce))
    take.force = samples_of(table, *force);
  struct Kind {
    const char* heading;
    Dimension dimension;
    Quantity quantity;
  };
  for (const Kind& kind : {Kind{"acceleration", Dimension::kAcceleration, Quantity::kAcceleration},
                           Kind{"velocity", Dimension::kSpeed, Quantity::kVelocity},
                           Kind{"displacement", Dimension::kLength, Quantity::kDisplacement},
                           Kind{"pressure", Dimension::kPressure, Quantity::kPressure}}) {
    const std::optional<Column> column = table.find({kind.heading}, kind.dimension);
    const bool aside = kind.quantity == Quantity::kPressure && meaning.quantity != Quantity::kPressure;
    if (column)
      take.traces.push_back({aside ? "microphone" : meaning.to, kind.quantity, samples_of(table, *column)});
  }
  if (take.traces.empty())
    table.fail_header("needs a column of acceleration, velocity, displacement or pressure");
  return take;
}

}  // namespace

Measurement read_response_table(const std::filesystem::path& file, const TableMeaning& meaning) {
  const Table table(file);
  Measurement measurement{file.string()};
  measurement.warnings = table.warnings();
  if (const std::optional<Column> frequency = table.find({"frequency", "freq", "f"}, Dimension::kFrequency)) {
    read_spectra(table, *frequency, meaning, measurement);
  } else if (const std::optional<Column> time = table.find({"time", "t"}, Dimension::kTime)) {
    measurement.takes.push_back(read_take(table, *time, meaning));
  } else {
    table.fail_header("needs a column headed frequency_hz or time_s");
  }
  return measurement;
}

}  // namespace chladni
