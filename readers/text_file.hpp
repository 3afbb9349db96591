#pragma once

#include <filesystem>
#include <string>

namespace chladni {

/// A whole file. Throws InputError if it is missing, unreadable or over 64 MB.
std::string read_bytes(const std::filesystem::path& file);

/// A file as UTF-8 with \n line ends. Reads UTF-8, UTF-16 and, failing those, Windows-1252.
std::string read_text(const std::filesystem::path& file);

/// Bytes in UTF-8 or else Windows-1252, as UTF-8; empty if they are neither.
std::string as_utf8(const std::string& bytes);

/// A letter of Unicode's basic plane as UTF-8, or "?" if it is none.
std::string utf8_of(char32_t letter);

}  // namespace chladni
