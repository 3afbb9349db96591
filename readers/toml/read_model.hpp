#pragma once

#include <filesystem>
#include <string>

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// Reads and checks a model file. Throws InputError, naming file, line and cause.
Model read_model(const std::filesystem::path& file);

/// The same for text in memory. `file` names it in messages and anchors the files that it refers to.
Model parse_model(std::string text, const std::filesystem::path& file);

/// The same for a parsed document, without its name and its text.
Model read_model(const Entry& document);

}  // namespace chladni
