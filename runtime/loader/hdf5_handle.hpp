#pragma once

#include <hdf5.h>

#include <complex>
#include <cstdint>
#include <mutex>
#include <type_traits>

namespace chladni {

/// A new copy of the type, which the caller owns. Complex numbers are as h5py stores them.
template <typename Value>
hid_t hdf5_type() {
  if constexpr (std::is_same_v<Value, std::complex<float>>) {
    const hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(Value));
    H5Tinsert(type, "r", 0, H5T_NATIVE_FLOAT);
    H5Tinsert(type, "i", sizeof(float), H5T_NATIVE_FLOAT);
    return type;
  } else if constexpr (std::is_same_v<Value, std::int16_t>) {
    return H5Tcopy(H5T_NATIVE_INT16);
  } else {
    static_assert(std::is_same_v<Value, double> || std::is_same_v<Value, float> ||
                  std::is_same_v<Value, int>);
    return H5Tcopy(std::is_same_v<Value, double>  ? H5T_NATIVE_DOUBLE
                   : std::is_same_v<Value, float> ? H5T_NATIVE_FLOAT
                                                  : H5T_NATIVE_INT);
  }
}

/// Owns an HDF5 identifier of any type. Negative if the call that made it failed.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id) : id_(id) {}
  ~Hdf5Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;

  [[nodiscard]] hid_t id() const { return id_; }

 private:
  hid_t id_;
};

/// While it lives, this thread has HDF5 to itself and HDF5 prints no errors. The host's handler is put back
/// after.
class Hdf5Session {
 public:
  Hdf5Session() : lock_(mutex()) {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &handler_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  ~Hdf5Session() { H5Eset_auto2(H5E_DEFAULT, handler_, handler_data_); }
  Hdf5Session(const Hdf5Session&) = delete;
  Hdf5Session& operator=(const Hdf5Session&) = delete;

 private:
  static std::recursive_mutex& mutex() {
    static std::recursive_mutex shared;
    return shared;
  }

  std::lock_guard<std::recursive_mutex> lock_;
  H5E_auto2_t handler_ = nullptr;
  void* handler_data_ = nullptr;
};

}  // namespace chladni
