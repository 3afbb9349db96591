#include "readers/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/tables/number_spelling.hpp"
#include "readers/tables/totals.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

bool starts_with_number(std::string_view cell) { return take_number(cell).has_value(); }

bool is_data(const std::vector<std::string>& cells, int numbers) {
  // A heading such as "1st try" must not pass for the one number that a row needs.
  const auto is_quantity = [](const std::string& cell) {
    return parse_quantity(with_decimal_point(cell), Dimension::kFrequency).has_value();
  };
  return std::ranges::count_if(cells, starts_with_number) >= numbers &&
         (numbers > 1 || std::ranges::any_of(cells, is_quantity));
}

// The first separator that makes about as many rows of numbers as any other. Commas and blanks come
// last, because they also stand inside numbers and before units.
char find_separator(std::string_view text, int numbers) {
  constexpr std::string_view kSeparators = "\t;|, ";
  std::vector<std::size_t> rows;
  for (const char separator : kSeparators) {
    std::size_t& count = rows.emplace_back();
    if (text.find(separator) == std::string_view::npos) continue;
    for (RecordReader reader(text, separator); const std::optional<TableRecord> record = reader.next();) {
      if (record->cells.size() > 1 && is_data(record->cells, numbers)) ++count;
    }
  }
  std::size_t first = 0;
  while (2 * rows[first] < std::ranges::max(rows)) ++first;
  return kSeparators[first];
}

// A single column has nothing to separate, whatever commas and blanks its numbers hold.
bool is_single_column(std::string_view text, char separator) {
  for (RecordReader reader(text, separator); const std::optional<TableRecord> record = reader.next();) {
    std::string line(trim(reader.source()));
    std::ranges::replace(line, ',', '.');
    if (starts_with_number(line) ? !parse_quantity(line, Dimension::kFrequency)
                                 : separator != ' ' && record->cells.size() > 1)
      return false;
  }
  return true;
}

std::string without_trailing_separators(std::string_view text) {
  std::string trimmed;
  for (const std::string_view line : split(text, '\n'))
    trimmed.append(line.substr(0, line.find_last_not_of(",; \t") + 1)) += '\n';
  return trimmed;
}

// Ditto marks in two rows look just like the quotes around one cell.
bool hides_a_row(std::string_view source, const TableRecord& whole, char separator) {
  const std::size_t end = source.find('\n');
  if (end == std::string_view::npos) return false;
  const TableRecord first = RecordReader(source.substr(0, end), separator).next().value_or(TableRecord{});
  const TableRecord second = RecordReader(source.substr(end + 1), separator).next().value_or(TableRecord{});
  const std::ptrdiff_t numbers = std::ranges::count_if(first.cells, starts_with_number);
  return numbers >= 2 && std::ranges::count_if(second.cells, starts_with_number) == numbers &&
         whole.cells.size() <= first.cells.size() + 1;
}

struct Heading {
  std::string name;
  std::string unit;
};

// "Hammer mass (g)" is {"hammer_mass", "g"}.
Heading parse_heading(std::string_view text) {
  const std::size_t bracket = text.find_first_of("([");
  Heading heading{lower_case(trim(text.substr(0, bracket))), ""};
  std::ranges::replace(heading.name, ' ', '_');
  std::ranges::replace(heading.name, '-', '_');
  if (bracket != std::string_view::npos) {
    heading.unit =
        with_inch_spelled(std::string(text.substr(bracket + 1, text.find_last_of(")]") - bracket - 1)));
  }
  return heading;
}

// A row of units under the headings becomes part of them.
bool adopt_units(const std::vector<std::string>& cells, std::vector<std::string>& headings) {
  std::vector<std::string> units;
  for (const std::string& cell : cells) {
    units.push_back(cell.find_first_of("([") == 0 ? parse_heading(cell).unit : cell);
    if (units.back().find_first_not_of('-') == std::string::npos) units.back().clear();
  }
  if (units.size() > headings.size() || !std::ranges::all_of(units, is_unit)) return false;
  for (std::size_t i = 0; i < units.size(); ++i) {
    if (!units[i].empty() && parse_heading(headings[i]).unit.empty()) headings[i] += " (" + units[i] + ")";
  }
  return true;
}

}  // namespace

Table::Table(const std::filesystem::path& file, int numbers) : file_(file.string()) {
  std::string text = with_narrow_digits(read_text(file));
  if (numbers == 1) text = without_trailing_separators(text);
  char separator = find_separator(text, numbers);
  if (numbers == 1 && is_single_column(text, separator)) separator = ';';
  for (RecordReader reader(text, separator); std::optional<TableRecord> record = reader.next();) {
    TableRecord& row = *record;
    const bool damaged_first_row =
        !header_.cells.empty() &&
        (row.cells[0].starts_with('#') ||
         (row.cells.size() > 1 && std::ranges::any_of(row.cells, starts_with_number)));
    if (!rows_.empty() || is_data(row.cells, numbers) || damaged_first_row) {
      if (hides_a_row(reader.source(), row, separator))
        warnings_.push_back(fmt::format("{}:{}: a quoted cell takes in the next line, which looks like a row",
                                        file_, row.line));
      if (row.cells != header_.cells) rows_.push_back(std::move(row));
    } else if (!adopt_units(row.cells, header_.cells) && std::ssize(row.cells) >= numbers) {
      header_ = std::move(row);
    }
  }
  remove_totals(rows_, file_, warnings_);
  if (rows_.empty()) reject("{}: holds no rows of {}numbers", file_, numbers > 1 ? "two or more " : "");
  check_marks(separator);
}

// A lone mark before three digits counts as a decimal one, unless the file's other numbers say that it is
// not.
void Table::check_marks(char separator) {
  std::array<bool, 2> decimal{separator == ',', false};  // Whether the point, or the comma, surely is.
  for (const TableRecord& row : rows_) {
    if (!header_.cells.empty() && separator == ',' && row.cells.size() > header_.cells.size())
      reject("{}:{}: has {} cells under {} headings; with decimal commas, separate the cells by semicolons",
             file_, row.line, row.cells.size(), header_.cells.size());
    for (const std::string& cell : row.cells) {
      const std::size_t last = cell.find_last_of(".,");
      if (last != std::string::npos && starts_with_number(cell) && !could_be_thousands(cell, cell[last]))
        decimal.at(cell[last] == ',' ? 1 : 0) = true;
    }
  }
  if (decimal[0] != decimal[1]) doubtful_mark_ = decimal[0] ? ',' : '.';
}

std::optional<Table::Column> Table::find(const std::vector<std::string>& names, Dimension dimension) const {
  for (const std::string& name : names) {
    for (std::size_t index = 0; index < header_.cells.size(); ++index) {
      const Heading heading = parse_heading(header_.cells[index]);
      if (heading.name == name) {
        if (heading.unit.empty()) return Column{index, dimension, std::nullopt};
        const std::optional<double> unit = unit_size(heading.unit, dimension);
        if (!unit) {
          fail_header(
              fmt::format("column \"{}\" must hold {}", header_.cells[index], describe_units(dimension)));
        }
        return Column{index, dimension, unit};
      }
      if (heading.name.starts_with(name + "_")) {
        std::string suffix = heading.name.substr(name.size() + 1);
        std::ranges::replace(suffix, '_', '/');
        if (suffix == "per/s") suffix = "1/s";
        if (const std::optional<double> unit = unit_size(suffix, dimension))
          return Column{index, dimension, unit};
      }
    }
  }
  return std::nullopt;
}

std::vector<Table::Column> Table::lengths(const std::vector<std::vector<std::string>>& names) const {
  std::vector<Column> columns;
  std::vector<std::string> wanted;
  for (const std::vector<std::string>& spellings : names) {
    wanted.push_back(spellings.front());
    if (const std::optional<Column> column = find(spellings, Dimension::kLength)) columns.push_back(*column);
  }
  if (columns.size() == names.size()) return columns;
  const bool misplaced = std::ranges::any_of(columns, [&](const Column& column) {
    return column.index >= names.size() || !find(names[column.index], Dimension::kLength);
  });
  if (misplaced || rows_.front().cells.size() != names.size()) {
    fail_header(fmt::format("needs a header that names the columns {}", fmt::join(wanted, ", ")));
  }
  columns.clear();
  for (std::size_t index = 0; index < names.size(); ++index) {
    columns.push_back({index, Dimension::kLength, std::nullopt});
    if (header_.cells.size() != names.size()) continue;
    const Heading heading = parse_heading(header_.cells[index]);
    const std::size_t joint = heading.name.rfind('_');
    const std::string suffix = joint == std::string::npos ? "" : heading.name.substr(joint + 1);
    const std::string& unit = heading.unit.empty() ? suffix : heading.unit;
    if (!unit.empty()) columns.back().unit = unit_size(unit, Dimension::kLength);
  }
  return columns;
}

std::vector<std::string> Table::other_headings(const std::vector<Column>& used) const {
  std::vector<std::string> others;
  for (std::size_t index = 0; index < header_.cells.size(); ++index) {
    if (std::ranges::find(used, index, &Column::index) == used.end() && !header_.cells[index].empty()) {
      others.push_back(header_.cells[index]);
    }
  }
  return others;
}

std::optional<double> Table::optional_value(std::size_t row, const Column& column, double bare_unit) const {
  const std::vector<std::string>& cells = rows_[row].cells;
  if (column.index >= cells.size() || cells[column.index].empty()) return std::nullopt;
  std::string cell = with_inch_spelled(cells[column.index]);
  if (cell.starts_with('#') && starts_with_number(cell.substr(1))) cell.erase(0, 1);
  if (could_be_thousands(cell, doubtful_mark_))
    reject(
        "{}: \"{}\" in column {} could be thousands or decimals; write it as the other numbers "
        "are, without grouping",
        origin(row), cell, column.index + 1);
  const std::optional<double> number = parse_quantity(with_decimal_point(without_grouping(cell)),
                                                      column.dimension, column.unit.value_or(bare_unit));
  if (!number)
    reject("{}: \"{}\" in column {} must be {}", origin(row), cells[column.index], column.index + 1,
           describe_units(column.dimension));
  return number;
}

double Table::value(std::size_t row, const Column& column, double bare_unit) const {
  const std::optional<double> number = optional_value(row, column, bare_unit);
  if (!number) reject("{}: column {} is empty", origin(row), column.index + 1);
  return *number;
}

std::string Table::text(std::size_t row, const Column& column) const {
  return column.index < rows_[row].cells.size() ? rows_[row].cells[column.index] : "";
}

std::string Table::origin(std::size_t row) const { return fmt::format("{}:{}", file_, rows_[row].line); }

void Table::fail_header(std::string_view complaint) const {
  reject("{}:{}: {}", file_, header_.line, complaint);
}

}  // namespace chladni
