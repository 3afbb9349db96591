// Datasets 15 and 2411, the nodes; and 18 and 2420, the coordinate systems.
#include "readers/uff/uff_geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "chladni/error.hpp"
#include "model/units.hpp"

namespace chladni {
namespace {

Vec3 offset_between(const Vec3& from, const Vec3& to) {
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}

Vec3 vector_product(const Vec3& a, const Vec3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

// Not finite for a vector without length.
Vec3 direction_of(const Vec3& vector) {
  const double length = distance(vector, {});
  return {vector[0] / length, vector[1] / length, vector[2] / length};
}

Vec3 three_from(const UffDataset& dataset, const std::vector<double>& numbers, std::size_t first) {
  const Vec3 three{numbers[first], numbers[first + 1], numbers[first + 2]};
  if (!(distance(three, {}) < 1e30)) dataset.fail("has an impossible coordinate");
  return three;
}

void require_right_angles(const UffDataset& dataset, int number, const UffGeometry::Axes& axes) {
  if (!(std::abs(dot(vector_product(axes[0], axes[1]), axes[2])) > 0.999))
    dataset.fail(fmt::format("gives coordinate system {} no three axes at right angles", number));
}

}  // namespace

Vec3 UffGeometry::System::global_vector(const Vec3& cartesian) const {
  Vec3 sum{};
  for (std::size_t i = 0; i < 3; ++i)
    sum.at(i) = dot(cartesian, {axes[0].at(i), axes[1].at(i), axes[2].at(i)});
  return sum;
}

// Cylindrical coordinates are r, theta and z. Spherical ones are r, theta from the z axis, and phi around it.
Vec3 UffGeometry::System::global_point(const Vec3& coordinates) const {
  const double r = coordinates[0];
  const double theta = to_radians(coordinates[1]);
  const double phi = to_radians(coordinates[2]);
  Vec3 local = coordinates;
  if (kind == Kind::kCylindrical) local = {r * std::cos(theta), r * std::sin(theta), coordinates[2]};
  if (kind == Kind::kSpherical)
    local = {r * std::sin(theta) * std::cos(phi), r * std::sin(theta) * std::sin(phi), r * std::cos(theta)};
  const Vec3 offset = global_vector(local);
  return {origin[0] + offset[0], origin[1] + offset[1], origin[2] + offset[2]};
}

UffGeometry::Axes UffGeometry::System::axes_at(const Vec3& point) const {
  if (kind == Kind::kCartesian) return axes;
  const Vec3 offset = offset_between(origin, point);
  const Vec2 across{dot(offset, axes[0]), dot(offset, axes[1])};
  // On the axis, where rounding would choose the angle, it is 0.
  const double azimuth = norm(across) > 1e-9 * distance(point, {}) ? std::atan2(across.y, across.x) : 0;
  const double c = std::cos(azimuth);
  const double s = std::sin(azimuth);
  const Vec3 around = global_vector({-s, c, 0});
  if (kind == Kind::kCylindrical) return {global_vector({c, s, 0}), around, axes[2]};
  const double polar = std::atan2(norm(across), dot(offset, axes[2]));
  return {global_vector({std::sin(polar) * c, std::sin(polar) * s, std::cos(polar)}),
          global_vector({std::cos(polar) * c, std::cos(polar) * s, -std::sin(polar)}), around};
}

UffGeometry::UffGeometry(std::vector<UffDataset> datasets, double length_m) : length_m_(length_m) {
  for (const int type : {2420, 18}) {
    for (UffDataset& dataset : datasets) {
      try {
        if (dataset.type() == type)
          type == 18 ? read_systems_by_points(dataset) : read_systems_by_matrices(dataset);
      } catch (const InputError& error) {
        fault_ = error.what();
      }
    }
  }
  for (UffDataset& dataset : datasets) {
    if (dataset.type() == 15 || dataset.type() == 2411) read_nodes(dataset);
  }
}

UffGeometry::System::Kind UffGeometry::kind_of(const UffDataset& dataset, double number) {
  if (number != 0 && number != 1 && number != 2)
    dataset.fail(fmt::format("has a coordinate system of the unknown type {}", number));
  return static_cast<System::Kind>(static_cast<int>(number));
}

// Each has its origin, a point on its x axis and one in its xz plane, in the coordinates of another system,
// which may come later.
void UffGeometry::read_systems_by_points(UffDataset& dataset) {
  struct Definition {
    UffDataset place;
    int number = 0;
    System::Kind kind{};
    std::vector<double> points;
  };
  std::multimap<int, Definition> waiting;  // By the system that each is given in.
  std::set<int> numbers;
  while (!dataset.at_end()) {
    const std::vector<double> record = dataset.numbers(5, "a coordinate system's numbers");
    if (record[4] > 1) dataset.fail("defines a coordinate system in another way than by three points");
    Definition definition{dataset, dataset.whole(record[0]), kind_of(dataset, record[1]), {}};
    dataset.line("a coordinate system's name");
    definition.points = dataset.numbers(9, "a coordinate system's three points");
    numbers.insert(definition.number);
    // A system that is given in itself is given in the global one.
    waiting.emplace(record[2] == record[0] ? 0 : dataset.whole(record[2]), std::move(definition));
  }
  std::vector<int> ready{0};
  for (const auto& [parent, definition] : waiting) {
    if (!numbers.contains(parent)) ready.push_back(parent);
  }
  while (!ready.empty()) {
    const int parent = ready.back();
    ready.pop_back();
    const System outer = system(parent);
    for (; waiting.contains(parent); waiting.erase(waiting.find(parent))) {
      const auto& [place, number, kind, points] = waiting.find(parent)->second;
      if (parent > 1 && !systems_.contains(parent))
        place.fail(fmt::format("gives coordinate system {} in system {}, which it lacks", number, parent));
      const Vec3 origin = outer.global_point(three_from(place, points, 0));
      const Vec3 x = direction_of(offset_between(origin, outer.global_point(three_from(place, points, 3))));
      const Vec3 y = direction_of(
          vector_product(offset_between(origin, outer.global_point(three_from(place, points, 6))), x));
      const Axes axes{x, y, vector_product(x, y)};
      require_right_angles(place, number, axes);
      systems_[number] = {kind, origin, axes};
      ready.push_back(number);
    }
  }
  if (!waiting.empty()) waiting.begin()->second.place.fail("gives coordinate systems in terms of each other");
}

// Each has four rows: its three axes and its origin.
void UffGeometry::read_systems_by_matrices(UffDataset& dataset) {
  for (int i = 0; i < 2; ++i) dataset.line("its part's number and name");
  while (!dataset.at_end()) {
    const std::vector<double> record = dataset.numbers(2, "a coordinate system's numbers");
    System read{kind_of(dataset, record[1])};
    dataset.line("a coordinate system's name");
    const std::vector<double> rows = dataset.numbers(12, "a coordinate system's matrix");
    for (std::size_t i = 0; i < 3; ++i) read.axes.at(i) = direction_of(three_from(dataset, rows, 3 * i));
    read.origin = three_from(dataset, rows, 9);
    require_right_angles(dataset, dataset.whole(record[0]), read.axes);
    systems_[dataset.whole(record[0])] = read;
  }
}

void UffGeometry::read_nodes(UffDataset& dataset) {
  while (!dataset.at_end()) {
    const std::vector<double> record = dataset.numbers(7, "a node's coordinates");
    Node node{three_from(dataset, record, 4), 0, dataset.whole(record[2])};
    // Dataset 2411 holds global coordinates, whichever system it names for exporting them.
    if (dataset.type() == 15) {
      node.definition_system = dataset.whole(record[1]);
      node.at = system(node.definition_system).global_point(node.at);
    }
    node.axes = system(node.displacement_system).axes_at(node.at);
    nodes_[dataset.whole(record[0])] = node;
  }
}

UffGeometry::System UffGeometry::system(int number) const {
  return systems_.contains(number) ? systems_.at(number) : System{};
}

std::optional<Vec3> UffGeometry::position_m(int node) const {
  if (!nodes_.contains(node)) return std::nullopt;
  Vec3 at = nodes_.at(node).at;
  for (double& coordinate : at) coordinate = std::clamp(coordinate * length_m_, -1e5, 1e5);
  return at;
}

UffGeometry::Axes UffGeometry::displacement_axes(int node) const {
  return nodes_.contains(node) ? nodes_.at(node).axes : System{}.axes;
}

std::set<int> UffGeometry::undefined_systems(const std::vector<int>& nodes) const {
  std::set<int> displacement;
  std::set<int> definition;
  for (const int node : nodes) {
    if (!nodes_.contains(node)) continue;
    displacement.insert(nodes_.at(node).displacement_system);
    definition.insert(nodes_.at(node).definition_system);
  }
  std::set<int> lacking;
  for (const std::set<int>& used : {displacement, definition}) {
    for (const int number : used) {
      // Programs number the global system 0 or 1.
      if (number != 0 && !systems_.contains(number) && (number != 1 || used.size() > 1 || !fault_.empty()))
        lacking.insert(number);
    }
  }
  if (!lacking.empty() && !fault_.empty()) throw InputError(fault_);
  return lacking;
}

}  // namespace chladni
