// How a body is struck: as the model says it, and as voices and strokes on the solved body.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "chladni/database.hpp"
#include "chladni/percussion.hpp"
#include "model/geometry.hpp"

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

/// What a ball needs to know of the body that it strikes. A figure of 0 is not known.
struct StruckSurface {
  double mass_kg = 0;  ///< Of the body, which sets that of the usual ball.
  double contact_modulus_pa = 0;
};

/// The mass and the spring of a blow. A ball grows with the `scale` of a bell, and a hand changes with its
/// `position`, from 0 at the centre of a head to 1 at the rim.
Stroke make_stroke(const Striker& striker, const StruckSurface& surface, double scale, double position);

/// Where a solid of revolution is struck unless its model says otherwise, as r and z.
Vec2 usual_strike_place(const ModalDatabase& database);

/// Throws InputError if a stroke names a drum that is not among these, or if no key plays one of a kit's.
void check_drums(const Playing& playing, const std::vector<std::string>& bodies);

/// The body must suit the kind, and have the point and the drums that are named. Throws InputError.
void mount_percussion(const Playing& playing, ModalDatabase& database);

}  // namespace chladni
