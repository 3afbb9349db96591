// The checked description of bodies of revolution: solids, drums and kits. Points are (r, z).
#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "chladni/revolution.hpp"
#include "model/model.hpp"

namespace chladni {

/// The bits of Edge::held.
inline constexpr unsigned kHeldRadially = 1;
inline constexpr unsigned kHeldAround = 2;
inline constexpr unsigned kHeldAxially = 4;

/// A small mass fixed to a solid or, if negative, metal taken off it.
struct AddedMass {
  Vec2 at;
  double angle_rad = 0;
  double mass_kg = 0;
};

/// A head and its hoop, as the shell under them feels them.
struct Rim {
  Vec2 at;
  double mass_kg = 0;
  double shear_n_m = 0;  ///< The film's shear modulus times its thickness.
  double nu = 0;
};

struct Revolved {
  Loop profile;
  /// T is radial. A laminate's plies run from the least radius to the greatest.
  Material material;
  double grain_rad = 0;  ///< From the hoop towards the axis; a multiple of a right angle.
  std::vector<AddedMass> masses;
  std::vector<Rim> rims;
  std::vector<int> harmonics;  ///< The only ones to solve, ascending; empty for all.
};

struct Head {
  double tension_n_m = 0;
  double surface_density_kg_m2 = 0;
  double loss_factor = 0;  ///< Of the energy in the tension.
  double thickness_m = 0;  ///< 0 for an ideal membrane, which has no `film`.
  Solid film;
};

struct Drum {
  /// The inside of the shell, from the top head's rim at z = 0 downwards. A kettle ends on the axis.
  Polyline wall;
  std::vector<Head> heads;  ///< The top one, and perhaps the bottom one.
  double vent_area_m2 = 0;
  double vent_length_m = 0;       ///< With the air that moves beyond its ends.
  std::optional<Revolved> shell;  ///< Rigid and fixed if absent.
  Snares snares;

  [[nodiscard]] bool is_open() const { return heads.size() == 1 && wall.back().x > 0; }
  /// The rim of a head, or of the open end.
  [[nodiscard]] Vec2 rim(std::size_t end) const { return end == 0 ? wall.front() : wall.back(); }
  /// The section of the enclosed air, anticlockwise from the bottom of the axis.
  [[nodiscard]] Polyline cavity() const;
};

struct RoundBody {
  std::string name;  ///< Empty unless it is one of a kit.
  std::array<double, 3> position_m{};
  std::variant<Revolved, Drum> shape;
  ModeRequest modes;
  std::vector<SurfacePoint> points;
  Air air;

  /// The section of the solid, or of the drum with its air.
  [[nodiscard]] Polyline section() const;
  /// A drum's is that of its heads, its hoops and an elastic shell.
  [[nodiscard]] double mass_kg() const;
};

/// The kinds "revolved", "drum" and "kit".
struct RoundModel : DrawnBody {
  std::vector<RoundBody> bodies;

  [[nodiscard]] Figures figures() const override;
  [[nodiscard]] Sketch sketch(const std::vector<SurfacePoint>& points) const override;
  [[nodiscard]] Wall wall() const override;
};

struct MassProperties {
  double mass_kg = 0;
  double centroid_m = 0;
  double inertia_kg_m2 = 0;  ///< About a diameter through the centroid.
};

/// Without its added masses and rims.
MassProperties mass_properties(const Revolved& body);

/// The mean thickness of the wall that a section stands for.
inline double wall_thickness_m(const Polyline& section) { return breadth(section) / 2; }

}  // namespace chladni
