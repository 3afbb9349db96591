// Whole model files, of drawn bodies and of measured ones.
#pragma once

#include <filesystem>
#include <string>

#include "model/measurement.hpp"
#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// Whether a file is a model of the kind "measured". One that cannot be read is not.
bool is_measured_model(const std::filesystem::path& file);

/// Such a model, a Universal File or a table. Every place that it names is among its points or its listeners.
/// Throws InputError.
Measurement read_measurement(const std::filesystem::path& file);

/// Reads and checks a model file. Throws InputError, naming file, line and cause.
Model read_model(const std::filesystem::path& file);

/// The same for text in memory. `file` names it in messages and anchors the files that it refers to.
Model parse_model(std::string text, const std::filesystem::path& file);

/// The same for a parsed document, without its name and its text.
Model read_model(const Entry& document);

}  // namespace chladni
