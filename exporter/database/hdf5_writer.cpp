#include "exporter/database/hdf5_writer.hpp"

#include <cerrno>
#include <numeric>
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

void Hdf5Writer::write(const Dataset& dataset, std::size_t count, hid_t type, const void* values) {
  std::vector<hsize_t> shape(dataset.shape.begin(), dataset.shape.end());
  if (!shape.empty() && shape.front() == kAny)
    shape.front() = count / std::accumulate(shape.begin() + 1, shape.end(), hsize_t{1}, std::multiplies<>());
  const Hdf5Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  if (std::cmp_not_equal(H5Sget_simple_extent_npoints(space.id()), count))
    throw std::logic_error(dataset.path + " does not have the size that its shape says");
  const Hdf5Handle stored(
      H5Dcreate2(file_, dataset.path.c_str(), type, space.id(), make_groups_.id(), H5P_DEFAULT, H5P_DEFAULT));
  check(stored.id() >= 0);
  check(count == 0 || (H5Dwrite(stored.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 &&
                       H5Dflush(stored.id()) >= 0));
  set(dataset.path, "units", dataset.units.c_str());
  set(dataset.path, "description", dataset.description.c_str());
}

void Hdf5Writer::transfer(const Dataset& dataset, Values values) {
  std::visit(
      [&]<typename Value>(const std::vector<Value>* source) {
        if constexpr (std::is_same_v<Value, std::string>) {
          std::vector<const char*> pointers;
          for (const std::string& text : *source) pointers.push_back(text.c_str());
          write(dataset, pointers.size(), text_type_.id(), pointers.data());
        } else {
          write(dataset, source->size(), Hdf5Handle(hdf5_type<Value>()).id(), source->data());
        }
      },
      values);
}

void Hdf5Writer::set(const std::string& path, const char* name, hid_t type, const void* value) {
  const Hdf5Handle space(H5Screate(H5S_SCALAR));
  const Hdf5Handle object(H5Lexists(file_, path.c_str(), H5P_DEFAULT) > 0
                              ? H5Oopen(file_, path.c_str(), H5P_DEFAULT)
                              : H5Gcreate2(file_, path.c_str(), make_groups_.id(), H5P_DEFAULT, H5P_DEFAULT));
  if (H5Aexists(object.id(), name) > 0) H5Adelete(object.id(), name);
  const Hdf5Handle stored(H5Acreate2(object.id(), name, type, space.id(), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(stored.id(), type, value) >= 0);
}

void Hdf5Writer::attribute(const std::string& path, const char* name, Scalar value, bool /*optional*/) {
  std::visit(
      [&]<typename Value>(const Value* source) {
        if constexpr (std::is_same_v<Value, std::string>) {
          set(path, name, source->c_str());
        } else if constexpr (std::is_same_v<Value, double>) {
          set(path, name, H5T_NATIVE_DOUBLE, source);
        } else {
          const int whole = static_cast<int>(*source);
          set(path, name, H5T_NATIVE_INT, &whole);
        }
      },
      value);
}

void Hdf5Writer::link(const std::string& existing, const std::string& path) {
  remove(path);
  check(H5Lcreate_hard(file_, existing.c_str(), file_, path.c_str(), make_groups_.id(), H5P_DEFAULT) >= 0);
}

void Hdf5Writer::remove(const std::string& path) { H5Ldelete(file_, path.c_str(), H5P_DEFAULT); }

void Hdf5Writer::reorder(const std::string& path, const Order& order) {
  const Hdf5Handle stored(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  if (stored.id() < 0 || std::ranges::is_sorted(order)) return;
  const Hdf5Handle type(H5Dget_type(stored.id()));
  std::vector<char> bytes(H5Tget_size(type.id()) *
                          H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(stored.id())).id()));
  check(bytes.size() % order.size() == 0 &&
        H5Dread(stored.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()) >= 0);
  reorder_rows(order, bytes);
  check(H5Dwrite(stored.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()) >= 0);
}

void Hdf5Writer::close() { check(H5Fclose(std::exchange(file_, -1)) >= 0); }

}  // namespace chladni
