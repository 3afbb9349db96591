#include "report/scene/scene.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "body/packed.hpp"
#include "exporter/text_output.hpp"
#include "report/scene/display_mesh.hpp"

namespace chladni {
namespace {

// A browser draws the most at 25 frames a second, and the fewest still show a body.
constexpr std::size_t kMostScenePoints = 10000;
constexpr std::size_t kFewestScenePoints = 1500;
constexpr std::size_t kMostLoosePoints = 2000;

// A body without shapes may still know where its ports are.
SurfaceMesh ports_as_points(const ModalDatabase& playback) {
  SurfaceMesh loose;
  for (const Port& port : playback.ports)
    loose.add_point(port.position_m, port.direction == Vec3{} ? Vec3{0, 0, 1} : port.direction);
  loose.shape = [&playback](std::size_t mode) {
    const float* first = playback.elastic.port_shape.data() + mode * playback.ports.size();
    return std::vector<float>(first, first + playback.ports.size());
  };
  return loose;
}

// One mode, from the first point that moves to the last, since a drum of a kit moves alone.
struct StoredMotion {
  std::size_t first = 0;
  std::size_t components = 3;  // Or 1, along the normal.
  std::vector<double> values;
};

// With `sparing`, a mode that moves mostly along the normal keeps only that part.
StoredMotion store_motion(const std::vector<Vec3>& motion, const std::vector<Vec3>& normals, bool sparing) {
  StoredMotion stored;
  std::size_t end = motion.size();
  while (end > 0 && motion[end - 1] == Vec3{}) --end;
  while (stored.first < end && motion[stored.first] == Vec3{}) ++stored.first;
  double squares = 0;
  double normal_squares = 0;
  for (std::size_t point = stored.first; point < end; ++point) {
    squares += dot(motion[point], motion[point]);
    normal_squares += std::pow(stored.values.emplace_back(dot(motion[point], normals[point])), 2);
  }
  if (normal_squares >= (sparing ? 0.6 : 0.9999) * squares) {
    stored.components = 1;
    return stored;
  }
  stored.values.clear();
  for (std::size_t point = stored.first; point < end; ++point)
    stored.values.insert(stored.values.end(), motion[point].begin(), motion[point].end());
  return stored;
}

// How many points the bytes suffice for, as a few of the modes suggest.
std::size_t affordable_points(const DisplayMesh& mesh, const SurfaceMesh& surface, std::size_t modes,
                              bool sparing, std::size_t bytes) {
  const std::size_t samples = std::min<std::size_t>(modes, 24);
  std::size_t values = 1;
  for (std::size_t i = 0; i < samples; ++i)
    values += store_motion(mesh.motion(surface, i * modes / samples), mesh.normals, sparing).values.size();
  return bytes * samples * mesh.points_m.size() / (values * modes);
}

// The modes that no longer fit are left out.
std::vector<std::string> modes_data(const DisplayMesh& mesh, const SurfaceMesh& surface, std::size_t modes,
                                    bool sparing, std::size_t bytes) {
  std::vector<std::string> items;
  for (std::size_t mode = 0, used = 0; mode < modes && used < bytes; ++mode) {
    const StoredMotion stored = store_motion(mesh.motion(surface, mode), mesh.normals, sparing);
    Packed packed;
    packed.add(stored.values);
    used += stored.values.size();
    items.push_back(fmt::format(R"({{"first":{},"components":{},"values":{}}})", stored.first,
                                stored.components, packed.json()));
  }
  return items;
}

// A mark moves with the nearest point.
std::vector<std::string> marks_data(const DisplayMesh& mesh, const std::vector<Port>& ports) {
  std::vector<std::string> items;
  for (std::size_t i = 0; i < ports.size(); i += 1 + ports.size() / kMostLoosePoints) {
    const Port& port = ports[i];
    const auto away = [&port](const Vec3& at) { return norm3(at - port.position_m); };
    const std::size_t point = std::ranges::min_element(mesh.points_m, {}, away) - mesh.points_m.begin();
    items.push_back(fmt::format(R"({{"name":{},"point":{},"offset":[{:.4g}]}})",
                                json_text(port.key == kNoKey ? port.name : ""), point,
                                fmt::join(port.position_m - mesh.points_m[point], ",")));
  }
  return items;
}

std::string vectors_data(const std::vector<Vec3>& vectors) {
  std::vector<SurfaceMesh::Vector> narrowed;
  for (const Vec3& vector : vectors) narrowed.push_back(SurfaceMesh::narrow(vector));
  return base64_of(narrowed);
}

}  // namespace

std::string scene_data(const ModalBody& body, std::size_t bytes) {
  const SurfaceMesh surface =
      body.shapes ? body.shapes->shown_mesh(body.playback) : ports_as_points(body.playback);
  DisplayMesh mesh(surface);
  const std::size_t all_points = mesh.points_m.size();
  if (all_points < 3) return "";
  const std::size_t wanted =
      std::min(all_points, mesh.triangles.empty() ? kMostLoosePoints : kMostScenePoints);
  const bool sparing =
      !mesh.triangles.empty() && affordable_points(mesh, surface, body.modes(), false, bytes) < wanted / 2;
  mesh.thin_out(
      std::min(wanted + 1,
               std::max(kFewestScenePoints, affordable_points(mesh, surface, body.modes(), sparing, bytes))));
  return fmt::format(
      R"({{"points":"{}","normals":"{}","triangles":"{}","links":"{}","closed":{},"allPoints":{},"sparing":{},)"
      R"("marks":[{}],"modes":[{}]}})",
      vectors_data(mesh.points_m), vectors_data(mesh.normals), base64_of(mesh.triangles),
      base64_of(mesh.links), mesh.is_closed, all_points, sparing,
      fmt::join(marks_data(mesh, body.playback.ports), ","),
      fmt::join(modes_data(mesh, surface, body.modes(), sparing, bytes + bytes / 4), ","));
}

}  // namespace chladni
