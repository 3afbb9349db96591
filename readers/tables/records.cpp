#include "readers/tables/records.hpp"

#include <algorithm>
#include <array>

#include "model/text.hpp"

namespace chladni {
namespace {

// A spreadsheet's error values start with the same sign, and must not make their rows vanish.
bool is_comment(std::string_view line) {
  line = trim(line.substr(line.starts_with('"') ? 1 : 0));
  if (line.starts_with("```")) return true;  // The fence around a table that was copied from a page.
  if (!line.starts_with('#')) return false;
  for (const std::string_view error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.starts_with(error)) return false;
  }
  // Nor must a row that is numbered as #1.
  const std::string_view rest = line.substr(1);
  return rest.find_first_of("0123456789") != 0 ||
         rest.find_first_not_of("0123456789") != rest.find_first_of(",;\t\"");
}

// The place of the quote that closes the one at the front. Two together stand for one.
std::size_t closing_quote(std::string_view text) {
  std::size_t at = text.find('"', 1);
  while (at != std::string_view::npos && text.substr(at).starts_with("\"\"")) at = text.find('"', at + 2);
  return at;
}

}  // namespace

std::string RecordReader::take_quoted() {
  const std::size_t end = closing_quote(rest_);
  const std::string_view inside = rest_.substr(1, end - 1);
  bool closed = end != std::string_view::npos;
  if (closed && inside.find('\n') != std::string_view::npos) {
    const std::size_t after = separator_ == ' ' ? end + 1 : rest_.find_first_not_of(' ', end + 1);
    closed = after >= rest_.size() || rest_[after] == separator_ || rest_[after] == '\n';
  }
  rest_.remove_prefix(closed ? end + 1 : 1);
  std::string cell;
  for (std::size_t i = 0; closed && i < inside.size(); i += inside[i] == '"' ? 2 : 1) {
    if (inside[i] == '\n') ++line_;
    const char letter = inside[i] == '\n' ? ' ' : inside[i];
    if (letter != ' ' || !cell.ends_with(' ')) cell += letter;
  }
  return cell;
}

std::string RecordReader::take_cell() {
  rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
  std::string cell = rest_.starts_with('"') ? take_quoted() : "";
  const std::array<char, 2> ends{separator_, '\n'};
  const std::string_view bare = rest_.substr(0, rest_.find_first_of(ends.data(), 0, ends.size()));
  rest_.remove_prefix(bare.size());
  return std::string(trim(cell.append(bare)));
}

std::optional<TableRecord> RecordReader::next() {
  while (!rest_.empty()) {
    const std::string_view start = rest_;
    const std::string_view first_line = start.substr(0, start.find('\n'));
    const bool comment = is_comment(first_line);
    TableRecord record{line_, {}};
    if (comment && !start.starts_with('"')) rest_.remove_prefix(first_line.size());
    for (bool more = true; more;) {
      record.cells.push_back(take_cell());
      more = rest_.starts_with(separator_);
      if (more) rest_.remove_prefix(1);
    }
    source_ = start.substr(0, start.size() - rest_.size());
    if (!rest_.empty()) rest_.remove_prefix(1);
    ++line_;
    while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
    if (!comment && !record.cells.empty()) return record;
  }
  return std::nullopt;
}

}  // namespace chladni
