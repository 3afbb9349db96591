#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "model/geometry.hpp"

namespace chladni {

/// A whole word as a number. It may have Fortran's exponent, or a decimal comma.
std::optional<double> mesh_number(std::string_view word);

/// Reads the words of a text, and knows its line for complaints. It refers to the text.
class WordReader {
 public:
  WordReader(std::string_view text, std::filesystem::path file, std::size_t first_line = 1)
      : text_(text), rest_(text), file_(std::move(file)), first_line_(first_line) {}

  /// Empty at the end.
  std::string_view word();
  /// What is left of this line, trimmed.
  std::string_view line();
  /// Bytes as they are.
  std::string_view bytes(std::size_t count);
  double number();
  long whole_number();
  Vec3 position();

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[noreturn]] void fail(std::string_view complaint) const;
  /// Says that a word is not what was expected, or that the file ends.
  [[noreturn]] void fail_on(std::string_view word, std::string_view expected) const;

 private:
  std::string_view text_;
  std::string_view rest_;
  std::filesystem::path file_;
  std::size_t first_line_;
};

/// The start of a word from a file that may be binary, as it can stand in a message.
std::string printable(std::string_view word);

/// Whether squares and cubes of it are safe.
inline bool is_coordinate(double value) { return std::abs(value) < 1e15; }

}  // namespace chladni
