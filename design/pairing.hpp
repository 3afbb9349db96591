#pragma once

#include <cstddef>
#include <vector>

#include "exporter/read_modes.hpp"

namespace chladni {

struct ModePair {
  std::size_t a = 0;
  std::size_t b = 0;
  double mac = 0;  ///< The modal assurance criterion: 1 for the same shape, 0 for unrelated ones.
};

/// Pairs the modes of two bodies of one kind by their shapes, the most alike first, and returns them in the
/// order of `a`. One body is stretched onto the other's bounding box. Throws InputError if the shapes cannot
/// be compared.
std::vector<ModePair> pair_modes(const Contents& a, const Contents& b);

}  // namespace chladni
