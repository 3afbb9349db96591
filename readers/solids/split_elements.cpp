#include <fmt/format.h>

#include <numeric>

#include "model/disjoint_sets.hpp"
#include "readers/solids/element_mesh.hpp"
#include "readers/solids/soundness.hpp"
#include "readers/solids/welding.hpp"

namespace chladni {
namespace {

using Corners = std::vector<int>;

Corners sorted_corners(Corners corners) {
  std::ranges::sort(corners);
  return corners;
}

// Parts that were meshed one by one are glued where their nodes coincide. A slit within one part stays open.
void glue_parts(ElementMesh& mesh) {
  DisjointSets parts(mesh.nodes.size());
  std::set<int> used;
  for (const ElementMesh::Element& element : mesh.elements) {
    for (const int corner : element.corners) parts.join(corner, element.corners.front());
    used.insert(element.corners.begin(), element.corners.end());
  }
  const std::vector<int> corners(used.begin(), used.end());
  std::vector<Vec3> places;
  places.reserve(corners.size());
  for (const int corner : corners) places.push_back(mesh.nodes[corner]);
  const double size = bounds_of(places).diagonal();
  if (!(size > 1e-15)) throw SolidFault("has all its nodes in one place", {}, {});
  const std::vector<int> firsts = first_within(places, 2e-6 * size);
  std::vector<int> numbers(mesh.nodes.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  for (std::size_t i = 0; i < corners.size(); ++i) {
    if (parts.root(corners[i]) != parts.root(corners[firsts[i]])) numbers[corners[i]] = corners[firsts[i]];
  }
  const auto renumbered = [&numbers](Corners nodes) {
    for (int& node : nodes) node = numbers[node];
    return nodes;
  };
  for (ElementMesh::Element& element : mesh.elements) element.corners = renumbered(element.corners);
  const std::map<EdgeKey, int> middles(mesh.middles.begin(), mesh.middles.end());
  for (const auto& [edge, node] : middles)
    numbers[node] = mesh.middles.emplace(edge_key(numbers[ends_of(edge)[0]], numbers[ends_of(edge)[1]]), node)
                        .first->second;
  for (auto& [name, group] : mesh.groups) {
    ElementMesh::Group glued;
    for (const int node : group.nodes) glued.nodes.insert(numbers[node]);
    for (const Corners& member : group.members) glued.members.insert(sorted_corners(renumbered(member)));
    group = std::move(glued);
  }
}

// Gmsh writes an element once for each of its groups.
void merge_repeated_elements(ElementMesh& mesh) {
  std::map<Corners, std::size_t> places;
  std::vector<ElementMesh::Element> kept;
  for (ElementMesh::Element& element : mesh.elements) {
    const auto [place, is_new] = places.emplace(sorted_corners(element.corners), kept.size());
    is_new ? kept.push_back(std::move(element)) : kept[place->second].names.merge(element.names);
  }
  mesh.elements = std::move(kept);
}

// Each face is fanned from its lowest node, and each element from its own, so that neighbours conform.
std::vector<std::array<int, 3>> fan_of(Corners face) {
  std::rotate(face.begin(), std::ranges::min_element(face), face.end());
  std::vector<std::array<int, 3>> triangles;
  for (std::size_t i = 2; i < face.size(); ++i) triangles.push_back({face[0], face[i - 1], face[i]});
  return triangles;
}

class ElementSplitter {
 public:
  explicit ElementSplitter(const ElementMesh& source) : source_(source), numbers_(source.nodes.size(), -1) {
    for (std::size_t element = 0; element < source.elements.size(); ++element) split(element);
  }

  SolidFile finish() &&;

 private:
  struct Side {
    std::size_t element = 0;
    Corners corners;  // Anticlockwise from outside.
  };

  [[nodiscard]] Vec3 bulge_of(int a, int b) const {
    const auto middle = source_.middles.find(edge_key(a, b));
    if (middle == source_.middles.end()) return {};
    return source_.nodes[middle->second] - 0.5 * (source_.nodes[a] + source_.nodes[b]);
  }

  // Where the element's own mapping has the middle between two corners: on an edge, or in the centre of a
  // face or of a brick.
  [[nodiscard]] Vec3 middle_between(int a, int b, const std::vector<Corners>& faces) const {
    Vec3 all{};
    for (const Corners& face : faces) {
      Vec3 centre{};
      for (std::size_t i = 0; i < face.size(); ++i) {
        const int next = face[(i + 1) % face.size()];
        if (edge_key(face[i], next) == edge_key(a, b))
          return 0.5 * (source_.nodes[a] + source_.nodes[b]) + bulge_of(a, b);
        centre = centre + 0.25 * source_.nodes[face[i]] + 0.5 * bulge_of(face[i], next);
        all = all + (1.0 / 24) * source_.nodes[face[i]] + 0.125 * bulge_of(face[i], next);
      }
      if (std::ranges::count(face, a) + std::ranges::count(face, b) == 2) return centre;
    }
    const bool is_brick =
        faces.size() == 6 && std::ranges::all_of(faces, [](const Corners& face) { return face.size() == 4; });
    return is_brick ? all : 0.5 * (source_.nodes[a] + source_.nodes[b]);
  }

  int add_node(const Vec3& at) {
    cells_.nodes_m.push_back(at);
    return static_cast<int>(cells_.nodes_m.size()) - 1;
  }

  void add_cell(const std::array<int, 4>& corners, const std::vector<Corners>& faces, std::size_t element) {
    std::array<int, 10> nodes{};
    for (std::size_t i = 0; i < 4; ++i) {
      if (numbers_[corners.at(i)] < 0) numbers_[corners.at(i)] = add_node(source_.nodes[corners.at(i)]);
      nodes.at(i) = numbers_[corners.at(i)];
    }
    for (std::size_t edge = 0; edge < 6; ++edge) {
      const auto [a, b] = Tetrahedra::kEdges.at(edge);
      const auto [known, is_new] = middles_.emplace(edge_key(nodes.at(a), nodes.at(b)), 0);
      if (is_new) known->second = add_node(middle_between(corners.at(a), corners.at(b), faces));
      nodes.at(4 + edge) = known->second;
    }
    cells_.cells.push_back(nodes);
    cells_.parts.push_back(static_cast<int>(element));
  }

  void split(std::size_t element) {
    const int apex = std::ranges::min(source_.elements[element].corners);
    std::vector<Corners> faces = element_faces(source_.elements[element].corners);
    std::erase_if(faces, [](const Corners& face) { return face.size() < 3; });
    double size = 0;
    for (const Corners& face : faces) {
      for (const auto& [a, b, c] : fan_of(face))
        size += CurvedTetrahedron{{source_.nodes[a], source_.nodes[b], source_.nodes[c], source_.nodes[apex]}}
                    .straight_jacobian();
    }
    for (Corners& face : faces) {
      // A mirrored mesh has its elements inside out.
      if (size > 0) std::ranges::reverse(face);
      sides_[sorted_corners(face)].push_back({element, face});
    }
    for (const Corners& face : faces) {
      if (std::ranges::count(face, apex) > 0) continue;
      for (const auto& [a, b, c] : fan_of(face)) add_cell({apex, a, b, c}, faces, element);
    }
  }

  [[nodiscard]] std::vector<int> volumes_of_elements() const;
  [[nodiscard]] bool holds(const ElementMesh::Group& group, const Corners& corners) const;
  void add_facets(const Side& side, Facet facet, Facets& surface) const;
  void add_group(const std::string& name, const std::vector<const Side*>& outer, SolidFile& solid);
  void mend_cells(SolidFile& solid);

  const ElementMesh& source_;
  Tetrahedra cells_;          // With elements for parts.
  std::vector<int> numbers_;  // Of the source's corners among the cells' nodes.
  std::unordered_map<EdgeKey, int> middles_;
  std::map<Corners, std::vector<Side>> sides_;
};

std::vector<int> ElementSplitter::volumes_of_elements() const {
  DisjointSets volumes(source_.elements.size());
  for (const auto& [corners, sides] : sides_) {
    const ElementMesh::Element& a = source_.elements[sides.front().element];
    const ElementMesh::Element& b = source_.elements[sides.back().element];
    if (a.region == b.region && a.names == b.names)
      volumes.join(static_cast<int>(sides.front().element), static_cast<int>(sides.back().element));
  }
  return volumes.numbers();
}

// A face, an edge or a point.
bool ElementSplitter::holds(const ElementMesh::Group& group, const Corners& corners) const {
  if (!group.members.empty() && group.members.contains(sorted_corners(corners))) return true;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    if (!group.nodes.contains(corners[i])) return false;
    const auto middle = source_.middles.find(edge_key(corners[i], corners[(i + 1) % corners.size()]));
    if (middle != source_.middles.end() && !group.nodes.contains(middle->second)) return false;
  }
  return true;
}

void ElementSplitter::add_facets(const Side& side, Facet facet, Facets& surface) const {
  for (const auto& [a, b, c] : fan_of(side.corners)) {
    facet.corners = {numbers_[a], numbers_[b], numbers_[c]};
    std::array<Vec3, 3> bulges{};
    for (std::size_t i = 0; i < 3; ++i) {
      const EdgeKey edge = edge_key(facet.corners.at(i), facet.corners.at((i + 1) % 3));
      if (!middles_.contains(edge))
        throw SolidFault(
            fmt::format("has an element without a volume: number {}", source_.elements[side.element].number),
            {}, {});
      bulges.at(i) = cells_.nodes_m[middles_.at(edge)] -
                     0.5 * (cells_.nodes_m[ends_of(edge)[0]] + cells_.nodes_m[ends_of(edge)[1]]);
    }
    surface.facets.push_back(facet);
    surface.bulges.push_back(bulges);
  }
}

// A face's number is its place among the outer sides.
void ElementSplitter::add_group(const std::string& name, const std::vector<const Side*>& outer,
                                SolidFile& solid) {
  const ElementMesh::Group& given = source_.groups.at(name);
  Tetrahedra::Group& group = cells_.groups[name];
  std::set<Corners> taken;
  const auto edge_of = [](const Corners& face, std::size_t i) {
    return sorted_corners({face[i], face[(i + 1) % face.size()]});
  };
  for (int face = 0; face < std::ssize(outer); ++face) {
    const Corners& corners = outer[face]->corners;
    if (!holds(given, corners)) continue;
    solid.named_faces[name].insert(face);
    for (const auto& [a, b, c] : fan_of(corners))
      group.faces.push_back({numbers_[a], numbers_[b], numbers_[c]});
    for (std::size_t i = 0; i < corners.size(); ++i) taken.insert({edge_of(corners, i), {corners[i]}});
  }
  for (const Side* side : outer) {
    for (std::size_t i = 0; i < side->corners.size(); ++i) {
      const Corners edge = edge_of(side->corners, i);
      if (!holds(given, edge) || !taken.insert(edge).second) continue;
      group.edges.push_back({numbers_[edge[0]], numbers_[edge[1]]});
      taken.insert({Corners{edge[0]}, Corners{edge[1]}});
    }
  }
  for (const Side* side : outer) {
    for (const int corner : side->corners) {
      if (holds(given, {corner}) && taken.insert(Corners{corner}).second)
        group.corners.push_back(numbers_[corner]);
    }
  }
}

// Keeps the cells if they are valid, or nearly so.
void ElementSplitter::mend_cells(SolidFile& solid) {
  constexpr double kMostVolumeChange = 1e-3;
  const auto name_of = [this](std::size_t cell) { return source_.elements[cells_.parts[cell]].number; };
  const auto give_up = [&](std::size_t cell) {
    solid.remarks.push_back(
        fmt::format("is meshed anew from its surface, since element {} at {} is too distorted", name_of(cell),
                    place_text(cells_.cell(cell).corners[0], bounds_of(cells_.nodes_m).diagonal())));
  };
  for (std::size_t cell = 0; cell < cells_.cells.size(); ++cell) {
    const CurvedTetrahedron shape = cells_.cell(cell);
    if (!(shape.straight_jacobian() > 1e-10 * std::pow(bounds_of(shape.corners).diagonal(), 3)))
      return give_up(cell);
  }
  const double before = cells_.volume_m3();
  const std::vector<int> mended = straighten_tangled_cells(cells_);
  if (!mended.empty()) {
    if (!(std::abs(cells_.volume_m3() / before - 1) < kMostVolumeChange)) return give_up(mended.front());
    solid.remarks.push_back(fmt::format(
        "has tangled elements, such as number {}, whose edges are made straighter", name_of(mended.front())));
  }
  solid.mesh = Tetrahedra{};
}

SolidFile ElementSplitter::finish() && {
  const std::vector<int> volumes = volumes_of_elements();
  SolidFile solid{.surface = {cells_.nodes_m, {}}, .remarks = source_.remarks, .included = source_.included};
  std::vector<const Side*> outer;
  std::vector<Vec3> overlaps;
  for (const auto& [corners, sides] : sides_) {
    const int inside = volumes[sides.front().element];
    const int outside = sides.size() == 1 ? kNoVolume : volumes[sides.back().element];
    if (sides.size() > 2 || (sides.size() == 2 && fan_of(sides[0].corners) == fan_of(sides[1].corners)))
      overlaps.push_back(source_.nodes[corners.front()]);
    if (inside == outside) continue;
    add_facets(sides.front(),
               {{}, inside, outside, outside == kNoVolume ? static_cast<int>(outer.size()) : -1},
               solid.surface);
    if (outside == kNoVolume) outer.push_back(&sides.front());
  }
  if (!overlaps.empty()) fail_at(solid.surface, overlaps, "has elements that overlap at {}; mesh it again");
  for (const auto& [name, group] : source_.groups) add_group(name, outer, solid);
  for (std::size_t element = 0; element < volumes.size(); ++element) {
    for (const std::string& name : source_.elements[element].names)
      solid.named_volumes[name].insert(volumes[element]);
  }
  mend_cells(solid);
  for (int& part : cells_.parts) part = volumes[part];
  if (solid.mesh) solid.mesh = std::move(cells_);
  return solid;
}

}  // namespace

SolidFile split_elements(ElementMesh mesh) {
  if (mesh.elements.empty())
    throw SolidFault(
        "has no volume elements; mesh it in three dimensions and save those too, or give a closed surface as "
        "STL",
        {}, {});
  glue_parts(mesh);
  merge_repeated_elements(mesh);
  return ElementSplitter(mesh).finish();
}

}  // namespace chladni
