#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

#include "chladni/database.hpp"
#include "model/bounds.hpp"
#include "model/sketch.hpp"
#include "runtime/loader/archive.hpp"

namespace chladni {

using Order = std::vector<std::size_t>;  ///< The former place of each row.

template <typename Value>
Order ascending(const std::vector<Value>& values) {
  Order order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&values](std::size_t i) { return values[i]; });
  return order;
}

/// Each array has one row of any length for each place of the order.
template <typename... Values>
void reorder_rows(const Order& order, std::vector<Values>&... arrays) {
  const auto one = [&order]<typename Value>(std::vector<Value>& array) {
    const std::vector<Value> former = array;
    const std::size_t row = order.empty() ? 0 : array.size() / order.size();
    for (std::size_t i = 0; i < order.size(); ++i)
      std::copy_n(former.data() + order[i] * row, row, array.data() + i * row);
  };
  (one(arrays), ...);
}

/// The datasets outside /playback that have a row for each elastic mode, and move when the modes are sorted.
inline constexpr std::array kDatasetsByMode{"/modes/shape",
                                            "/modes/in_plane",
                                            "/modes/in_plane_step",
                                            "/modes/displacement",
                                            "/modes/vacuum_frequency",
                                            "/modes/error",
                                            "/modes/normal_share",
                                            "/modes/material_share",
                                            "/modes/material_loss_factor",
                                            "/radiation/efficiency",
                                            "/radiation/loss_factor",
                                            "/radiation/added_mass",
                                            "/radiation/directivity",
                                            "/removal/cents",
                                            "/tested/displacement",
                                            "/surface/displacement",
                                            "/box/shape"};

/// The directivity of a mode, as a report shows it.
struct Beam {
  static constexpr std::size_t kAngles = 120;

  /// The far pressure over its largest, around two circles through that direction: from +z over the azimuth
  /// of the largest, and around the z axis from +x.
  std::array<float, kAngles> upright{};
  std::array<float, kAngles> level{};
  double index_db = 0;  ///< The largest over the mean, in the space that the body radiates into.
};

/// `pressure` takes a polar angle up to `widest_rad`, and an azimuth, of which so many are looked at.
Beam trace_beam(const std::function<double(double, double)>& pressure, double widest_rad, int azimuths);

/// Linear between the two entries that a fractional index lies among, of `count` in a circle.
double interpolate_around(double index, std::size_t count, const std::function<double(std::size_t)>& value);

/// The vibrating surface as flat quadrilaterals in space.
struct SurfaceMesh {
  using Vector = std::array<float, 3>;

  std::vector<Vector> points;
  std::vector<Vector> normals;
  std::vector<std::array<int, 4>> quads;
  /// A mode's displacement along the normal at each point. It refers to the body that gave the mesh.
  std::function<std::vector<float>(std::size_t mode)> shape;
  /// The same along x, y and z. Empty if the database has kept only the normal part.
  std::function<std::vector<Vector>(std::size_t mode)> displacement;

  static Vector narrow(const Vec3& v) {
    return {static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])};
  }
  void add_point(const Vec3& point, const Vec3& normal) {
    points.push_back(narrow(point));
    normals.push_back(narrow(normal));
  }
};

/// How the surface moves at one place.
struct SurfaceMotion {
  Port port;                 ///< The place, and its outward normal.
  std::vector<float> shape;  ///< [mode], along that normal, 1/sqrt(kg).
};

struct ModePair {
  std::size_t a = 0;
  std::size_t b = 0;
  /// The modal assurance criterion: 1 for the same shape, 0 for unrelated ones; NaN without shapes.
  double mac = 0;
};

/// A body's surface in space, and the shapes of its elastic modes on it. How they are kept is the affair of
/// each subclass. `playback` is always that of the same body, where some of it may lie.
class Shapes {
 public:
  virtual ~Shapes() = default;

  /// Its datasets in the database.
  virtual void transfer(Archive& archive, const ModalDatabase& playback) = 0;
  /// Moves the rows of those that `kDatasetsByMode` names.
  virtual void reorder(const Order& order, ModalDatabase& playback);

  /// False where there are only loose points. Only `mesh` is then asked of it, and gives those.
  [[nodiscard]] virtual bool has_surface() const { return true; }
  [[nodiscard]] virtual SurfaceMesh mesh(const ModalDatabase& playback) const = 0;
  [[nodiscard]] virtual Bounds bounds(const ModalDatabase& playback) const = 0;
  /// At the place that is nearest to a point.
  [[nodiscard]] virtual SurfaceMotion motion_near(const Vec3& point_m,
                                                  const ModalDatabase& playback) const = 0;
  /// A point where most modes move: where the body is struck, or off its lines of symmetry.
  [[nodiscard]] virtual Vec3 telling_point(const ModalDatabase& playback) const = 0;
  /// The mesh that it was solved on, with the ports.
  [[nodiscard]] virtual Sketch sketch(const ModalDatabase& playback) const = 0;

  // What follows is optional.

  /// `mesh`, with any parts that are only shown and take no ports, as a box's back.
  [[nodiscard]] virtual SurfaceMesh shown_mesh(const ModalDatabase& playback) const { return mesh(playback); }
  /// One for each mode, or none.
  [[nodiscard]] virtual std::vector<Beam> beams(const ModalDatabase& /*playback*/) const { return {}; }
  /// The change of each mode's pitch for a millimetre off the whole wall, or nothing.
  [[nodiscard]] virtual std::vector<double> thinning_cents() const { return {}; }
  /// Members of a JSON object for report/viewer.js, of about so many bytes.
  [[nodiscard]] virtual std::string viewer_data(const ModalDatabase& /*playback*/,
                                                std::size_t /*bytes*/) const {
    return R"("bodies":[])";
  }
  /// The modes that look like those of a body of the same class, when one is stretched onto the other.
  [[nodiscard]] virtual std::vector<ModePair> alike_modes(const ModalDatabase& /*playback*/,
                                                          const Shapes& /*other*/,
                                                          const ModalDatabase& /*other_playback*/) const {
    return {};
  }
};

}  // namespace chladni
