#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace chladni {

/// Told of each stage of long work, and of how many of its steps are done. Calls never overlap. What it
/// throws cancels the work, and reaches the caller.
using Progress = std::function<void(std::string_view stage, std::size_t done, std::size_t total)>;

}  // namespace chladni
