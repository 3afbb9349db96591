#pragma once

#include <cstddef>
#include <filesystem>
#include <limits>
#include <string>
#include <vector>

#include "hdf5_handle.hpp"

namespace chladni {

/// Reads arrays and attributes from an HDF5 file. Whatever is missing or misshapen throws InputError.
class Hdf5Reader {
 public:
  using Shape = std::vector<std::size_t>;
  static constexpr std::size_t kAny = std::numeric_limits<std::size_t>::max();

  explicit Hdf5Reader(const std::filesystem::path& file);

  [[nodiscard]] bool has(const std::string& path) const;
  [[nodiscard]] bool has_attribute(const std::string& path, const char* name) const;
  [[nodiscard]] double number_attribute(const std::string& path, const char* name) const;
  [[nodiscard]] std::string text_attribute(const std::string& path, const char* name) const;

  /// The dataset's shape, which must match `expected` wherever that is not kAny.
  [[nodiscard]] Shape shape(const std::string& path, const Shape& expected) const;
  /// For double, float and int.
  template <typename Value>
  [[nodiscard]] std::vector<Value> numbers(const std::string& path, const Shape& expected) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& path, std::size_t count) const;

  [[noreturn]] void fail(const std::string& complaint) const;

 private:
  [[nodiscard]] hid_t open() const;
  [[nodiscard]] std::size_t element_count(const std::string& path, const Shape& expected) const;

  Hdf5Session session_;
  std::filesystem::path path_;
  Hdf5Handle file_;
};

}  // namespace chladni
