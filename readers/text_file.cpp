#include "readers/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <optional>
#include <system_error>
#include <vector>

#include "model/reject.hpp"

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

}  // namespace

std::string read_bytes(const std::filesystem::path& file) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) reject("{}: is a folder, not a file", file.string());
  std::ifstream stream(file, std::ios::binary);
  if (!stream) reject("{}: cannot be read: {}", file.string(), std::generic_category().message(errno));
  std::string bytes;
  std::vector<char> chunk(1U << 16U);
  while (stream.read(chunk.data(), std::ssize(chunk)).gcount() > 0) {
    bytes.append(chunk.data(), stream.gcount());
    if (bytes.size() > kLargestFileBytes) reject("{}: is larger than the limit of 64 MB", file.string());
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& file) {
  const std::optional<std::string> decoded = decode(read_bytes(file));
  if (!decoded || decoded->find('\0') != std::string::npos)
    reject("{}: is not a text file; save it as UTF-8", file.string());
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

std::string as_utf8(const std::string& bytes) {
  return to_utf8(bytes, "UTF-8") ? bytes : to_utf8(bytes, "WINDOWS-1252").value_or("");
}

std::string utf8_of(char32_t letter) {
  return to_utf8({static_cast<char>(letter & 0xFFU), static_cast<char>((letter >> 8U) & 0xFFU)}, "UTF-16LE")
      .value_or("?");
}

}  // namespace chladni
