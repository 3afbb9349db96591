#pragma once

#include <string>

#include "chladni/database.hpp"
#include "exporter/database/hdf5_writer.hpp"

namespace chladni {

/// What every database has: the root's attributes, the model's text, `/playback` and the links in `/modes`.
void write_playback(Hdf5Writer& out, const ModalDatabase& playback, const std::string& model_text);

}  // namespace chladni
