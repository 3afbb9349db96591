#include "meshing/steps.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

#include "meshing/gmsh_session.hpp"

namespace chladni {
namespace {

namespace occ = gmsh::model::occ;

// OpenCASCADE's tolerances are absolute, so it is given the plate at unit size about the origin.
struct Frame {
  Vec2 origin;
  double size = 1;
};

int add_loop(const Polyline& polygon, const Frame& frame) {
  std::vector<int> points;
  for (const Vec2 point : polygon) {
    points.push_back(
        occ::addPoint((point.x - frame.origin.x) / frame.size, (point.y - frame.origin.y) / frame.size, 0));
  }
  if (signed_area(polygon) < 0) std::ranges::reverse(points);
  std::vector<int> lines;
  for (std::size_t i = 0; i < points.size(); ++i)
    lines.push_back(occ::addLine(points[i], points[(i + 1) % points.size()]));
  return occ::addCurveLoop(lines);
}

// The surfaces that make up the plate, each with the bars that lie over it.
std::map<int, Region> cut_plate(const std::vector<Loop>& loops, const std::vector<Footprint>& footprints,
                                const Frame& frame) {
  std::vector<int> wires;
  wires.reserve(loops.size());
  for (const Loop& loop : loops) wires.push_back(add_loop(loop.points, frame));
  const gmsh::vectorpair plate{{2, occ::addPlaneSurface(wires)}};
  gmsh::vectorpair bars;
  for (const Footprint& footprint : footprints) {
    bars.emplace_back(2, occ::addPlaneSurface({add_loop(footprint.corners, frame)}));
  }
  gmsh::vectorpair all = plate;
  std::vector<gmsh::vectorpair> pieces{plate};
  if (!bars.empty()) occ::fragment(plate, bars, all, pieces);
  if (pieces.size() != bars.size() + 1)
    throw std::runtime_error("Gmsh could not cut the plate along its bars");

  std::map<int, Region> regions;
  for (const auto& [dimension, surface] : pieces.front()) regions[surface];
  std::set<std::pair<int, int>> outside;
  for (std::size_t i = 0; i < footprints.size(); ++i) {
    for (const std::pair<int, int>& piece : pieces[i + 1]) {
      if (regions.contains(piece.second)) {
        regions[piece.second].push_back(footprints[i].cover);
      } else {
        outside.insert(piece);
      }
    }
  }
  occ::remove({outside.begin(), outside.end()}, true);
  occ::synchronize();
  return regions;
}

// The stresses around a small hole fall off over its own size, so the triangles must grow away from it by
// steps.
void grade_from_small_holes(const std::vector<Loop>& loops, double size_m, const Frame& frame) {
  namespace field = gmsh::model::mesh::field;
  std::vector<double> fields;
  for (std::size_t hole = 1; hole < loops.size(); ++hole) {
    const Box box = bounding_box(loops[hole].points);
    if (box.diagonal() > size_m) continue;
    const Vec2 centre = (1 / frame.size) * (mix(box.low, box.high, 0.5) - frame.origin);
    const int tag = field::add("MathEval");
    field::setString(tag, "F",
                     fmt::format("{:.12f} + sqrt((x - {:.12f})^2 + (y - {:.12f})^2)",
                                 box.diagonal() / frame.size / 2, centre.x, centre.y));
    fields.push_back(tag);
  }
  if (fields.empty()) return;
  const int least = field::add("Min");
  field::setNumbers(least, "FieldsList", fields);
  field::setAsBackgroundMesh(least);
}

Triangulation collect(const std::map<int, Region>& regions, const Frame& frame) {
  std::vector<std::size_t> tags;
  std::vector<double> xyz;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, xyz, unused, -1, -1, false, false);
  std::map<std::size_t, Vec2> places;
  for (std::size_t i = 0; i < tags.size(); ++i)
    places[tags[i]] = frame.origin + frame.size * Vec2{xyz[3 * i], xyz[3 * i + 1]};

  Triangulation mesh;
  std::map<std::size_t, int> numbers;
  for (const auto& [surface, region] : regions) {
    constexpr int kTriangleType = 2;
    std::vector<std::size_t> elements;
    std::vector<std::size_t> nodes;
    gmsh::model::mesh::getElementsByType(kTriangleType, elements, nodes, surface);
    for (std::size_t first = 0; first < nodes.size(); first += 3) {
      std::array<int, 3> corners{};
      for (std::size_t i = 0; i < 3; ++i) {
        const std::size_t tag = nodes[first + i];
        if (numbers.emplace(tag, static_cast<int>(mesh.vertices.size())).second)
          mesh.vertices.push_back(places.at(tag));
        corners[i] = numbers.at(tag);
      }
      if (signed_area({mesh.vertices[corners[0]], mesh.vertices[corners[1]], mesh.vertices[corners[2]]}) <
          0) {
        std::swap(corners[1], corners[2]);
      }
      mesh.triangles.push_back({corners, mesh.regions.size()});
    }
    mesh.regions.push_back(region);
  }
  return mesh;
}

}  // namespace

Triangulation triangulate(const std::vector<Loop>& loops, const std::vector<Footprint>& footprints,
                          double size_m, double snap_m) {
  const Box box = bounding_box(loops.front().points);
  const Frame frame{box.low, box.diagonal()};
  const GmshSession session;
  try {
    gmsh::option::setNumber("Geometry.ToleranceBoolean", snap_m / frame.size);
    const std::map<int, Region> regions = cut_plate(loops, footprints, frame);
    gmsh::option::setNumber("Mesh.MeshSizeMax", size_m / frame.size);
    gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    // MeshAdapt. The Delaunay methods put needless points inside narrow bars, and nearly double the cells.
    gmsh::option::setNumber("Mesh.Algorithm", 1);
    grade_from_small_holes(loops, size_m, frame);
    gmsh::model::mesh::generate(2);
    return collect(regions, frame);
  } catch (const std::string& message) {
    throw std::runtime_error("Gmsh: " + message);
  }
}

}  // namespace chladni
