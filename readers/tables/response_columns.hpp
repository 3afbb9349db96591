#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/measurement.hpp"
#include "readers/tables/table.hpp"

namespace chladni {

/// A column of a response's parts or magnitudes, whose unit is a ratio that `Table` does not know.
struct ResponseColumn {
  Table::Column column;
  std::string name;
  std::string unit;  ///< Without any "dB re".
  bool in_decibels = false;
  double reference = 1;  ///< The number in "dB re 1e-3 m/s/N".
};

/// "real", "Magnitude (g/N)", "level_db" or "magnitude_m_per_s_per_n".
std::optional<ResponseColumn> find_response_column(const Table& table, const std::vector<std::string>& names);

/// Fills in what a column's heading says of its response, and returns the factor that makes its numbers SI.
double describe_response(const ResponseColumn& column, ResponseSpectrum& spectrum);

}  // namespace chladni
