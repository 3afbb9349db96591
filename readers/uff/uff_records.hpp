// The syntax of a Universal File: numbered datasets, each between two lines of -1.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace chladni {

/// A cursor over one dataset. Every failure throws InputError with the file and the line.
class UffDataset {
 public:
  /// They refer to `bytes`.
  static std::vector<UffDataset> split(std::string_view bytes, const std::string& file);

  [[nodiscard]] int type() const { return type_; }
  [[nodiscard]] bool at_end() const;
  /// "test.uff:14: dataset 58", at the line last read.
  [[nodiscard]] std::string origin() const;
  [[noreturn]] void fail(std::string_view complaint) const;

  /// `what` names it if it is missing.
  std::string_view line(std::string_view what);
  /// At least so many, from as many whole lines as that takes. They may touch, and have D for E.
  std::vector<double> numbers(std::size_t count, std::string_view what);
  /// Columns of a line as a whole number; 0 if they are blank.
  [[nodiscard]] int field(std::string_view record, std::size_t first, std::size_t width) const;
  [[nodiscard]] std::string_view from_column(std::string_view record, std::size_t column) const;
  [[nodiscard]] int whole(double number) const;

  /// Dataset 58b has its values as bytes.
  [[nodiscard]] bool is_binary() const { return is_binary_; }
  [[nodiscard]] std::size_t binary_size() const { return binary_.size(); }
  /// The next of them, of 4 or 8 bytes.
  double binary_number(std::size_t size);

 private:
  void take_binary(const std::vector<double>& header, std::string_view& rest);

  std::string file_;
  std::size_t line_ = 0;
  int type_ = 0;
  std::string_view text_;
  std::string_view binary_;
  bool is_binary_ = false;
  bool big_endian_ = false;
};

}  // namespace chladni
