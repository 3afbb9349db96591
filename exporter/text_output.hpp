// Writing text files, in which users' words stay words.
#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>
#include <string_view>

#include "model/text.hpp"

namespace chladni {

/// Whole or not at all.
void write_text_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write);
void write_text_file(const std::filesystem::path& file, std::string_view text);

/// For HTML and XML, between tags or between quotes.
std::string markup_text(std::string_view text);
/// A cell that no spreadsheet takes for a formula.
std::string csv_text(std::string_view text);
/// With its quotes.
std::string json_text(std::string_view text);
/// Printable ASCII without quotes, backslashes or the marks of a comment, for a line of code or a fixed
/// record.
std::string plain_text(std::string_view text);

}  // namespace chladni
