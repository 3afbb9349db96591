#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/units.hpp"
#include "readers/tables/records.hpp"

namespace chladni {

/// A table of numbers as people and spreadsheets save them: separated by commas, semicolons, tabs or blanks,
/// with or without a header, titles, comments, empty rows, decimal commas and units. Totals are left out.
class Table {
 public:
  struct Column {
    std::size_t index = 0;
    Dimension dimension = Dimension::kNumber;
    std::optional<double> unit;  ///< The size of the unit that the header names.
  };

  /// The first row has at least so many numbers. Throws InputError if there is none.
  explicit Table(const std::filesystem::path& file, int numbers = 2);

  /// Of rows that were left out or may be misread, each with its place. Whoever reads a table passes them on.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  /// The column headed by one of `names` (in lower case), followed or not by a unit: "x", "X (mm)", "x_mm".
  [[nodiscard]] std::optional<Column> find(const std::vector<std::string>& names, Dimension dimension) const;
  /// One column of lengths for each list of names: by header or, if the table has just so many, in order.
  [[nodiscard]] std::vector<Column> lengths(const std::vector<std::vector<std::string>>& names) const;
  [[nodiscard]] const std::vector<std::string>& headings() const { return header_.cells; }
  /// The headings that none of `used` stands for.
  [[nodiscard]] std::vector<std::string> other_headings(const std::vector<Column>& used) const;

  /// Empty for a blank cell. A number with no unit of its own or in the header is in `bare_unit`.
  [[nodiscard]] std::optional<double> optional_value(std::size_t row, const Column& column,
                                                     double bare_unit = 1) const;
  [[nodiscard]] double value(std::size_t row, const Column& column, double bare_unit = 1) const;

  [[nodiscard]] std::string text(std::size_t row, const Column& column) const;

  /// "outline.csv:7".
  [[nodiscard]] std::string origin(std::size_t row) const;
  [[noreturn]] void fail_header(std::string_view complaint) const;

 private:
  void check_marks(char separator);

  std::string file_;
  char doubtful_mark_ = 0;
  TableRecord header_;
  std::vector<TableRecord> rows_;
  std::vector<std::string> warnings_;
};

}  // namespace chladni
