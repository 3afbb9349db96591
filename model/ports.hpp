#pragma once

#include <vector>

#include "chladni/database.hpp"
#include "model/geometry.hpp"

namespace chladni {

/// Gives a key a port of its own, which moves and sounds as another port does.
void add_key_port(ModalDatabase& database, int key, std::size_t like);

struct PatchSample {
  Vec2 offset_m;
  double weight = 0;
};

/// A rule for the mean over a disc: within 1% of the peak for a wave as short as the radius. For a radius of
/// 0 it is the centre alone.
std::vector<PatchSample> patch_samples(double radius_m);

}  // namespace chladni
