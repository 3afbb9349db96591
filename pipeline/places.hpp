#pragma once

#include <cstddef>
#include <string>

#include "chladni/database.hpp"

namespace chladni {

/// The port of this name. Otherwise throws InputError that lists the points and, with `or_listener`, the
/// listeners.
std::size_t require_port(const ModalDatabase& database, const std::string& file, const std::string& name,
                         bool or_listener = false);

/// The MIDI key of an option's value. Throws InputError.
int require_note(const std::string& option, const std::string& name);

}  // namespace chladni
