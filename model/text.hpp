// Small string operations.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace chladni {

std::vector<std::string_view> split(std::string_view text, char separator);
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
/// With its dot and in lower case, as in ".dxf".
std::string extension_of(const std::filesystem::path& file);

/// Takes a finite number off the front of `text`.
std::optional<double> take_number(std::string_view& text);

/// The end of a message about an unknown name: the nearest known one, or else all of them.
std::string suggest(std::string_view unknown, const std::vector<std::string>& known);

std::string base64(std::span<const std::byte> bytes);
template <typename Values>
std::string base64_of(const Values& values) {
  return base64(std::as_bytes(std::span(values)));
}

}  // namespace chladni
