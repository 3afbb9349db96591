#pragma once

#include <cstddef>
#include <vector>

#include "body/modal_body.hpp"

namespace chladni {

/// Pairs the modes of two bodies of one kind by their shapes, the most alike first, and returns them in the
/// order of `a`. One body is stretched onto the other's bounding box. Throws InputError if the shapes cannot
/// be compared. What was recorded or measured pairs with anything.
std::vector<ModePair> pair_modes(const ModalBody& a, const ModalBody& b);

/// By the shapes at tested nodes, or at three or more points of the same names; or else by frequency.
std::vector<ModePair> pair_measured(const ModalBody& measured, const ModalBody& other);

/// By the labels that name one partial on both sides, and the rest in their order, with gaps on either side.
std::vector<ModePair> pair_by_frequency(const ModeSet& measured, const ModeSet& other);

/// Each candidate whose modes are still free, sorted by `a`.
std::vector<ModePair> take_in_order(const std::vector<ModePair>& candidates);

}  // namespace chladni
