// The syntax of an input file of Abaqus or CalculiX.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace chladni {

struct AbaqusLine {
  std::shared_ptr<const std::filesystem::path> file;
  std::size_t line = 0;
  std::vector<std::string> fields{};  ///< Without empty ones at the end.

  [[noreturn]] void fail(std::string_view complaint) const;
  /// An empty or missing field is 0.
  [[nodiscard]] double number(std::size_t field) const;
  [[nodiscard]] long whole_number(std::size_t field) const;
};

/// A keyword with its parameters and its lines of data.
struct AbaqusCard {
  AbaqusLine head;
  std::string keyword;                              ///< In lower case and without blanks.
  std::map<std::string, std::string> parameters{};  ///< Their names likewise.
  std::vector<AbaqusLine> data{};

  /// Empty if it is not given.
  [[nodiscard]] std::string value(const std::string& parameter) const;
};

/// With those of the files that it includes, which are added to `included`.
std::vector<AbaqusCard> read_abaqus_cards(const std::filesystem::path& file,
                                          std::vector<std::filesystem::path>& included);

}  // namespace chladni
