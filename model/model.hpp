// A checked model, in SI units with angles in radians. See docs/model-file.md.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/geometry.hpp"
#include "model/mounting.hpp"
#include "model/sketch.hpp"
#include "model/thickness_map.hpp"

namespace chladni {

/// An orthotropic solid. L is along the grain, R across it and T through the thickness.
struct Solid {
  double density = 0;  ///< kg/m^3
  double loss_factor = 0;
  double E_L = 0, E_R = 0, E_T = 0;     ///< Pa
  double G_LR = 0, G_LT = 0, G_RT = 0;  ///< Pa
  double nu_LR = 0, nu_LT = 0, nu_RT = 0;

  /// E / (1 - nu^2) of a face across T, as in Hertz's contact.
  [[nodiscard]] double contact_modulus_pa() const { return E_T / (1 - nu_RT * nu_RT * E_T / E_R); }
};

struct Ply {
  Solid solid;
  double share = 1;      ///< Of the layer's thickness.
  double angle_rad = 0;  ///< From the layer's grain.
};

/// Plies from the bottom up; a plain material has one.
struct Material {
  std::string name;
  std::vector<Ply> plies;
  std::optional<double> thickness_m;  ///< The sum of a laminate's plies.

  [[nodiscard]] double density() const;
};

enum class EdgeKind { kFree, kSupported, kClamped, kSprung };

/// How one segment of an outline is held. A sprung edge is pinned in its plane.
struct Edge {
  EdgeKind kind = EdgeKind::kFree;
  double translation_n_m2 = std::numeric_limits<double>::infinity();  ///< N/m for each metre of edge.
  double rotation_n_rad = 0;                                          ///< N m/rad for each metre of edge.
  unsigned held = 0;  ///< On a profile, instead of all that: the directions that are held.
  [[nodiscard]] bool is_hinged() const { return kind == EdgeKind::kSupported || kind == EdgeKind::kSprung; }
  bool operator==(const Edge&) const = default;
};

/// A closed boundary, with the plate on its left. Segment i runs from point i to the next.
struct Loop {
  Polyline points;
  std::vector<Edge> edges;
  bool operator==(const Loop&) const = default;
};

enum class Side { kUnder, kTop };

/// A rib (under the panel) or a bridge (on top).
struct Bar {
  std::string origin;  ///< "board.toml:14: rib 3", for messages.
  Side side = Side::kUnder;
  Polyline path;
  double width_m = 0;
  std::vector<double> heights_m;  ///< Spaced evenly along the path.
  Material material;

  /// The height at the point of the path nearest to `point`.
  [[nodiscard]] double height_at(Vec2 point) const;
  [[nodiscard]] bool covers(Vec2 point) const;
};

struct Plate {
  std::vector<Loop> loops;  ///< The outline, then the holes.
  ThicknessMap thickness;
  Material material;
  double grain_rad = 0;
  std::vector<Bar> bars;
  Arching arching{};

  /// Whether a point lies on the plate or within `margin_m` of it.
  [[nodiscard]] bool covers(Vec2 point, double margin_m = 0) const;
  [[nodiscard]] double area_m2() const;
  /// Each material once, the panel's first.
  [[nodiscard]] std::vector<const Material*> materials() const;
};

/// The air between a top and a back, within rigid sides.
struct SoundBox {
  std::string origin;
  double depth_m = 0;  ///< At the sides.
  bool open = true;    ///< Whether air passes through the top's holes.
  double loss_factor = 0.03;
};

struct Post {
  Vec2 at;
  double stiffness_n_m = 0;
  double mass_kg = 0;
};

struct StandingBridge {
  std::array<Vec2, 2> feet;  ///< Under the lowest string, and under the highest.
  double height_m = 0;
  double mass_kg = 0;
  double rocking_hz = 0;  ///< With its feet clamped.
  double spread_m = 0;    ///< Between the outer strings.
};

/// What is joined to a top.
struct Assembly {
  std::optional<SoundBox> cavity;
  std::optional<Plate>
      back;  ///< With the top's x and y, and its own z pointing out of the box. Rigid if absent.
  std::vector<Post> posts;
  std::optional<StandingBridge> bridge;

  [[nodiscard]] double fittings_kg() const;
};

/// Where a lute's outer strings end.
struct Saddle {
  Vec2 low;
  Vec2 high;
  double height_m = 0;  ///< Over the upper surface.
  /// Two for each string, from the highest: along z, and along the saddle.
  std::vector<std::string> ports{};

  [[nodiscard]] std::size_t strings() const { return ports.size() / 2; }
};

struct ModeRequest {
  static constexpr int kMostModes = 20000;
  static constexpr int kDefaultCount = 20;

  std::string origin;  ///< "board.toml:14", for messages.
  std::optional<int> count;
  std::optional<double> up_to_hz;  ///< With `count` too, whichever ends first.
  std::optional<double> accuracy_cents;
  bool with_in_plane = false;  ///< Keep the upper surface's motion in its plane too.
  double strictness = 1;       ///< Divides the default accuracy.

  /// 8 cents up to mode 200. Beyond that the modes crowd and overlap, and it grows as the root of the number.
  static double default_accuracy_cents(double mode_number) {
    return 8 * std::sqrt(std::max(1.0, mode_number / 200));
  }
  /// For an elastic mode, counted from 0.
  [[nodiscard]] double allowed_cents(std::size_t mode) const;
  /// The largest error of any elastic mode, over what is allowed for it.
  [[nodiscard]] double excess(std::span<const double> error_cents) const;
};

/// A named point of a plate's upper surface or of a profile, or the place of a key's strings.
struct SurfacePoint {
  std::string name;
  Vec2 at;
  std::optional<int> key;
  double angle_rad = 0;             ///< Around the axis of a body of revolution.
  std::optional<Vec3> direction{};  ///< A unit vector, in place of the outward normal.
  double radius_m = 0;              ///< Of the patch that it stands for.
};

struct AirPoint {
  std::string name;
  std::array<double, 3> at{};
};

/// A thin, rigid, flat polygon that reflects sound.
struct Lid {
  std::vector<Vec3> corners_m;
};

struct Air {
  double density = 1.204;    ///< kg/m^3, at 20 degrees C.
  double sound_speed = 343;  ///< m/s
  int sides = 2;             ///< Faces of the baffled plate that are open to the air.
  bool loading = false;      ///< Whether the air's mass lowers the frequencies.
  bool damping = true;       ///< Whether radiated power adds to the loss factors.
  bool rayleigh = false;     ///< Whether a body of revolution radiates by the quick approximation.
  bool baffle = true;        ///< Whether the body lies in an infinite rigid plane, and not in free air.
  std::optional<Lid> lid{};
  std::optional<double> floor_z_m{};  ///< The height of an infinite rigid plane under the body.
};

/// A body as its model draws it. Each kind has a subclass, which only its reader and its solver look into.
class DrawnBody {
 public:
  struct Figures {
    double mass_kg = 0;
    Vec2 size_m;
    std::string parts{};  ///< How the mass is made up, in words.
  };

  /// What the design tools can change of it. Each is null where it has none.
  struct Wall {
    const Material* material = nullptr;
    const ThicknessMap* thickness = nullptr;
    const Polyline* profile = nullptr;  ///< Of a solid of revolution.
  };

  virtual ~DrawnBody() = default;

  /// Without a mesh.
  [[nodiscard]] virtual Figures figures() const = 0;
  [[nodiscard]] virtual Sketch sketch(const std::vector<SurfacePoint>& points) const = 0;
  [[nodiscard]] virtual Wall wall() const { return {}; }
};

struct Model {
  std::string file;
  std::string text;
  std::string kind;
  std::shared_ptr<const DrawnBody> body;
  ModeRequest modes;
  std::vector<SurfacePoint> points;
  std::vector<AirPoint> listeners;
  Air air;
  Mounting instrument;
  std::vector<std::string> warnings;

  /// Throws std::bad_cast for another class of body.
  template <typename Body>
  [[nodiscard]] const Body& drawn() const {
    return dynamic_cast<const Body&>(*body);
  }
};

}  // namespace chladni
