#pragma once

#include <filesystem>
#include <string>

#include "body/shapes.hpp"
#include "runtime/loader/hdf5_handle.hpp"

namespace chladni {

/// Writes arrays that carry their units and meaning. Groups are made as they are needed.
/// Every failure throws std::runtime_error.
class Hdf5Writer : public Archive {
 public:
  enum class Mode { kCreate, kAmend };

  /// `name` stands for the file in messages.
  Hdf5Writer(const std::filesystem::path& file, std::string name, Mode mode);
  ~Hdf5Writer() override;
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;

  [[nodiscard]] bool reads() const override { return false; }
  void transfer(const Dataset& dataset, Values values) override;
  void attribute(const std::string& path, const char* name, Scalar value, bool optional) override;

  /// Gives an object a second name.
  void link(const std::string& existing, const std::string& path);
  // These two pass over what is not there.
  void remove(const std::string& path);
  void reorder(const std::string& path, const Order& order);
  void close();

 private:
  void write(const Dataset& dataset, std::size_t count, hid_t type, const void* values);
  void set(const std::string& path, const char* name, hid_t type, const void* value);
  void set(const std::string& path, const char* name, const char* text) {
    set(path, name, text_type_.id(), &text);
  }
  void check(bool succeeded) const;

  Hdf5Session session_;
  std::string name_;
  hid_t file_;
  Hdf5Handle text_type_;
  Hdf5Handle make_groups_;
};

}  // namespace chladni
