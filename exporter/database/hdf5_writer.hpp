#pragma once

#include <hdf5.h>

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "runtime/loader/hdf5_handle.hpp"

namespace chladni {

/// Writes arrays that carry their units and meaning. Groups are made as they are needed.
/// Every failure throws std::runtime_error.
class Hdf5Writer {
 public:
  struct Array {
    std::string path;
    std::vector<hsize_t> shape;
    std::string units;
    std::string description;
  };

  enum class Mode { kCreate, kAmend };

  /// `name` stands for the file in messages.
  Hdf5Writer(const std::filesystem::path& file, std::string name, Mode mode = Mode::kCreate);
  ~Hdf5Writer();
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;

  /// For double, float, int and complex floats.
  template <typename Value>
  void write(const Array& array, const Value* values) {
    write_raw(array, Hdf5Handle(hdf5_type<Value>()).id(), values);
  }

  void write(const Array& array, const std::string* values);

  void set(const std::string& path, const char* name, const std::string& value);
  void set(const std::string& path, const char* name, double value);
  void set(const std::string& path, const char* name, int value);
  /// Gives an object a second name.
  void link(const std::string& existing, const std::string& path);

  // These two pass over what is not there.
  void remove(const std::string& path);
  /// `order` holds the former place of each row.
  void reorder_rows(const std::string& path, std::span<const std::size_t> order);

  void close();

 private:
  void write_raw(const Array& array, hid_t type, const void* values);
  void set_raw(const std::string& path, const char* name, hid_t type, const void* value);
  void check(bool succeeded) const;

  Hdf5Session session_;
  std::string name_;
  hid_t file_;
  Hdf5Handle text_type_;
  Hdf5Handle make_groups_;
};

}  // namespace chladni
