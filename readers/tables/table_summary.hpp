// What a spreadsheet could have made of some rows, and whether another row holds that.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "readers/tables/records.hpp"

namespace chladni {

/// How the numbers of one row stand to those of others. Each count is of cells.
struct Agreement {
  int sums = 0;      ///< Of two terms or more.
  int outlying = 0;  ///< Those of them that lie beyond their column's range.
  int telling = 0;   ///< Those that chance is unlikely to have made.
  int digits = 0;    ///< The most that a telling sum has.
  int means = 0;     ///< Of three digits or more.
  int round_means = 0;
  int extremes = 0;   ///< The least, the greatest, or a count.
  int continued = 0;  ///< The next of an even series.
  int others = 0;
  bool harmonic = false;    ///< A telling sum and its second term are whole multiples of its first.
  bool incomplete = false;  ///< It lacks a number where all the others have one.
  bool nameless = false;    ///< It has an empty cell where none of the others has.
  bool named = false;       ///< It holds some text.
};

class TableSummary {
 public:
  void add(const TableRecord& row);
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] Agreement compare(const TableRecord& row) const;

  struct Column {
    std::size_t filled = 0;  ///< With numbers or with text.
    std::size_t numbers = 0;
    std::size_t not_zero = 0;
    double first = 0;
    double second = 0;
    double last = 0;
    double sum = 0;
    double absolute_sum = 0;
    double squared_steps = 0;  ///< Of the last digits.
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
  };

 private:
  std::vector<Column> columns_;
  std::size_t rows_ = 0;
  std::size_t narrowest_ = 0;
};

}  // namespace chladni
