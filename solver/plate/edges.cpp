#include "solver/plate/edges.hpp"

#include <Eigen/QR>

#include "meshing/outline.hpp"

namespace chladni {
namespace {

FieldRow tilt_along(Field tilt_x, Vec2 direction) {
  FieldRow row = FieldRow::Zero();
  row[tilt_x] = direction.x;
  row[tilt_x + 1] = direction.y;
  return row;
}

// A hinge along the middle of the panel, or springs in its place. A hinge that followed the chords of a
// traced curve would lock at each of their corners (Babuska's paradox), so it follows the curve, and the node
// is tied to it by a rigid link.
// The springs act on the end of every layer, so that stiff ones become the hinge or the clamp.
void add_hinge(const Edge& edge, const CurveOffset& curve, double length_m, double thickness_m,
               NodeSupport& support) {
  const Vec2 outward = -1 * left_of(curve.tangent);
  const auto hold = [&](const FieldRow& row, double stiffness) {
    if (std::isinf(stiffness)) {
      support.held.push_back(row);
    } else {
      support.springs += stiffness * length_m * row.transpose() * row;
    }
  };
  support.held.emplace_back(FieldRow::Unit(kU));
  support.held.emplace_back(FieldRow::Unit(kV));
  hold(FieldRow::Unit(kW) - curve.outward_m * tilt_along(kPanelTiltX, outward), edge.translation_n_m2);
  const double over_the_face = edge.translation_n_m2 * thickness_m * thickness_m / 12;
  for (const Field tilt : {kPanelTiltX, kRibTiltX, kBridgeTiltX}) {
    hold(tilt_along(tilt, outward), edge.rotation_n_rad);
    hold(tilt_along(tilt, curve.tangent), over_the_face);
  }
  for (const Field stretch : {kPanelStretch, kRibStretch, kBridgeStretch})
    hold(FieldRow::Unit(stretch), over_the_face);
}

}  // namespace

Supports edge_supports(const Plate& plate, const Mesh& mesh, const ElementSpace& space) {
  const Surface& surface = space.surface();
  const std::vector<double> weights = lobatto_rule(surface.unit_nodes.size()).weights;
  Supports supports;
  for (const BoundarySide& side : boundary_sides(mesh)) {
    const Loop& loop = mesh.loops[side.loop];
    const Edge& edge = loop.edges[side.segment];
    if (edge.kind == EdgeKind::kFree) continue;
    const double length = norm(mesh.vertices[side.to] - mesh.vertices[side.from]);
    const std::vector<int> nodes = space.side_nodes(side.from, side.to);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      NodeSupport& support = supports[nodes[i]];
      if (edge.kind == EdgeKind::kClamped) {
        for (int field = 0; field < kFields; ++field) support.held.emplace_back(FieldRow::Unit(field));
      } else {
        add_hinge(edge, curve_offset(loop, side.segment, surface.nodes[nodes[i]]), weights[i] * length,
                  plate.thickness.at(surface.nodes[nodes[i]]), support);
      }
    }
  }
  return supports;
}

int count_rigid_modes(const Supports& supports, const Surface& surface, const Arching& arching) {
  using Matrix6 = Eigen::Matrix<double, 6, 6>;
  const Box box = bounding_box(surface.nodes);
  Matrix6 resistance = Matrix6::Zero();
  for (const auto& [node, support] : supports) {
    const Vec2 at = (1 / box.diagonal()) * (surface.nodes[node] - box.low);
    const double z = arching.at(surface.nodes[node]) / box.diagonal();
    // Three translations, then the rotations about z, y and x.
    Eigen::Matrix<double, kFields, 6> motions = Eigen::Matrix<double, kFields, 6>::Identity();
    motions.rightCols<3>().setZero();
    motions.topRightCorner<3, 3>() = Eigen::Matrix3d{{-at.y, -z, 0}, {at.x, 0, -z}, {0, at.x, at.y}};
    for (const Field tilt : {kPanelTiltX, kRibTiltX, kBridgeTiltX}) {
      motions(tilt, 4) = motions(tilt + 1, 5) = -1 / box.diagonal();
    }
    std::vector<FieldRow> resisted = support.held;
    for (const Field field : {kW, kPanelTiltX, kPanelTiltY})
      resisted.emplace_back(support.springs.row(field));
    for (const FieldRow& row : resisted) {
      const Eigen::Matrix<double, 1, 6> strain = row.normalized().lazyProduct(motions);
      resistance += strain.transpose() * strain;
    }
  }
  Eigen::FullPivHouseholderQR<Matrix6> factors(resistance);
  factors.setThreshold(1e-12);
  return static_cast<int>(factors.dimensionOfKernel());
}

}  // namespace chladni
