// The [instrument] table of a struck body, as written. `mount` completes it once the body is solved.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace chladni {

/// What is left empty follows from the kind, and from the body that it strikes.
struct Striker {
  enum class Kind { kIron, kBronze, kWood, kLeather, kStick, kMallet, kHand };

  Kind kind = Kind::kIron;
  std::optional<double> mass_kg{};
  std::optional<double> radius_m{};
  std::optional<double> speed_m_s{};
  double hardness = 1;  ///< A factor on the contact's stiffness.
};

struct DrumStroke {
  std::string origin;
  int low_key = 0;
  int high_key = 127;
  std::string drum;
  double position = 0;  ///< From 0 at the centre to 1 at the rim.
  double angle_rad = 0;
  Striker striker;
};

struct Playing {
  std::string origin;  ///< "bell.toml:14: instrument", for messages.
  std::string kind;    ///< "bell", "carillon", "peal", "drum", "kit" or "mallet".
  Striker striker;
  std::vector<float> force_n;
  double force_rate_hz = 48000;

  // Bells and the mallet.
  std::optional<std::string> point;
  std::optional<double> angle_rad;
  std::vector<int> keys;  ///< A scaled body for each. With none, the body as it is plays on every key.
  std::optional<int> tutti;
  double a4_hz = 440;
  std::optional<double> strike_note_hz;
  std::optional<double> width_m;
  double swing_rad = 0;
  std::optional<double> period_s;

  // Drums.
  bool snares = true;
  std::vector<DrumStroke> strokes;

  [[nodiscard]] bool is_for_drums() const { return kind == "drum" || kind == "kit"; }
};

}  // namespace chladni
