// The formats that list volume elements, and what makes tetrahedra of those.
#pragma once

#include <unordered_map>

#include "readers/solids/solid_file.hpp"

namespace chladni {

/// Tetrahedra, pyramids, wedges and bricks, whose corners are in the order that Gmsh and Abaqus share.
struct ElementMesh {
  struct Element {
    std::vector<int> corners;
    long number = 0;  ///< In the file.
    long region = 0;  ///< Elements of different regions are in different volumes.
    std::set<std::string> names{};
  };
  struct Group {
    std::set<int> nodes;                 ///< It has each face and edge of the surface that has only these.
    std::set<std::vector<int>> members;  ///< Faces, edges and points, by their corners.
  };

  std::vector<Vec3> nodes;
  std::vector<Element> elements;
  std::unordered_map<EdgeKey, int> middles;  ///< The node on each edge that has one.
  std::map<std::string, Group> groups;
  std::vector<std::string> remarks;
  std::vector<std::filesystem::path> included;

  /// Notes the nodes that follow an element's corners. `edges` has the corners of each, as in "01 12 20".
  void add_middles(std::span<const int> element_nodes, std::size_t corners, std::string_view edges);
};

/// The corners of each face of an element, clockwise from outside, in the order of Abaqus's S1 to S6.
std::vector<std::vector<int>> element_faces(const std::vector<int>& corners);

/// Versions 2 and 4.1, ASCII or binary.
ElementMesh read_gmsh(const std::filesystem::path& file);
ElementMesh read_abaqus(const std::filesystem::path& file);

/// Splits the elements into ten-node tetrahedra of the same shape. Throws SolidFault.
SolidFile split_elements(ElementMesh mesh);

}  // namespace chladni
