// Reading files, and the small string operations that every reader shares.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace chladni {

/// A whole file. Throws InputError if it is missing, unreadable or over 64 MB.
std::string read_bytes(const std::filesystem::path& file);

/// A file as UTF-8 with \n line ends. Reads UTF-8, UTF-16 and, failing those, Windows-1252.
std::string read_text(const std::filesystem::path& file);

/// A letter of Unicode's basic plane as UTF-8, or "?" if it is none.
std::string utf8_of(char32_t letter);

std::vector<std::string_view> split(std::string_view text, char separator);
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// Takes a finite number off the front of `text`.
std::optional<double> take_number(std::string_view& text);

/// The end of a message about an unknown name: the nearest known one, or else all of them.
std::string suggest(std::string_view unknown, const std::vector<std::string>& known);

}  // namespace chladni
