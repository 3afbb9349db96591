#include "readers/solids/element_mesh.hpp"

#include "model/text.hpp"

namespace chladni {

void ElementMesh::add_middles(std::span<const int> element_nodes, std::size_t corners,
                              std::string_view edges) {
  for (std::size_t i = 0; 3 * i < edges.size() && corners + i < element_nodes.size(); ++i) {
    const int from = element_nodes[edges[3 * i] - '0'];
    const int to = element_nodes[edges[3 * i + 1] - '0'];
    if (from != to && element_nodes[corners + i] >= 0)
      middles[edge_key(from, to)] = element_nodes[corners + i];
  }
}

std::vector<std::vector<int>> element_faces(const std::vector<int>& corners) {
  const std::string_view table = corners.size() == 4   ? "012 031 132 230"
                                 : corners.size() == 5 ? "0123 041 142 243 340"
                                 : corners.size() == 6 ? "012 354 0341 1452 2530"
                                                       : "0123 4765 0451 1562 2673 3740";
  std::vector<std::vector<int>> faces;
  for (const std::string_view digits : split(table, ' ')) {
    // A brick may have some of its corners in one node.
    std::vector<int>& face = faces.emplace_back();
    for (const char digit : digits) {
      if (std::ranges::count(face, corners[digit - '0']) == 0) face.push_back(corners[digit - '0']);
    }
  }
  return faces;
}

}  // namespace chladni
