#pragma once

#include <fmt/format.h>

#include "chladni/error.hpp"

namespace chladni {

/// Throws InputError. The message should name the file, the place and the cause.
template <typename... Values>
[[noreturn]] void reject(fmt::format_string<Values...> message, Values&&... values) {
  throw InputError(fmt::format(message, std::forward<Values>(values)...));
}

}  // namespace chladni
