#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "model/geometry.hpp"
#include "readers/uff/uff_records.hpp"

namespace chladni {

/// A Universal File's nodes and coordinate systems, in its global axes.
class UffGeometry {
 public:
  using Axes = std::array<Vec3, 3>;  ///< Three unit vectors.

  /// From datasets 15, 18, 2411 and 2420, whose unit of length is `length_m`. Throws InputError.
  UffGeometry(std::vector<UffDataset> datasets, double length_m);

  [[nodiscard]] std::optional<Vec3> position_m(int node) const;
  /// Along which a node's three values lie: x, y and z; or r, theta and z; or r, theta and phi.
  [[nodiscard]] Axes displacement_axes(int node) const;
  /// The systems that some of these nodes use and the file lacks. Throws InputError if it may be because
  /// their dataset is faulty, which otherwise does no harm.
  [[nodiscard]] std::set<int> undefined_systems(const std::vector<int>& nodes) const;

 private:
  struct System {
    enum class Kind { kCartesian, kCylindrical, kSpherical };

    Kind kind = Kind::kCartesian;
    Vec3 origin{};
    Axes axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

    [[nodiscard]] Vec3 global_vector(const Vec3& cartesian) const;
    /// Angles are in degrees.
    [[nodiscard]] Vec3 global_point(const Vec3& coordinates) const;
    [[nodiscard]] Axes axes_at(const Vec3& point) const;
  };

  struct Node {
    Vec3 at{};
    int definition_system = 0;
    int displacement_system = 0;
    Axes axes{};
  };

  static System::Kind kind_of(const UffDataset& dataset, double number);
  void read_systems_by_points(UffDataset& dataset);
  void read_systems_by_matrices(UffDataset& dataset);
  void read_nodes(UffDataset& dataset);
  /// The global one if the file does not define it.
  [[nodiscard]] System system(int number) const;

  double length_m_;
  std::map<int, System> systems_;
  std::map<int, Node> nodes_;
  std::string fault_;
};

}  // namespace chladni
