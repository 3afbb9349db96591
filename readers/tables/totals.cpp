#include "readers/tables/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "model/text.hpp"
#include "readers/tables/table_summary.hpp"
#include "readers/tables/total_labels.hpp"

namespace chladni {
namespace {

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
  // A lone column lists frequencies, and a bar's may be as 1 : 3 : 6 : 10.
  const bool likely = set_apart || (row.cells.size() > 1 ? others.rows() >= 4 || agreement.digits >= 4
                                                         : agreement.digits >= 4 && !agreement.harmonic);
  if (agreement.sums >= 3 || (agreement.outlying >= 2 && others.rows() >= 4) ||
      (agreement.telling == 1 && likely && !agreement.named))
    return Verdict::kTotal;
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
