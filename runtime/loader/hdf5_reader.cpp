#include "hdf5_reader.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <optional>

#include "chladni/error.hpp"

namespace chladni {
namespace {

// Reads strings of fixed or variable length, as h5py may write either. `read` takes a type and a buffer.
std::optional<std::vector<std::string>> read_texts(hid_t stored_type, std::size_t count,
                                                   const std::function<herr_t(hid_t, void*)>& read) {
  constexpr std::size_t kMostBytes = std::size_t{1} << 28U;
  if (H5Tget_class(stored_type) != H5T_STRING) return std::nullopt;
  const Hdf5Handle type(H5Tget_native_type(stored_type, H5T_DIR_DEFAULT));
  std::vector<std::string> texts;
  if (count == 0) return texts;
  if (H5Tis_variable_str(stored_type) > 0) {
    std::vector<char*> pointers(count);
    if (read(type.id(), pointers.data()) < 0) return std::nullopt;
    for (char* pointer : pointers) {
      texts.emplace_back(pointer == nullptr ? "" : pointer);
      H5free_memory(pointer);
    }
    return texts;
  }
  const std::size_t width = H5Tget_size(type.id());
  if (width > kMostBytes / count) return std::nullopt;
  std::string bytes(count * width, '\0');
  if (read(type.id(), bytes.data()) < 0) return std::nullopt;
  for (std::size_t i = 0; i < count; ++i) {
    const std::string padded = bytes.substr(i * width, width);
    texts.push_back(padded.substr(0, padded.find('\0')));
    if (H5Tget_strpad(stored_type) == H5T_STR_SPACEPAD)
      texts.back().erase(texts.back().find_last_not_of(' ') + 1);
  }
  return texts;
}

bool is_single(hid_t attribute) {
  return H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(attribute)).id()) == 1;
}

herr_t leads_outside(hid_t group, const char* name, const H5L_info_t* link, void* /*data*/) {
  if (link->type != H5L_TYPE_HARD) return link->type == H5L_TYPE_SOFT ? 0 : 1;
  const Hdf5Handle dataset(H5Dopen2(group, name, H5P_DEFAULT));
  if (dataset.id() < 0) return 0;
  const Hdf5Handle storage(H5Dget_create_plist(dataset.id()));
  return H5Pget_external_count(storage.id()) > 0 || H5Pget_layout(storage.id()) == H5D_VIRTUAL ? 1 : 0;
}

bool lacks_filter(hid_t dataset) {
  return H5Pall_filters_avail(Hdf5Handle(H5Dget_create_plist(dataset)).id()) == 0;
}

}  // namespace

Hdf5Reader::Hdf5Reader(const std::filesystem::path& file) : path_(file), file_(open()) {}

hid_t Hdf5Reader::open() const {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path_, error))
    fail(error ? "cannot be read: " + error.message() : "is not a file");
  if (!std::ifstream(path_)) fail("cannot be read: permission denied");
  if (H5Fis_hdf5(path_.c_str()) <= 0) fail("is not a modal database; make one with \"chladni solve\"");
  const hid_t id = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  if (id < 0) fail("is truncated or damaged, or another program has it open for writing");
  return id;
}

void Hdf5Reader::fail(const std::string& complaint) const {
  throw InputError(path_.string() + ": " + complaint);
}

void Hdf5Reader::require(bool holds, const std::string& complaint) const {
  if (!holds) fail("is damaged: " + complaint);
}

bool Hdf5Reader::has(const std::string& path, bool /*held*/) const {
  return H5Lexists(file_.id(), path.c_str(), H5P_DEFAULT) > 0;
}

bool Hdf5Reader::reaches_outside() const {
  return H5Lvisit(file_.id(), H5_INDEX_NAME, H5_ITER_INC, leads_outside, nullptr) != 0;
}

void Hdf5Reader::attribute(const std::string& path, const char* name, Scalar value, bool optional) {
  const Hdf5Handle stored(H5Aopen_by_name(file_.id(), path.c_str(), name, H5P_DEFAULT, H5P_DEFAULT));
  if (optional && stored.id() < 0) return;
  const auto read = [&stored](hid_t type, void* to) { return H5Aread(stored.id(), type, to); };
  std::visit(
      [&]<typename Value>(Value* target) {
        if constexpr (std::is_same_v<Value, std::string>) {
          const std::optional<std::vector<std::string>> texts =
              is_single(stored.id()) ? read_texts(Hdf5Handle(H5Aget_type(stored.id())).id(), 1, read)
                                     : std::nullopt;
          require(texts.has_value(), path + " lacks the text " + name);
          *target = texts->front();
        } else {
          double number = 0;
          require(is_single(stored.id()) && read(H5T_NATIVE_DOUBLE, &number) >= 0,
                  path + " lacks the number " + name);
          require(std::is_same_v<Value, double> || (number >= 0 && number <= std::numeric_limits<int>::max()),
                  path + " has an impossible " + name);
          *target = static_cast<Value>(number);
        }
      },
      value);
}

std::vector<hsize_t> Hdf5Reader::shape(const std::string& path) const {
  const Hdf5Handle dataset(H5Dopen2(file_.id(), path.c_str(), H5P_DEFAULT));
  require(dataset.id() >= 0, "it lacks " + path);
  const Hdf5Handle space(H5Dget_space(dataset.id()));
  std::vector<hsize_t> extents(std::max(0, H5Sget_simple_extent_ndims(space.id())));
  require(H5Sget_simple_extent_type(space.id()) != H5S_NULL &&
              H5Sget_simple_extent_dims(space.id(), extents.data(), nullptr) >= 0,
          path + " has the wrong shape");
  return extents;
}

void Hdf5Reader::extent(const std::string& path, std::size_t axis, std::size_t& size) const {
  const std::vector<hsize_t> extents = shape(path);
  require(axis < extents.size() && extents[axis] != kAny, path + " has the wrong shape");
  size = extents[axis];
}

std::size_t Hdf5Reader::count_values(const Dataset& expected) const {
  const std::vector<hsize_t> extents = shape(expected.path);
  require(std::ranges::equal(extents, expected.shape,
                             [](hsize_t is, std::size_t wanted) { return wanted == kAny || is == wanted; }),
          expected.path + " has the wrong shape");
  // Room for a file that someone has compressed, but not for a header that claims terabytes.
  constexpr double kBestCompression = 20;
  double count = 1;
  for (const hsize_t extent : extents) count *= static_cast<double>(extent);
  require(count <= kBestCompression * static_cast<double>(std::filesystem::file_size(path_)),
          expected.path + " claims more values than the file can hold");
  return static_cast<std::size_t>(count);
}

void Hdf5Reader::transfer(const Dataset& dataset, Values values) {
  const std::size_t count = count_values(dataset);
  const Hdf5Handle stored(H5Dopen2(file_.id(), dataset.path.c_str(), H5P_DEFAULT));
  const auto read = [&](hid_t type, void* to) {
    const herr_t status = count > 0 ? H5Dread(stored.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to) : 0;
    if (status < 0 && lacks_filter(stored.id()))
      fail(dataset.path + " is compressed with a filter that this HDF5 lacks; use gzip");
    return status;
  };
  std::visit(
      [&]<typename Value>(std::vector<Value>* target) {
        if constexpr (std::is_same_v<Value, std::string>) {
          std::optional<std::vector<std::string>> texts =
              read_texts(Hdf5Handle(H5Dget_type(stored.id())).id(), count, read);
          require(texts.has_value(), dataset.path + " cannot be read as text");
          *target = std::move(*texts);
        } else {
          target->resize(count);
          require(read(Hdf5Handle(hdf5_type<Value>()).id(), target->data()) >= 0,
                  dataset.path + " cannot be read as numbers");
          require(
              std::ranges::all_of(*target, [](Value value) { return std::isfinite(std::abs(1.0F * value)); }),
              dataset.path + " holds a value that is not finite");
        }
      },
      values);
}

}  // namespace chladni
