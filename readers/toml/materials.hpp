#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// The text of data/materials.toml.
std::string_view material_library_text();

/// "Sitka Spruce" and "sitka_spruce" are both "sitka-spruce".
std::string plain_name(std::string_view material);

/// The materials that a model can name: its own, and the built-in ones.
class Materials {
 public:
  /// Reads and checks every `[materials.NAME]` of the document.
  explicit Materials(const Entry& document);

  /// The material that the entry's text names.
  [[nodiscard]] const Material& named(const Entry& name) const;
  [[nodiscard]] std::vector<std::string> names() const;

 private:
  void add(const Entry& document);
  [[nodiscard]] Material read_laminate(const Entry& table) const;

  std::map<std::string, Material> known_;
};

}  // namespace chladni
