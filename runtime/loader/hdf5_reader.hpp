#pragma once

#include <filesystem>

#include "archive.hpp"
#include "hdf5_handle.hpp"

namespace chladni {

/// Fills values from an HDF5 file. Whatever is missing, misshapen or not finite throws InputError.
class Hdf5Reader : public Archive {
 public:
  explicit Hdf5Reader(const std::filesystem::path& file);

  [[nodiscard]] bool reads() const override { return true; }
  [[nodiscard]] bool has(const std::string& path, bool held) const override;
  void extent(const std::string& path, std::size_t axis, std::size_t& size) const override;
  void require(bool holds, const std::string& complaint) const override;
  void transfer(const Dataset& dataset, Values values) override;
  void attribute(const std::string& path, const char* name, Scalar value, bool optional) override;

  /// Whether anything in it is kept in another file.
  [[nodiscard]] bool reaches_outside() const;
  [[noreturn]] void fail(const std::string& complaint) const;

 private:
  [[nodiscard]] hid_t open() const;
  [[nodiscard]] std::vector<hsize_t> shape(const std::string& path) const;
  /// The number of values in a dataset, which must have the expected shape.
  [[nodiscard]] std::size_t count_values(const Dataset& expected) const;

  Hdf5Session session_;
  std::filesystem::path path_;
  Hdf5Handle file_;
};

}  // namespace chladni
