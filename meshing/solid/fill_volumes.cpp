#include "meshing/solid/fill_volumes.hpp"

#include <map>
#include <set>

#include "meshing/gmsh_session.hpp"
#include "model/disjoint_sets.hpp"
#include "model/tetrahedra.hpp"

namespace chladni {
namespace {

// The corners of the facets of each closed surface of a volume, counted from 1 as Gmsh does.
std::vector<std::vector<std::size_t>> shells_of(const Facets& surface, int volume) {
  std::vector<std::array<int, 3>> own;
  DisjointSets joined(surface.vertices.size());
  for (const Facet& facet : surface.facets) {
    if (facet.inside != volume && facet.outside != volume) continue;
    own.push_back(facet.corners);
    if (facet.outside == volume) std::swap(own.back()[1], own.back()[2]);
    for (const int corner : facet.corners) joined.join(corner, facet.corners[0]);
  }
  std::map<int, std::vector<std::size_t>> by_root;
  for (const std::array<int, 3>& corners : own) {
    for (const int corner : corners) by_root[joined.root(corner)].push_back(corner + 1);
  }
  std::vector<std::vector<std::size_t>> shells;
  shells.reserve(by_root.size());
  for (auto& [root, corners] : by_root) shells.push_back(std::move(corners));
  return shells;
}

// Gmsh's tolerances are absolute, so it is given the solid at unit size about the origin.
void add_gmsh_volume(const FacetTree& boundary, int volume) {
  constexpr int kTriangleType = 2;
  std::vector<int> loops;
  for (const std::vector<std::size_t>& shell : shells_of(boundary.surface(), volume)) {
    const std::set<std::size_t> tags(shell.begin(), shell.end());
    std::vector<double> xyz;
    for (const std::size_t tag : tags) {
      for (const double part : boundary.surface().vertices[tag - 1] - boundary.bounds().centre())
        xyz.push_back(part / boundary.bounds().diagonal());
    }
    const int entity = gmsh::model::addDiscreteEntity(2);
    gmsh::model::mesh::addNodes(2, entity, {tags.begin(), tags.end()}, xyz);
    gmsh::model::mesh::addElementsByType(entity, kTriangleType, {}, shell);
    loops.push_back(gmsh::model::geo::addSurfaceLoop({entity}));
  }
  gmsh::model::geo::addVolume(loops);
  gmsh::model::geo::synchronize();
}

void collect_cells(const FacetTree& boundary, int volume, FilledVolumes& filled) {
  constexpr int kTetrahedronType = 4;
  std::vector<std::size_t> tags;
  std::vector<double> xyz;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, xyz, unused, -1, -1, false, false);
  std::map<std::size_t, Vec3> places;
  for (std::size_t i = 0; i < tags.size(); ++i) {
    places[tags[i]] = boundary.bounds().centre() +
                      boundary.bounds().diagonal() * Vec3{xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]};
  }
  std::map<std::size_t, int> numbers;
  for (const std::vector<std::size_t>& shell : shells_of(boundary.surface(), volume)) {
    for (const std::size_t tag : shell) numbers[tag] = static_cast<int>(tag) - 1;
  }
  std::vector<std::size_t> cells;
  std::vector<std::size_t> nodes;
  gmsh::model::mesh::getElementsByType(kTetrahedronType, cells, nodes);
  for (std::size_t first = 0; first < nodes.size(); first += 4) {
    StraightCell cell{.volume = volume};
    for (std::size_t i = 0; i < 4; ++i) {
      const std::size_t tag = nodes[first + i];
      if (numbers.emplace(tag, filled.vertices.size()).second) filled.vertices.push_back(places.at(tag));
      cell.corners.at(i) = numbers.at(tag);
    }
    filled.cells.push_back(cell);
  }
}

std::vector<int> find_lost_facets(const Facets& surface, const std::vector<StraightCell>& cells) {
  std::map<std::array<int, 3>, int> uses;
  for (const StraightCell& cell : cells) {
    for (const auto& [a, b, c] : Tetrahedra::kFaces)
      ++uses[ascending({cell.corners.at(a), cell.corners.at(b), cell.corners.at(c)})];
  }
  std::vector<int> lost;
  for (int facet = 0; facet < std::ssize(surface.facets); ++facet) {
    const Facet& own = surface.facets[facet];
    if (uses[ascending(own.corners)] != (own.outside == kNoVolume ? 1 : 2)) lost.push_back(facet);
  }
  return lost;
}

}  // namespace

FilledVolumes fill_volumes(const FacetTree& boundary, double size_m) {
  FilledVolumes filled{boundary.surface().vertices};
  const int volumes = static_cast<int>(boundary.surface().volumes().size());
  const GmshSession session;
  gmsh::option::setNumber("Mesh.MeshSizeMax", size_m / boundary.bounds().diagonal());
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::option::setNumber("Mesh.Renumber", 0);
  gmsh::option::setNumber("Mesh.Optimize", 0);
  // A knife's edge is no overlap.
  gmsh::option::setNumber("Mesh.AngleToleranceFacetOverlap", 1e-3);
  for (int volume = 0; volume < volumes; ++volume) {
    try {
      gmsh::clear();
      add_gmsh_volume(boundary, volume);
      gmsh::model::mesh::generate(3);
      collect_cells(boundary, volume, filled);
    } catch (const std::string&) {
      break;  // The facets that are left count as lost.
    }
  }
  filled.lost_facets = find_lost_facets(boundary.surface(), filled.cells);
  return filled;
}

}  // namespace chladni
