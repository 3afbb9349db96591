#pragma once

#include <filesystem>
#include <string>

namespace chladni {

/// The group codes and values of a DXF file, fit for dxflib. That trusts what it reads: it sizes arrays by
/// the file's counts, and stops silently at a bad line. Throws InputError.
std::string checked_pairs(const std::filesystem::path& file);

}  // namespace chladni
