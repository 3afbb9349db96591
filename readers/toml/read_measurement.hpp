#pragma once

#include <filesystem>

#include "model/measurement.hpp"

namespace chladni {

/// Whether a file is a model of the kind "measured". One that cannot be read is not.
bool is_measured_model(const std::filesystem::path& file);

/// Such a model, a Universal File or a table. Every place that it names is among its points or its listeners.
/// Throws InputError.
Measurement read_measurement(const std::filesystem::path& file);

}  // namespace chladni
