#include "readers/tables/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/tables/total_labels.hpp"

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

// What a spreadsheet could have made of one column.
struct ColumnSummary {
  std::vector<double> values;
  std::size_t filled = 0;  // With numbers or with text.
  std::size_t not_zero = 0;
  double sum = 0;
  double absolute_sum = 0;
  double squared_steps = 0;
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;

  void add(const std::string& cell) {
    if (!cell.empty()) ++filled;
    const std::optional<PrintedNumber> number = printed_number(cell);
    if (!number) return;
    values.push_back(number->value);
    if (number->value != 0) ++not_zero;
    sum += number->value;
    absolute_sum += std::abs(number->value);
    squared_steps += number->step * number->step;
    lowest = std::min(lowest, number->value);
    highest = std::max(highest, number->value);
  }

  // A spreadsheet saves its numbers rounded as it shows them, so they need not quite add up.
  [[nodiscard]] bool is_sum_over(double divisor, const PrintedNumber& number) const {
    const double rounding = number.step / 2 + std::sqrt(squared_steps) / divisor;
    const double size = absolute_sum / divisor;
    return std::abs(number.value - sum / divisor) <= std::min(rounding, 0.01 * size) + 1e-9 * size;
  }
  [[nodiscard]] bool is_mean(const PrintedNumber& number) const {
    return is_sum_over(static_cast<double>(values.size()), number);
  }
  // Whether the number comes next in a count, or on an even grid of times or frequencies.
  [[nodiscard]] bool leads_to(double value) const {
    if (values.size() < 2) return false;
    const double step = (values.back() - values.front()) / static_cast<double>(values.size() - 1);
    return std::abs(value - values.back() - step) < 1e-6 * std::abs(step);
  }
};

// How the numbers of one row stand to those of others.
struct Agreement {
  int telling = 0;  // Sums that chance is unlikely to have made.
  int sums = 0;     // All that have two terms or more.
  int means = 0;    // Of three digits or more.
  int round_means = 0;
  int extremes = 0;   // The least, the greatest, or a count.
  int continued = 0;  // The next of an even series.
  int others = 0;
  int digits = 0;           // The most that a telling sum has.
  bool incomplete = false;  // It lacks a number where all the others have one.
  bool nameless = false;    // It lacks a text where all the others have one.
  bool named = false;

  void add(const PrintedNumber& number, const ColumnSummary& column) {
    const bool beyond = number.value > column.highest || number.value < column.lowest;
    if (column.leads_to(number.value)) {
      ++continued;
    } else if (column.is_sum_over(1, number)) {
      if (column.not_zero >= 2) ++sums;
      if (column.not_zero < 3 || !(beyond || number.digits >= 4)) return;
      ++telling;
      digits = std::max(digits, number.digits);
    } else if (column.is_mean(number)) {
      const bool varies = column.values.size() >= 3 && column.lowest < column.highest;
      ++(number.digits >= 3 && varies ? means : round_means);
    } else {
      const bool extreme = number.value == column.lowest || number.value == column.highest ||
                           number.value == static_cast<double>(column.values.size());
      ++(extreme ? extremes : others);
    }
  }
};

class TableSummary {
 public:
  void add(const TableRecord& row) {
    columns_.resize(std::max(columns_.size(), row.cells.size()));
    for (std::size_t i = 0; i < row.cells.size(); ++i) columns_[i].add(row.cells[i]);
    narrowest_ = rows_++ == 0 ? row.cells.size() : std::min(narrowest_, row.cells.size());
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }

  [[nodiscard]] Agreement compare(const TableRecord& row) const {
    Agreement agreement;
    for (std::size_t i = 0; i < std::min(columns_.size(), std::max(narrowest_, row.cells.size())); ++i) {
      const ColumnSummary& column = columns_[i];
      const std::string cell = i < row.cells.size() ? row.cells[i] : "";
      if (const std::optional<PrintedNumber> number = printed_number(cell)) {
        if (column.values.empty()) continue;
        const std::optional<PrintedNumber> grouped = grouped_number(cell);
        const bool is_grouped =
            grouped && std::abs(grouped->value) >= 1000 && column.is_sum_over(1, *grouped);
        agreement.add(is_grouped ? *grouped : *number, column);
      } else {
        if (column.values.size() == rows_) agreement.incomplete = true;
        if (cell.empty() && column.filled == rows_) agreement.nameless = true;
        if (!cell.empty()) agreement.named = true;
      }
    }
    return agreement;
  }

 private:
  std::vector<ColumnSummary> columns_;
  std::size_t rows_ = 0;
  std::size_t narrowest_ = 0;
};

struct RowLabel {
  TotalLabel kind = TotalLabel::kNone;
  bool leads = false;  // Whether it is the first thing in its row. Further on, it may be a remark.
  std::string_view text;
};

RowLabel label_of(const TableRecord& row) {
  bool leads = true;
  for (const std::string& cell : row.cells) {
    if (cell.empty()) continue;
    std::string_view rest = cell;
    const TotalLabel kind = take_number(rest) ? TotalLabel::kNone : total_label(cell);
    if (kind != TotalLabel::kNone) return {kind, leads, cell};
    // Where blanks separate the cells, "grand total" takes two.
    leads = leads && is_label_filler(cell);
  }
  return {};
}

// A label that neighbouring rows share is a name, such as that of an averaged response.
std::vector<RowLabel> labels_of(const std::vector<TableRecord>& rows) {
  std::vector<RowLabel> labels;
  labels.reserve(rows.size());
  for (const TableRecord& row : rows) labels.push_back(label_of(row));
  for (std::size_t i = 1; i < labels.size(); ++i) {
    if (labels[i].text == labels[i - 1].text) labels[i].kind = labels[i - 1].kind = TotalLabel::kNone;
  }
  return labels;
}

bool bears_out(const RowLabel& label, const Agreement& agreement) {
  if (label.leads && agreement.incomplete) return true;
  if (agreement.others + agreement.continued > 0) return false;
  return agreement.sums + agreement.means > 0 || agreement.incomplete;
}

std::vector<bool> find_labelled(const std::vector<TableRecord>& rows) {
  const std::vector<RowLabel> labels = labels_of(rows);
  std::vector<bool> totals(rows.size());
  if (std::ranges::count(labels, TotalLabel::kNone, &RowLabel::kind) == std::ssize(labels)) return totals;
  TableSummary whole;
  std::size_t foot = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (labels[i].kind != TotalLabel::kNone) continue;
    whole.add(rows[i]);
    foot = i + 1;
  }
  TableSummary group;  // The rows that a subtotal would cover.
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const RowLabel& label = labels[i];
    const bool after_total = i > 0 && totals[i - 1];
    if (label.kind != TotalLabel::kNone) {
      const Agreement agreement = whole.compare(rows[i]);
      const bool in_foot = label.leads && i >= foot && whole.rows() >= 2;
      totals[i] = (label.leads && label.kind == TotalLabel::kCertain) || bears_out(label, agreement) ||
                  bears_out(label, group.compare(rows[i])) ||
                  (in_foot && (after_total || agreement.others + agreement.continued == 0));
    }
    if (totals[i]) continue;
    if (after_total) group = {};
    group.add(rows[i]);
  }
  return totals;
}

enum class Verdict { kData, kDoubtful, kTotal };

// Small round numbers add up by chance, as the corners of a square and the harmonics of a string do.
Verdict judge_unlabelled(const TableRecord& row, const TableSummary& others, bool set_apart) {
  const Agreement agreement = others.compare(row);
  if (agreement.others > 0) return Verdict::kData;
  if (agreement.telling >= 2) return Verdict::kTotal;
  if (agreement.continued > 0) return Verdict::kData;
  const bool odd = agreement.incomplete || agreement.nameless;
  if (odd && !agreement.named && agreement.extremes == 0 && agreement.sums + agreement.means > 0)
    return Verdict::kTotal;
  if (agreement.sums == 0 || agreement.extremes + agreement.means + agreement.round_means > 0)
    return Verdict::kData;
  const bool likely = set_apart || others.rows() >= 4 || agreement.digits >= 4;
  if (agreement.sums >= 3 || (agreement.telling == 1 && likely && !agreement.named)) return Verdict::kTotal;
  return Verdict::kDoubtful;
}

// Without a label, totals are looked for in the last rows, and in the first.
void find_unlabelled(const std::vector<TableRecord>& rows, std::vector<Verdict>& verdicts) {
  constexpr std::size_t kFootRows = 3;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (verdicts[i] == Verdict::kData) places.push_back(i);
  }
  if (places.size() < 3) return;
  TableSummary above;
  for (std::size_t n = 0; n < places.size(); ++n) {
    const std::size_t i = places[n];
    // An outline may end where it began.
    if (n >= 2 && n + kFootRows >= places.size() && rows[i].cells != rows[places[0]].cells) {
      const Verdict verdict = judge_unlabelled(rows[i], above, rows[i].line > rows[i - 1].line + 1);
      if (n + 1 == places.size() || (verdict == Verdict::kTotal && above.compare(rows[i]).telling >= 2))
        verdicts[i] = verdict;
    }
    if (verdicts[i] != Verdict::kTotal) above.add(rows[i]);
  }
  TableSummary below;
  for (const std::size_t i : std::span(places).subspan(1)) {
    if (verdicts[i] != Verdict::kTotal) below.add(rows[i]);
  }
  const Agreement first = below.compare(rows[places[0]]);
  if (first.others == 0 && first.telling >= (first.nameless ? 1 : 2)) verdicts[places[0]] = Verdict::kTotal;
}

}  // namespace

void remove_totals(std::vector<TableRecord>& rows, const std::string& file,
                   std::vector<std::string>& warnings) {
  const std::vector<bool> labelled = find_labelled(rows);
  std::vector<Verdict> verdicts;
  verdicts.reserve(rows.size());
  for (const bool total : labelled) verdicts.push_back(total ? Verdict::kTotal : Verdict::kData);
  find_unlabelled(rows, verdicts);
  std::vector<TableRecord> kept;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (labelled[i]) {
      warnings.push_back(fmt::format("{}:{}: the row \"{}\" is left out, as a total or summary of the others",
                                     file, rows[i].line, label_of(rows[i]).text));
    } else if (verdicts[i] == Verdict::kTotal) {
      warnings.push_back(fmt::format(
          "{}:{}: the row is left out, as it holds the totals or averages of the others; if it is data, "
          "move it among them",
          file, rows[i].line));
    } else if (verdicts[i] == Verdict::kDoubtful) {
      warnings.push_back(fmt::format(
          "{}:{}: the row is the sum of those above, and is read as data; if it is a total, delete it", file,
          rows[i].line));
    }
    if (verdicts[i] != Verdict::kTotal) kept.push_back(std::move(rows[i]));
  }
  rows = std::move(kept);
}

}  // namespace chladni
