// Which of the figures of a plan is the body.
#pragma once

#include <cstddef>
#include <optional>

#include "readers/plans/figures.hpp"

namespace chladni {

/// How many of a plan's figures are of each kind, in this order. The rest follow by size.
struct Ranking {
  std::size_t candidates = 0;  ///< Each could be the body, and the first is the likeliest.
  std::size_t frames = 0;
  /// A frame that only its proportions tell from a rectangular plate with a large hole.
  std::optional<std::size_t> doubtful_frame{};
};

/// Sorts a plan's figures, which must not be empty. A plate's may gain one without its neck.
Ranking rank_figures(Plan& plan);

}  // namespace chladni
