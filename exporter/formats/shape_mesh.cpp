#include "exporter/formats/shape_mesh.hpp"

#include <algorithm>
#include <numbers>

#include "chladni/error.hpp"

namespace chladni {
namespace {

ShapeMesh::Vector narrow(double x, double y, double z) {
  return {static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)};
}

}  // namespace

ShapeMesh::ShapeMesh(const Contents& contents)
    : contents_(contents), owners_(mode_owners(contents.playback)) {
  if (!contents.has_shapes())
    throw InputError(contents.file + ": holds no mode shapes; export it as csv, json or faust");
  for (std::size_t body = 0; body < contents.playback.bodies.size(); ++body) add_body(body);
  if (!contents.playback.bodies.empty()) return;
  const Surface& surface = contents.surface;
  for (const Vec2 node : surface.nodes) points.push_back(narrow(node.x, node.y, 0));
  normals.assign(points.size(), {0, 0, 1});
  const std::size_t across = surface.unit_nodes.size();
  for (std::size_t first = 0; first < surface.cell_nodes.size(); ++first) {
    if (first % across == across - 1 || first / across % across == across - 1) continue;
    const int* node = &surface.cell_nodes[first];
    quads.push_back({node[0], node[1], node[across + 1], node[across]});
  }
}

// Each piece gives its ends and its middle. It shares a ring with the one before if they lie in line.
void ShapeMesh::add_body(std::size_t index) {
  const Revolution& body = contents_.playback.bodies[index];
  const int around = std::clamp(5 * (body.harmonic.empty() ? 0 : std::ranges::max(body.harmonic)), 36, 400);
  Vec2 end_before{-1, 0};
  Vec2 normal_before;
  for (std::size_t sample = 0; sample < body.meridian.samples(); ++sample) {
    const std::size_t within = sample % Meridian::kSamples;
    const Meridian::Piece& piece = body.meridian.pieces[sample / Meridian::kSamples];
    const Vec2 at = mix({piece.from_r, piece.from_z}, {piece.to_r, piece.to_z},
                        static_cast<double>(within) / (Meridian::kSamples - 1));
    const Vec2 normal = unit({piece.to_z - piece.from_z, piece.from_r - piece.to_r});
    if (within % 2 == 1 || (within == 0 && norm(at - end_before) < 1e-9 && dot(normal, normal_before) > 0.99))
      continue;
    end_before = at;
    normal_before = normal;
    const int first = static_cast<int>(points.size());
    for (int i = 0; i < around; ++i) {
      const Vec2 turn = rotate({1, 0}, 2 * std::numbers::pi * i / around);
      points.push_back(narrow(body.position_m[0] + at.x * turn.x, body.position_m[1] + at.x * turn.y,
                              body.position_m[2] + at.y));
      normals.push_back(narrow(normal.x * turn.x, normal.x * turn.y, normal.y));
      turned_.push_back({index, sample, 2 * std::numbers::pi * i / around});
      if (within > 0)
        quads.push_back(
            {first - around + i, first - around + (i + 1) % around, first + (i + 1) % around, first + i});
    }
  }
}

std::vector<float> ShapeMesh::shape(std::size_t mode) const {
  if (turned_.empty())
    return {&contents_.shapes[mode * points.size()], contents_.shapes.data() + (mode + 1) * points.size()};
  std::vector<float> values(points.size());
  const auto [owner, own] = owners_[mode];
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (turned_[i].body != owner) continue;
    const Revolution& body = contents_.playback.bodies[owner];
    values[i] = body.shape_of(own)[turned_[i].sample] *
                static_cast<float>(std::cos(body.harmonic[own] * turned_[i].angle_rad - body.phase_rad[own]));
  }
  return values;
}

}  // namespace chladni
