#pragma once

#include "chladni/database.hpp"

namespace chladni {

inline constexpr const char* kStatisticalLabel = "statistical";

/// Statistical modes from the last computed one up to `top_hz`, labelled as such. They continue the
/// highest computed modes: the same mean mobility, correlation between ports, loss factor and pressure for a
/// given velocity. The draw is seeded, and a higher `top_hz` only adds to it.
///
/// Where real modes overlap many times over, fewer and stronger ones stand for them, two to a bandwidth.
ModeSet continue_modes(const ModalDatabase& database, double top_hz);

}  // namespace chladni
