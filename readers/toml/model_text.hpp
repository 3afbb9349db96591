#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// The steps to a value: keys of tables, and places in lists counted from 1.
using KeyPath = std::vector<std::string>;

/// A model file that can be edited value by value. Its comments and its layout stay as they are.
class ModelText {
 public:
  explicit ModelText(const std::filesystem::path& file);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::filesystem::path& file() const { return file_; }
  /// Throws InputError if it is no sound model.
  [[nodiscard]] Model model() const;

  /// How its drawings are read, and where a shape is at fault. It need not be a sound model.
  [[nodiscard]] std::vector<PlanView> views() const;
  /// Whether any text in it is the name of this file. It need not be a sound model.
  [[nodiscard]] bool mentions(const std::filesystem::path& file) const;

  /// What a dotted key names: `rib.2.height`, or `rib.height` for every rib. A rib or a point may go by its
  /// name. The last step need not exist yet. A built-in material that is in use is first copied into the
  /// text.
  std::vector<KeyPath> resolve(std::string_view key);
  /// Null if there is nothing there. Valid until the next edit.
  [[nodiscard]] const Entry* find(const KeyPath& path) const;
  /// `value` is written in TOML.
  void set(const KeyPath& path, const std::string& value);
  void append(const std::string& tables);
  /// Rewrites the names of the files that it uses, so that they are found from another place.
  void move_to(const std::filesystem::path& file);
  /// Those files.
  [[nodiscard]] std::vector<std::filesystem::path> named_files() const;

 private:
  void replace(std::size_t begin, std::size_t end, const std::string& with);
  [[nodiscard]] std::vector<KeyPath> file_keys() const;

  std::filesystem::path file_;
  std::string text_;
  Entry document_;
};

/// Text as a TOML string.
std::string toml_string(std::string_view text);
/// With all the digits that a fit can mean.
std::string toml_number(double value);

}  // namespace chladni
