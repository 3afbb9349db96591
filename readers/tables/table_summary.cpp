#include "readers/tables/table_summary.hpp"

#include <algorithm>
#include <optional>

#include "model/text.hpp"
#include "model/units.hpp"

namespace chladni {
namespace {

struct PrintedNumber {
  double value = 0;
  double step = 1;  // What its last digit counts.
  int digits = 0;   // The significant ones.
};

std::optional<PrintedNumber> printed_number(std::string_view cell) {
  const std::string plain = with_decimal_point(cell);
  std::string_view rest = plain;
  const std::optional<double> value = take_number(rest);
  if (!value) return std::nullopt;
  const std::string_view text = std::string_view(plain).substr(0, plain.size() - rest.size());
  std::string mantissa(text.substr(0, text.find_first_of("eE")));
  std::erase_if(mantissa, [](char letter) { return letter < '0' || letter > '9'; });
  const std::size_t first = mantissa.find_first_not_of('0');
  if (first == std::string::npos) return PrintedNumber{0, 0, 0};
  const double places = static_cast<double>(mantissa.size() - first);
  return PrintedNumber{*value, std::pow(10, std::floor(std::log10(std::abs(*value)) + 1e-12) + 1 - places),
                       static_cast<int>(mantissa.find_last_not_of('0') + 1 - first)};
}

// A total is often the only number that is large enough to be grouped, as in "1,200" or "1 200".
std::optional<PrintedNumber> grouped_number(std::string cell) {
  const std::size_t removed = std::erase_if(cell, [](char letter) {
    return std::string_view(",.' \u00A0\u202F").find(letter) != std::string_view::npos;
  });
  return removed > 0 ? printed_number(cell) : std::nullopt;
}

void add_cell(const std::string& cell, TableSummary::Column& column) {
  if (!cell.empty()) ++column.filled;
  const std::optional<PrintedNumber> number = printed_number(cell);
  if (!number) return;
  if (++column.numbers <= 2) (column.numbers == 1 ? column.first : column.second) = number->value;
  if (number->value != 0) ++column.not_zero;
  column.last = number->value;
  column.sum += number->value;
  column.absolute_sum += std::abs(number->value);
  column.squared_steps += number->step * number->step;
  column.lowest = std::min(column.lowest, number->value);
  column.highest = std::max(column.highest, number->value);
}

// A spreadsheet saves its numbers rounded as it shows them, so they need not quite add up.
bool is_sum(const PrintedNumber& number, const TableSummary::Column& column, double divisor = 1) {
  const double rounding = number.step / 2 + std::sqrt(column.squared_steps) / divisor;
  const double size = column.absolute_sum / divisor;
  return std::abs(number.value - column.sum / divisor) <= std::min(rounding, 0.01 * size) + 1e-9 * size;
}

// Whether a value comes next in a count, or on an even grid of times or frequencies.
bool comes_next(double value, const TableSummary::Column& column) {
  if (column.numbers < 2) return false;
  const double step = (column.last - column.first) / static_cast<double>(column.numbers - 1);
  const auto is_step = [step](double rise) { return std::abs(rise - step) < 1e-6 * std::abs(step); };
  return is_step(column.second - column.first) && is_step(value - column.last);
}

void weigh(const PrintedNumber& number, const TableSummary::Column& column, Agreement& agreement) {
  const double count = static_cast<double>(column.numbers);
  const bool beyond = number.value > column.highest || number.value < column.lowest;
  if (comes_next(number.value, column)) {
    ++agreement.continued;
  } else if (is_sum(number, column)) {
    if (column.not_zero < 2) return;
    ++agreement.sums;
    if (beyond) ++agreement.outlying;
    if (column.not_zero < 3 || !(beyond || number.digits >= 4)) return;
    ++agreement.telling;
    const auto is_multiple = [&column](double value) {
      return std::abs(std::remainder(value, column.first)) < 3e-3 * std::abs(value);
    };
    if (is_multiple(number.value) && is_multiple(column.second)) agreement.harmonic = true;
    agreement.digits = std::max(agreement.digits, number.digits);
  } else if (is_sum(number, column, count)) {
    const bool varies = column.numbers >= 3 && column.lowest < column.highest;
    ++(number.digits >= 3 && varies ? agreement.means : agreement.round_means);
  } else {
    const bool extreme =
        number.value == column.lowest || number.value == column.highest || number.value == count;
    ++(extreme ? agreement.extremes : agreement.others);
  }
}

}  // namespace

void TableSummary::add(const TableRecord& row) {
  columns_.resize(std::max(columns_.size(), row.cells.size()));
  for (std::size_t i = 0; i < row.cells.size(); ++i) add_cell(row.cells[i], columns_[i]);
  narrowest_ = rows_++ == 0 ? row.cells.size() : std::min(narrowest_, row.cells.size());
}

Agreement TableSummary::compare(const TableRecord& row) const {
  Agreement agreement;
  for (std::size_t i = 0; i < std::min(columns_.size(), std::max(narrowest_, row.cells.size())); ++i) {
    const Column& column = columns_[i];
    const std::string cell = i < row.cells.size() ? row.cells[i] : "";
    if (const std::optional<PrintedNumber> number = printed_number(cell)) {
      if (column.numbers == 0) continue;
      const std::optional<PrintedNumber> grouped = grouped_number(cell);
      const bool is_grouped = grouped && std::abs(grouped->value) >= 1000 && is_sum(*grouped, column);
      weigh(is_grouped ? *grouped : *number, column, agreement);
    } else {
      if (column.numbers == rows_) agreement.incomplete = true;
      if (cell.empty() && column.filled == rows_) agreement.nameless = true;
      if (!cell.empty()) agreement.named = true;
    }
  }
  return agreement;
}

}  // namespace chladni
