// Putting an instrument on a body.
#pragma once

#include <filesystem>

#include "body/modal_body.hpp"
#include "model/mounting.hpp"

namespace chladni {

/// Puts an instrument on a body in place of any that it has, unless the mounting is empty. Adds to the body's
/// warnings. Throws InputError if the two cannot be played.
void mount(const Mounting& instrument, ModalBody& body);

/// Reads a database to play, with the instrument of a file or, without one, with its own or the usual one for
/// its kind. It may be left without any.
ModalBody read_playable(const std::filesystem::path& database,
                        const std::optional<std::string>& instrument_file);

}  // namespace chladni
