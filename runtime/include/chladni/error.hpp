#pragma once

#include <stdexcept>

namespace chladni {

/// Something the user supplied is wrong. The message names the file, the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace chladni
