// The text of a table, cut into rows and cells.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace chladni {

/// One line of a table, or several if a quoted cell holds line breaks.
struct TableRecord {
  std::size_t line = 1;            ///< The one that it starts on.
  std::vector<std::string> cells;  ///< Trimmed, with blanks for line breaks, and no empty ones at the end.
};

/// Follows RFC 4180, and is lenient where that is broken: a quote inside a bare cell is a letter, and one
/// that is not properly closed does not reach beyond its line. Passes over comments and empty rows.
class RecordReader {
 public:
  RecordReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  std::optional<TableRecord> next();
  /// The text that the last record was made of.
  [[nodiscard]] std::string_view source() const { return source_; }

 private:
  std::string take_quoted();
  std::string take_cell();

  std::string_view rest_;
  std::string_view source_;
  char separator_;
  std::size_t line_ = 1;
};

}  // namespace chladni
