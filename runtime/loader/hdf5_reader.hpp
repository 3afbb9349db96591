#pragma once

#include <cstddef>
#include <filesystem>
#include <limits>
#include <string>
#include <vector>

#include "hdf5_handle.hpp"

namespace chladni {

/// In an expected shape, an extent that may be anything.
inline constexpr std::size_t kAny = std::numeric_limits<std::size_t>::max();

/// Reads arrays and attributes from an HDF5 file. Whatever is missing or misshapen throws InputError.
class Hdf5Reader {
 public:
  using Shape = std::vector<std::size_t>;

  explicit Hdf5Reader(const std::filesystem::path& file);

  [[nodiscard]] bool has(const std::string& path) const;
  /// Whether anything in it is kept in another file.
  [[nodiscard]] bool reaches_outside() const;
  [[nodiscard]] bool has_attribute(const std::string& path, const char* name) const;
  [[nodiscard]] double number_attribute(const std::string& path, const char* name) const;
  [[nodiscard]] std::string text_attribute(const std::string& path, const char* name) const;

  /// The dataset's shape, which must match `expected` wherever that is not kAny.
  [[nodiscard]] Shape shape(const std::string& path, const Shape& expected) const;
  /// For double, float, int and complex floats.
  template <typename Value>
  [[nodiscard]] std::vector<Value> numbers(const std::string& path, const Shape& expected) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& path, std::size_t count,
                                               bool scalar = false) const;

  /// A dataset that is one string.
  [[nodiscard]] std::string text(const std::string& path) const { return texts(path, kAny, true).front(); }

  /// Fills one field of every item from a dataset. An empty list takes the dataset's length.
  template <typename Item, typename Value>
  void read_column(const std::string& path, Value Item::*field, std::vector<Item>& items) const {
    std::vector<Value> values;
    if constexpr (std::is_same_v<Value, std::string>) {
      values = texts(path, items.empty() ? kAny : items.size());
    } else {
      values = numbers<Value>(path, {items.empty() ? kAny : items.size()});
    }
    items.resize(values.size());
    for (std::size_t i = 0; i < items.size(); ++i) items[i].*field = values[i];
  }
  /// The same for each of a group's columns in schema.hpp.
  template <typename Columns, typename Item>
  void read_columns(const std::string& group, const Columns& columns, std::vector<Item>& items) const {
    for (const auto& [name, units, field] : columns) read_column(group + "/" + name, field, items);
  }

  [[noreturn]] void fail(const std::string& complaint) const;

 private:
  [[nodiscard]] hid_t open() const;
  [[nodiscard]] std::size_t element_count(const std::string& path, const Shape& expected) const;

  Hdf5Session session_;
  std::filesystem::path path_;
  Hdf5Handle file_;
};

}  // namespace chladni
