#pragma once

#include <string>
#include <vector>

namespace chladni {

/// What a measurement leaves open. A database still holds numbers for these, so that it can be played.
struct Undetermined {
  bool decays = false;
  bool shapes = false;
  bool masses = false;  ///< The modal masses, and so every mobility.
  bool levels = false;  ///< Of the sound, in pascals.

  /// Those of the members above that are set.
  [[nodiscard]] std::vector<std::string> names() const;
  static Undetermined from_names(const std::vector<std::string>& names);
  /// "the modal masses and the sound level"; empty if all is determined.
  [[nodiscard]] std::string phrase() const;
  /// For whatever shows or plays the database; empty if all is determined.
  [[nodiscard]] std::string caveat() const;
};

}  // namespace chladni
