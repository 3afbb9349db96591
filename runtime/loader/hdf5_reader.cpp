#include "hdf5_reader.hpp"

#include <algorithm>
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

bool Hdf5Reader::has(const std::string& path) const {
  return H5Lexists(file_.id(), path.c_str(), H5P_DEFAULT) > 0;
}

bool Hdf5Reader::reaches_outside() const {
  return H5Lvisit(file_.id(), H5_INDEX_NAME, H5_ITER_INC, leads_outside, nullptr) != 0;
}

bool Hdf5Reader::has_attribute(const std::string& path, const char* name) const {
  return H5Aexists_by_name(file_.id(), path.c_str(), name, H5P_DEFAULT) > 0;
}

double Hdf5Reader::number_attribute(const std::string& path, const char* name) const {
  const Hdf5Handle attribute(H5Aopen_by_name(file_.id(), path.c_str(), name, H5P_DEFAULT, H5P_DEFAULT));
  double value = 0;
  if (!is_single(attribute.id()) || H5Aread(attribute.id(), H5T_NATIVE_DOUBLE, &value) < 0) {
    fail("is damaged: " + path + " lacks the number " + name);
  }
  return value;
}

std::string Hdf5Reader::text_attribute(const std::string& path, const char* name) const {
  const Hdf5Handle attribute(H5Aopen_by_name(file_.id(), path.c_str(), name, H5P_DEFAULT, H5P_DEFAULT));
  if (is_single(attribute.id())) {
    const std::optional<std::vector<std::string>> texts =
        read_texts(Hdf5Handle(H5Aget_type(attribute.id())).id(), 1,
                   [&](hid_t type, void* to) { return H5Aread(attribute.id(), type, to); });
    if (texts) return texts->front();
  }
  fail("is damaged: " + path + " lacks the text " + name);
}

Hdf5Reader::Shape Hdf5Reader::shape(const std::string& path, const Shape& expected) const {
  const Hdf5Handle dataset(H5Dopen2(file_.id(), path.c_str(), H5P_DEFAULT));
  if (dataset.id() < 0) fail("is damaged: it lacks " + path);
  const Hdf5Handle space(H5Dget_space(dataset.id()));
  std::vector<hsize_t> extents(expected.size());
  const bool fits = H5Sget_simple_extent_ndims(space.id()) == std::ssize(expected) &&
                    H5Sget_simple_extent_dims(space.id(), extents.data(), nullptr) >= 0 &&
                    std::ranges::equal(extents, expected, [](hsize_t is, std::size_t wanted) {
                      return wanted == kAny || is == wanted;
                    });
  if (!fits) fail("is damaged: " + path + " has the wrong shape");
  return {extents.begin(), extents.end()};
}

std::size_t Hdf5Reader::element_count(const std::string& path, const Shape& expected) const {
  // Room for a file that someone has compressed, but not for a header that claims terabytes.
  constexpr double kBestCompression = 20;
  const double most = kBestCompression * static_cast<double>(std::filesystem::file_size(path_));
  double count = 1;
  for (const std::size_t extent : shape(path, expected)) count *= static_cast<double>(extent);
  if (count > most) fail("is damaged: " + path + " claims more values than the file can hold");
  return static_cast<std::size_t>(count);
}

template <typename Value>
std::vector<Value> Hdf5Reader::numbers(const std::string& path, const Shape& expected) const {
  std::vector<Value> values(element_count(path, expected));
  const Hdf5Handle dataset(H5Dopen2(file_.id(), path.c_str(), H5P_DEFAULT));
  if (!values.empty() && H5Dread(dataset.id(), Hdf5Handle(hdf5_type<Value>()).id(), H5S_ALL, H5S_ALL,
                                 H5P_DEFAULT, values.data()) < 0) {
    if (lacks_filter(dataset.id()))
      fail(path + " is compressed with a filter that this HDF5 lacks; use gzip");
    fail("is damaged: " + path + " cannot be read as numbers");
  }
  return values;
}

template std::vector<double> Hdf5Reader::numbers(const std::string&, const Shape&) const;
template std::vector<float> Hdf5Reader::numbers(const std::string&, const Shape&) const;
template std::vector<int> Hdf5Reader::numbers(const std::string&, const Shape&) const;
template std::vector<std::complex<float>> Hdf5Reader::numbers(const std::string&, const Shape&) const;

std::vector<std::string> Hdf5Reader::texts(const std::string& path, std::size_t count, bool scalar) const {
  const Hdf5Handle dataset(H5Dopen2(file_.id(), path.c_str(), H5P_DEFAULT));
  const std::optional<std::vector<std::string>> texts = read_texts(
      Hdf5Handle(H5Dget_type(dataset.id())).id(), element_count(path, scalar ? Shape{} : Shape{count}),
      [&](hid_t type, void* to) { return H5Dread(dataset.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to); });
  if (!texts) fail("is damaged: " + path + " cannot be read as text");
  return *texts;
}

}  // namespace chladni
