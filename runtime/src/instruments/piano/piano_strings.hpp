#pragma once

#include <array>
#include <vector>

#include "instruments/action.hpp"
#include "strings/coupling.hpp"
#include "strings/string_panel.hpp"

namespace chladni {

/// Everything of a piano but its board: the action, and every string, always coupled.
class PianoStrings {
 public:
  /// The courses are the rows of `body.keys`.
  PianoStrings(std::vector<Course> courses, const BodyModes& body, bool longitudinal, const Kernels& kernels);
  PianoStrings(const PianoStrings&) = delete;
  PianoStrings& operator=(const PianoStrings&) = delete;

  /// Takes effect at sample `offset` of the coming block. The event's key and value must be in range.
  void apply(const Event& event, std::size_t offset);

  /// One block. `forces` holds the outside forces on the ports, and the strings' are added to them.
  void step(const float* displacement_alone, float* forces);

  /// Stops the strings and hammers.
  void silence();
  /// Also lets go of keys and pedals.
  void reset();

  [[nodiscard]] bool has_key(int key) const;
  [[nodiscard]] std::size_t modes() const;
  [[nodiscard]] double energy_j(const BodyModes& body, const std::vector<double>& now,
                                const std::vector<double>& before) const;

 private:
  void move_dampers();

  Kernels kernels_;
  double rate_hz_;
  std::vector<Course> courses_;
  std::array<int, Action::kKeys> course_of_key_{};
  std::vector<StringPanel> panels_;
  Coupling coupling_;
  Action action_;
  std::size_t blocks_ = 0;
  Floats key_forces_;
  Floats key_displacement_;
  Floats force_alone_;
};

}  // namespace chladni
