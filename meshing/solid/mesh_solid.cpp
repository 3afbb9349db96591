#include "meshing/solid/mesh_solid.hpp"

#include "meshing/solid/surface_mesh.hpp"
#include "meshing/solid/volume_mesh.hpp"
#include "model/place_text.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

std::vector<std::string> groups_in_use(const SolidModel& solid) {
  std::set<std::string> names;
  for (const SolidSupport& support : solid.supports) names.insert(support.region.group);
  for (const SolidMass& mass : solid.masses) names.insert(mass.region.group);
  for (const SolidRegion& place : solid.places) names.insert(place.group);
  names.erase("");
  return {names.begin(), names.end()};
}

void require_few_cells(const SolidModel& solid, double cells, double most_cells) {
  if (cells <= most_cells) return;
  reject(
      "{} needs {:.0f} cells or more, and there is room for {:.0f}; ask for fewer modes, or leave out small "
      "details such as threads and lettering",
      solid.origin, cells, most_cells);
}

[[noreturn]] void reject_at(const SolidModel& solid, const Vec3& place_m) {
  reject("{} cannot be meshed near {} mm; look there for a sliver, a knife's edge or faces that nearly touch",
         solid.origin, place_text(1000 * place_m, 1000 * distance(solid.low_m, solid.high_m)));
}

std::vector<EdgeKey> longest_edges(const Facets& surface, const std::vector<int>& facets) {
  std::vector<EdgeKey> edges;
  for (const int facet : facets) {
    const auto [a, b, c] = surface.facets[facet].corners;
    edges.push_back(std::ranges::max(
        std::array{edge_key(a, b), edge_key(b, c), edge_key(c, a)}, {}, [&surface](EdgeKey edge) {
          return distance(surface.vertices[ends_of(edge)[0]], surface.vertices[ends_of(edge)[1]]);
        }));
  }
  return edges;
}

Tetrahedra with_groups(const VolumeMesh& cells, const Facets& surface, const SolidModel& solid) {
  std::vector<int> nodes;
  Tetrahedra mesh = cells.tetrahedra(nodes);
  for (const std::string& name : groups_in_use(solid)) {
    Tetrahedra::Group& group = mesh.groups[name];
    for (const Facet& facet : surface.facets) {
      const auto [a, b, c] = facet.corners;
      if (solid.shape->is_in_group(facet, name)) group.faces.push_back({nodes[a], nodes[b], nodes[c]});
    }
  }
  return mesh;
}

// The surface is refined wherever the volume cannot be filled with valid cells. What is tangled after that
// lies in a cusp, where no curved cell is valid.
Tetrahedra mesh_boundary(const SolidModel& solid, double largest_m, double most_cells) {
  constexpr int kCurvedRounds = 5;
  constexpr int kMostRounds = 12;
  constexpr int kMostFailures = 2;
  constexpr double kCellsPerFacet = 1.4;
  const SurfaceGuide guide(*solid.shape, groups_in_use(solid));
  SurfaceMesh triangles(guide, largest_m);
  triangles.remesh();
  int failures = 0;
  for (int round = 0;; ++round) {
    const FacetTree tree(triangles.facets());
    const Facets& surface = tree.surface();
    require_few_cells(solid, kCellsPerFacet * static_cast<double>(surface.facets.size()), most_cells);
    std::vector<int> faulty;
    for (const FacetTree::Crossing& crossing :
         tree.crossings(1e-9 * tree.bounds().diagonal(), surface.facets.size()))
      faulty.insert(faulty.end(), crossing.facets.begin(), crossing.facets.end());
    FilledVolumes filled = faulty.empty() ? fill_volumes(tree, largest_m) : FilledVolumes{{}, {}, faulty};
    if (!filled.lost_facets.empty()) {
      // Gmsh does not say where it fails, so all facets are halved, which cannot go on for long.
      if (2 * filled.lost_facets.size() > surface.facets.size() && ++failures > kMostFailures)
        reject("{} cannot be filled with cells; export it with finer facets, or mesh it in another program",
               solid.origin);
      if (round >= kMostRounds) reject_at(solid, surface.triangle(filled.lost_facets.front()).centre());
      triangles.refine(longest_edges(surface, filled.lost_facets));
      continue;
    }
    VolumeMesh cells(surface, std::move(filled), largest_m);
    cells.improve();
    const std::vector<EdgeKey> tangling = cells.tangling_edges();
    if (tangling.empty() || round >= kCurvedRounds) return with_groups(cells, surface, solid);
    triangles.refine(tangling);
  }
}

Tetrahedra::Group outside_of(const Tetrahedra& mesh, const std::set<int>& volumes) {
  std::map<std::array<int, 3>, int> outer;  // With their volumes.
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (const auto& [a, b, c] : Tetrahedra::kFaces) {
      const std::array<int, 3> face =
          ascending({mesh.cells[cell].at(a), mesh.cells[cell].at(b), mesh.cells[cell].at(c)});
      if (outer.erase(face) == 0) outer[face] = mesh.parts[cell];
    }
  }
  Tetrahedra::Group group;
  for (const auto& [face, volume] : outer) {
    if (volumes.contains(volume)) group.faces.push_back(face);
  }
  return group;
}

// A group that is not the mesh's own is the outside of some volumes.
Tetrahedra given_mesh(const SolidModel& solid, double most_cells) {
  const Tetrahedra& given = solid.shape->mesh.value();
  if (static_cast<double>(given.cells.size()) > most_cells)
    reject("{} makes {} tetrahedra, and there is room for {:.0f}; add remesh = true beside its file",
           solid.origin, given.cells.size(), most_cells);
  Tetrahedra mesh{given.nodes_m, given.cells, given.parts, {}};
  for (const std::string& name : groups_in_use(solid))
    mesh.groups[name] = given.groups.contains(name) ? given.groups.at(name)
                                                    : outside_of(given, solid.shape->named_volumes.at(name));
  return mesh;
}

}  // namespace

Tetrahedra mesh_solid(const SolidModel& solid, double largest_m, double most_cells) {
  Tetrahedra mesh;
  if (solid.shape->mesh) {
    mesh = given_mesh(solid, most_cells);
  } else {
    // Even regular cells would be so many.
    require_few_cells(
        solid,
        std::max(3 * solid.volume_m3 / std::pow(largest_m, 3), 2 * solid.area_m2 / std::pow(largest_m, 2)),
        most_cells);
    mesh = mesh_boundary(solid, largest_m, most_cells);
    for (const int cell : straighten_tangled_cells(mesh)) {
      if (!mesh.cell(cell).is_valid()) reject_at(solid, mesh.cell(cell).corners[0]);
    }
    constexpr double kMostVolumeError = 0.01;
    if (const double error = mesh.volume_m3() / solid.volume_m3 - 1; !(std::abs(error) < kMostVolumeError))
      reject(
          "{} gets a mesh whose volume is off by {:.1f}%; export it with finer facets, or mesh it in another "
          "program",
          solid.origin, 100 * error);
  }
  require_few_cells(solid, static_cast<double>(mesh.cells.size()), most_cells);
  for (int& part : mesh.parts) part = solid.part_of_volume[part];
  return mesh;
}

}  // namespace chladni
