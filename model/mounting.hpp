// What an instrument needs of a body, and the ports between the two.
#pragma once

#include <functional>
#include <string>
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

/// What a body offers an instrument. It is known before the body is solved.
struct MountingSite {
  std::string kind;
  std::vector<std::string> ports{};
  bool has_bridge = false;            ///< Whether it has ports for a piano's keys.
  std::vector<std::string> bodies{};  ///< The names of its bodies of revolution.
};

/// An instrument that has been read and checked against a site.
struct Mounting {
  /// Puts it on a bare body of that site, and may throw InputError. Empty for no instrument.
  std::function<void(ModalDatabase&)> mount{};
  /// Set if it needs some port and names none: the place in the model, for the warning if one has to be
  /// chosen.
  std::string wants_a_port{};
};

}  // namespace chladni
