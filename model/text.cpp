#include "model/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <fstream>
#include <numeric>
#include <system_error>

#include "chladni/error.hpp"

namespace chladni {
namespace {

constexpr std::size_t kLargestFileBytes = std::size_t{64} << 20U;

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  std::string text(3 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

std::optional<std::string> decode(const std::string& bytes) {
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) return to_utf8(bytes, "UTF-16LE");
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0)) return to_utf8(bytes, "UTF-16BE");
  const std::optional<std::string> text = to_utf8(bytes, "UTF-8");
  return text ? text : to_utf8(bytes, "WINDOWS-1252");
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string read_bytes(const std::filesystem::path& file) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) {
    throw InputError(fmt::format("{}: is a folder, not a file", file.string()));
  }
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw InputError(
        fmt::format("{}: cannot be read: {}", file.string(), std::generic_category().message(errno)));
  }
  std::string bytes;
  std::vector<char> chunk(1U << 16U);
  while (stream.read(chunk.data(), std::ssize(chunk)).gcount() > 0) {
    bytes.append(chunk.data(), stream.gcount());
    if (bytes.size() > kLargestFileBytes) {
      throw InputError(fmt::format("{}: is larger than the limit of 64 MB", file.string()));
    }
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& file) {
  const std::optional<std::string> decoded = decode(read_bytes(file));
  if (!decoded || decoded->find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: is not a text file; save it as UTF-8", file.string()));
  }
  std::string_view rest = *decoded;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  std::string text;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r') {
      text += rest[i];
      continue;
    }
    // Returns before a line feed are part of it. Without one, each ends a line.
    const std::size_t end = std::min(rest.find_first_not_of('\r', i), rest.size());
    if (!rest.substr(end).starts_with('\n')) text.append(end - i, '\n');
    i = end - 1;
  }
  return text;
}

std::string utf8_of(char32_t letter) {
  return to_utf8({static_cast<char>(letter & 0xFFU), static_cast<char>((letter >> 8U) & 0xFFU)}, "UTF-16LE")
      .value_or("?");
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" ", "\t", "\n", "\x1A", "\u00A0", "\u202F", "\u200B"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::optional<double> take_number(std::string_view& text) {
  constexpr std::string_view kTypesetMinus = "\u2212";
  std::string_view digits = text;
  const double sign = digits.starts_with(kTypesetMinus) ? -1 : 1;
  if (sign < 0) digits.remove_prefix(kTypesetMinus.size());
  if (digits.starts_with('+')) digits.remove_prefix(1);
  double value = 0;
  const std::from_chars_result end = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (end.ec != std::errc() || !std::isfinite(value)) return std::nullopt;
  text = digits.substr(end.ptr - digits.data());
  return sign * value;
}

std::string suggest(std::string_view unknown, const std::vector<std::string>& known) {
  if (known.empty()) return "there are none";
  const std::string wanted = lower_case(unknown.substr(0, 100));
  const std::string* nearest = nullptr;
  std::size_t least = 2 + wanted.size() / 4;
  for (const std::string& name : known) {
    const std::size_t distance = edit_distance(wanted, lower_case(name));
    if (distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  if (nearest != nullptr) return fmt::format("did you mean \"{}\"?", *nearest);
  return fmt::format("choose from {}", fmt::join(known, ", "));
}

}  // namespace chladni
