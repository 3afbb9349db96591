#include "exporter/text_output.hpp"

#include <fmt/format.h>

#include <fstream>
#include <system_error>

#include "exporter/atomic_file.hpp"

namespace chladni {
namespace {

bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20; }

}  // namespace

void write_text_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write) {
  AtomicFile output(file);
  std::ofstream stream(output.draft(), std::ios::binary);
  write(stream);
  stream.close();
  if (!stream)
    throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(),
                            file.string() + ": writing failed");
  output.commit();
}

void write_text_file(const std::filesystem::path& file, std::string_view text) {
  write_text_file(file, [text](std::ostream& out) { out << text; });
}

std::string markup_text(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      safe += fmt::format("&#{};", static_cast<int>(c));
    } else {
      safe += is_control(c) && c != '\n' ? ' ' : c;
    }
  }
  return safe;
}

std::string csv_text(std::string_view text) {
  std::string_view after_number = text;
  const bool is_number = take_number(after_number) && after_number.empty();
  const bool is_formula =
      !is_number && !text.empty() && (is_control(text.front()) || trim(text).find_first_of("=+-@") == 0);
  if (!is_formula && text.find_first_of(",;\"\r\n\t") == std::string_view::npos) return std::string(text);
  std::string cell = is_formula ? "\"'" : "\"";
  for (const char c : text) cell += c == '"' ? "\"\"" : std::string{c};
  return cell + "\"";
}

std::string json_text(std::string_view text) {
  std::string safe = "\"";
  for (const char c : text)
    safe += is_control(c) || c == '"' || c == '\\' ? fmt::format("\\u{:04x}", static_cast<int>(c))
                                                   : std::string{c};
  return safe + "\"";
}

std::string plain_text(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    const bool plain = static_cast<unsigned char>(c) < 127 && !is_control(c) &&
                       std::string_view("\"\\*<>").find(c) == std::string_view::npos;
    safe += plain ? c : '_';
  }
  return safe;
}

}  // namespace chladni
