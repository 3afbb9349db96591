#pragma once

#include <filesystem>

namespace chladni::test {

/// Reads a file as everything that its ending could mean. Whatever it holds, only InputError may come of
/// that, which is swallowed. A file that ends in `.edits` is a list of changes to a sample database, which is
/// then loaded and played.
void read_somehow(const std::filesystem::path& file);

}  // namespace chladni::test
