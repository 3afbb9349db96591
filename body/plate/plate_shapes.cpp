#include "body/plate/plate_shapes.hpp"

namespace chladni {

void PlateShapes::transfer(Archive& archive, const ModalDatabase& playback) {
  const std::size_t count = playback.elastic.size();
  plan.transfer(archive);
  archive.array("/mesh/layers", {plan.cells()}, "1",
                "0 bare panel, 1 with a rib, 2 with a bridge, 3 with both", &cell_layers);
  archive.optional_array("/mesh/arching", {plan.nodes.size()}, "m", "The height of the panel's middle",
                         &arching_m);
  const std::string meaning =
      "[mode, node]: displacement of the upper surface along z, mass-normalised in vacuum";
  archive.array("/modes/shape", {count, plan.nodes.size()}, "kg^-1/2", meaning, &elastic);
  archive.optional_array("/modes/rigid_shape", {playback.rigid.size(), plan.nodes.size()}, "kg^-1/2", meaning,
                         &rigid);
  in_plane.transfer(archive, count, plan.nodes.size(),
                    "[mode, node]: displacement of the upper surface along x and y");
  archive.optional_array("/modes/normal_share", {count}, "1", "Share of the kinetic energy in motion along z",
                         &normal_share);
  archive.optional_array("/model/materials", {kAny}, "text", "The materials in use, the panel's first",
                         &materials);
  if (!materials.empty())
    archive.optional_array("/modes/material_share", {count, materials.size()}, "1",
                           "[mode, material]: share of the strain energy", &material_share);
  removal.transfer(archive, count);
  directivity.transfer(archive, count);
  box.transfer(archive, count);
}

SurfaceMesh PlateShapes::mesh(const ModalDatabase& /*playback*/) const {
  SurfaceMesh flat;
  for (const Vec2 node : plan.nodes) flat.add_point({node.x, node.y, 0}, {0, 0, 1});
  for (std::size_t node = 0; node < arching_m.size(); ++node) flat.points[node][2] = arching_m[node];
  const std::size_t across = plan.unit_nodes.size();
  for (std::size_t first = 0; first < plan.cell_nodes.size(); ++first) {
    if (first % across == across - 1 || first / across % across == across - 1) continue;
    const int* node = &plan.cell_nodes[first];
    flat.quads.push_back({node[0], node[1], node[across + 1], node[across]});
  }
  flat.shape = [this](std::size_t mode) {
    const float* first = elastic.data() + mode * plan.nodes.size();
    return std::vector<float>(first, first + plan.nodes.size());
  };
  if (in_plane.empty()) return flat;
  flat.displacement = [this](std::size_t mode) {
    std::vector<SurfaceMesh::Vector> values;
    for (std::size_t node = 0; node < plan.nodes.size(); ++node)
      values.push_back(
          {in_plane.at(mode, node, 0), in_plane.at(mode, node, 1), elastic[mode * plan.nodes.size() + node]});
    return values;
  };
  return flat;
}

Bounds PlateShapes::bounds(const ModalDatabase& /*playback*/) const {
  const Box extent = bounding_box(plan.nodes);
  return {{extent.low.x, extent.low.y, 0}, {extent.high.x, extent.high.y, 0}};
}

SurfaceMotion PlateShapes::motion_near(const Vec3& point_m, const ModalDatabase& /*playback*/) const {
  const Surface::Place place = plan.locate({point_m[0], point_m[1]});
  const Vec2 at = plan.position(place);
  const WeightedSum sum = plan.interpolation(place);
  SurfaceMotion motion{{"", {at.x, at.y, 0}, kNoKey, {0, 0, 1}}, {}};
  for (std::size_t mode = 0; mode < modes(); ++mode)
    motion.shape.push_back(static_cast<float>(sum.of(&elastic[mode * plan.nodes.size()])));
  return motion;
}

Vec3 PlateShapes::telling_point(const ModalDatabase& /*playback*/) const {
  const Box extent = bounding_box(plan.nodes);
  return {std::lerp(extent.low.x, extent.high.x, 0.37), std::lerp(extent.low.y, extent.high.y, 0.29), 0};
}

Sketch PlateShapes::sketch(const ModalDatabase& playback) const {
  using enum Sketch::Ink;
  Sketch drawn;
  for (const Sketch::Ink ink : {kCell, kRibbedCell, kBridgedCell, kDoubleCell})
    drawn.shapes.push_back({{}, ink});
  for (std::size_t cell = 0; cell < plan.cells(); ++cell)
    drawn.shapes[cell_layers[cell] & 3].paths.push_back(plan.outline(cell));
  for (const Port& port : playback.ports)
    drawn.marks.push_back({{port.position_m[0], port.position_m[1]}, port.key == kNoKey ? port.name : ""});
  return drawn;
}

std::vector<Beam> PlateShapes::beams(const ModalDatabase& /*playback*/) const { return directivity.beams(); }

std::vector<double> PlateShapes::thinning_cents() const {
  std::vector<double> sums(removal.cents.empty() ? 0 : modes());
  for (std::size_t i = 0; i < removal.cents.size(); ++i) sums[i / removal.patches.size()] += removal.cents[i];
  return sums;
}

}  // namespace chladni
