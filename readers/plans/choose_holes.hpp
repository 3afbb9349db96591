// Which of the figures in a body are holes in it.
#pragma once

#include <cstddef>
#include <map>
#include <string_view>
#include <vector>

#include "readers/plans/figures.hpp"

namespace chladni {

enum class HoleRule {
  kLikely,  ///< Only what looks like a hole.
  kWanted   ///< All but what is plainly something else; and that too, if it would leave none.
};

struct InnerFigures {
  std::vector<std::size_t> holes;
  std::map<std::size_t, std::string_view> others;  ///< With what each was taken for, such as "brace".
};

/// `is_cluttered` tells that the drawing has frames or other views, and so probably parts too.
InnerFigures choose_holes(const Plan& plan, std::size_t body, HoleRule rule, bool is_cluttered);

/// The holes of a drawing that shows nothing else.
std::vector<std::size_t> all_holes(const Plan& plan);

/// Whether a figure lies in another without touching it.
bool lies_clear_in(const Figure& inner, const Figure& outer);

}  // namespace chladni
