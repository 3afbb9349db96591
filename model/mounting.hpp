#pragma once

#include <functional>
#include <string>
#include <vector>

#include "chladni/database.hpp"

namespace chladni {

/// What a body offers an instrument. It is known before the body is solved.
struct MountingSite {
  std::string kind;
  std::vector<std::string> ports{};
  bool has_bridge = false;            ///< Whether it has ports for a piano's keys.
  std::vector<std::string> bodies{};  ///< The names of its bodies of revolution.
};

/// An instrument that has been read and checked against a site.
struct Mounting {
  /// Puts it on a bare body of that site, and may throw InputError. Empty for no instrument.
  std::function<void(ModalDatabase&)> mount{};
  /// Set if it needs some port and names none: the place in the model, for the warning if one has to be
  /// chosen.
  std::string wants_a_port{};
};

}  // namespace chladni
