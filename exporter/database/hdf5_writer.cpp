#include "exporter/database/hdf5_writer.hpp"

#include <algorithm>
#include <cerrno>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace chladni {

Hdf5Writer::Hdf5Writer(const std::filesystem::path& file, std::string name, Mode mode)
    : name_(std::move(name)),
      file_(mode == Mode::kAmend ? H5Fopen(file.c_str(), H5F_ACC_RDWR, H5P_DEFAULT)
                                 : H5Fcreate(file.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT)),
      text_type_(H5Tcopy(H5T_C_S1)),
      make_groups_(H5Pcreate(H5P_LINK_CREATE)) {
  check(file_ >= 0);
  H5Tset_size(text_type_.id(), H5T_VARIABLE);
  H5Tset_cset(text_type_.id(), H5T_CSET_UTF8);
  H5Pset_create_intermediate_group(make_groups_.id(), 1);
}

Hdf5Writer::~Hdf5Writer() {
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5Writer::check(bool succeeded) const {
  if (!succeeded)
    throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(), name_ + ": writing failed");
}

void Hdf5Writer::write_raw(const Array& array, hid_t type, const void* values) {
  const Hdf5Handle space(H5Screate_simple(static_cast<int>(array.shape.size()), array.shape.data(), nullptr));
  const Hdf5Handle dataset(
      H5Dcreate2(file_, array.path.c_str(), type, space.id(), make_groups_.id(), H5P_DEFAULT, H5P_DEFAULT));
  check(dataset.id() >= 0);
  if (H5Sget_simple_extent_npoints(space.id()) > 0) {
    check(H5Dwrite(dataset.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 &&
          H5Dflush(dataset.id()) >= 0);
  }
  set(array.path, "units", array.units);
  set(array.path, "description", array.description);
}

void Hdf5Writer::write(const Array& array, const std::string* values) {
  std::vector<const char*> pointers;
  for (const std::string& text : std::span(values, array.shape.empty() ? 1 : array.shape.front()))
    pointers.push_back(text.c_str());
  write_raw(array, text_type_.id(), pointers.data());
}

void Hdf5Writer::set_raw(const std::string& path, const char* name, hid_t type, const void* value) {
  const Hdf5Handle space(H5Screate(H5S_SCALAR));
  const Hdf5Handle object(H5Oopen(file_, path.c_str(), H5P_DEFAULT));
  if (H5Aexists(object.id(), name) > 0) H5Adelete(object.id(), name);
  const Hdf5Handle attribute(H5Acreate2(object.id(), name, type, space.id(), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute.id(), type, value) >= 0);
}

void Hdf5Writer::set(const std::string& path, const char* name, const std::string& value) {
  const char* text = value.c_str();
  set_raw(path, name, text_type_.id(), &text);
}

void Hdf5Writer::set(const std::string& path, const char* name, double value) {
  set_raw(path, name, H5T_NATIVE_DOUBLE, &value);
}
void Hdf5Writer::set(const std::string& path, const char* name, int value) {
  set_raw(path, name, H5T_NATIVE_INT, &value);
}

void Hdf5Writer::link(const std::string& existing, const std::string& path) {
  check(H5Lcreate_hard(file_, existing.c_str(), file_, path.c_str(), make_groups_.id(), H5P_DEFAULT) >= 0);
}

void Hdf5Writer::remove(const std::string& path) { H5Ldelete(file_, path.c_str(), H5P_DEFAULT); }

void Hdf5Writer::reorder_rows(const std::string& path, std::span<const std::size_t> order) {
  const Hdf5Handle dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  if (dataset.id() < 0 || std::ranges::is_sorted(order)) return;
  const Hdf5Handle type(H5Dget_type(dataset.id()));
  const std::size_t size =
      H5Tget_size(type.id()) * H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(dataset.id())).id());
  const std::size_t row = size / order.size();
  std::vector<char> former(size);
  std::vector<char> latter(size);
  check(H5Dread(dataset.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, former.data()) >= 0);
  for (std::size_t i = 0; i < order.size(); ++i)
    std::copy_n(former.data() + order[i] * row, row, latter.data() + i * row);
  check(H5Dwrite(dataset.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, latter.data()) >= 0);
}

void Hdf5Writer::close() { check(H5Fclose(std::exchange(file_, -1)) >= 0); }

}  // namespace chladni
