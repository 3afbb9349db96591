#include "readers/uff/uff_records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "model/reject.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

std::string_view take_line(std::string_view& rest) {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(rest.size(), line.size() + 1));
  return line.substr(0, line.find_last_not_of("\r ") + 1);
}

// A value of -1 in a field of ten columns is none.
bool is_delimiter(std::string_view line) { return line.size() <= 6 && trim(line) == "-1"; }

bool append_numbers(std::string_view line, std::vector<double>& numbers) {
  std::string text = lower_case(line);
  std::ranges::replace(text, 'd', 'e');
  for (std::string_view rest = trim(text); !rest.empty(); rest = trim(rest)) {
    const std::optional<double> number = take_number(rest);
    if (!number) return false;
    numbers.push_back(*number);
  }
  return true;
}

}  // namespace

std::vector<UffDataset> UffDataset::split(std::string_view bytes, const std::string& file) {
  std::vector<UffDataset> datasets;
  std::size_t line = 0;
  while (!bytes.empty()) {
    ++line;
    if (!is_delimiter(take_line(bytes))) continue;
    std::string_view title;
    do {
      title = take_line(bytes);
      ++line;
    } while (!bytes.empty() && (title.empty() || is_delimiter(title)));
    if (title.empty()) break;
    UffDataset& dataset = datasets.emplace_back();
    dataset.file_ = file;
    dataset.line_ = line;
    const std::optional<double> type = take_number(title = trim(title));
    if (!type) dataset.fail("has no number");
    dataset.type_ = dataset.whole(*type);
    if (title.starts_with('b') || title.starts_with('B')) {
      std::vector<double> header;
      append_numbers(title.substr(1), header);
      dataset.take_binary(header, bytes);
      line += std::ranges::count(dataset.text_, '\n');
    }
    const std::string_view body = bytes;
    for (std::size_t size = 0;; size = body.size() - bytes.size()) {
      if (bytes.empty()) dataset.fail("lacks its closing line of -1; the file is cut short");
      ++line;
      if (!is_delimiter(take_line(bytes))) continue;
      if (!dataset.is_binary_) dataset.text_ = body.substr(0, size);
      break;
    }
  }
  return datasets;
}

// The header holds the byte order, the floating-point format, the lines of text and the bytes that follow.
void UffDataset::take_binary(const std::vector<double>& header, std::string_view& rest) {
  if (header.size() < 4 || header[2] < 0 || header[3] < 0) fail("lacks its byte order and its sizes");
  if (header[1] != 2) fail("lacks IEEE 754 numbers; those of DEC VMS and IBM are not read");
  is_binary_ = true;
  big_endian_ = header[0] == 2;
  const std::string_view start = rest;
  for (int i = 0; i < whole(header[2]) && !rest.empty(); ++i) take_line(rest);
  text_ = start.substr(0, start.size() - rest.size());
  if (header[3] > static_cast<double>(rest.size()))
    fail(fmt::format("lacks {:.0f} of its {:.0f} bytes; the file is cut short",
                     header[3] - static_cast<double>(rest.size()), header[3]));
  const auto closes_at = [&rest](std::size_t size) {
    std::string_view after = rest.substr(std::min(rest.find_first_not_of("\r\n", size), rest.size()));
    return is_delimiter(take_line(after));
  };
  // Some writers count a complex value as one number.
  const std::size_t declared = whole(header[3]);
  binary_ = rest.substr(0, !closes_at(declared) && closes_at(2 * declared) ? 2 * declared : declared);
  rest.remove_prefix(binary_.size());
}

bool UffDataset::at_end() const { return text_.find_first_not_of(" \r\n") == std::string_view::npos; }

std::string UffDataset::origin() const {
  return fmt::format("{}:{}: dataset{}", file_, line_, type_ != 0 ? fmt::format(" {}", type_) : "");
}

void UffDataset::fail(std::string_view complaint) const { reject("{} {}", origin(), complaint); }

std::string_view UffDataset::line(std::string_view what) {
  if (text_.empty()) fail(fmt::format("lacks {}", what));
  ++line_;
  return take_line(text_);
}

std::vector<double> UffDataset::numbers(std::size_t count, std::string_view what) {
  std::vector<double> values;
  while (values.size() < count) {
    if (!append_numbers(line(what), values))
      fail(fmt::format("has something other than finite numbers for {}", what));
  }
  return values;
}

std::string_view UffDataset::from_column(std::string_view record, std::size_t column) const {
  for (; column > 0 && !record.empty(); --column) {
    record.remove_prefix(1);
    // Text has been decoded into UTF-8, where a letter may take several bytes.
    while (!is_binary_ && !record.empty() && (static_cast<unsigned char>(record.front()) & 0xC0U) == 0x80U)
      record.remove_prefix(1);
  }
  return record;
}

int UffDataset::field(std::string_view record, std::size_t first, std::size_t width) const {
  std::vector<double> values;
  if (!append_numbers(from_column(record, first).substr(0, width), values) || values.size() > 1)
    fail(fmt::format("needs one whole number in columns {} to {}", first + 1, first + width));
  return values.empty() ? 0 : whole(values.front());
}

int UffDataset::whole(double number) const {
  if (number != std::round(number) || std::abs(number) > 2e9)
    fail(fmt::format("has {} where a whole number belongs", number));
  return static_cast<int>(number);
}

double UffDataset::binary_number(std::size_t size) {
  if (binary_.size() < size) fail("lacks some of its values");
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < size; ++i)
    bits = bits << 8U | static_cast<unsigned char>(binary_[big_endian_ ? i : size - 1 - i]);
  binary_.remove_prefix(size);
  const double value =
      size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
  if (!std::isfinite(value)) fail("holds a value that is not finite");
  return value;
}

}  // namespace chladni
