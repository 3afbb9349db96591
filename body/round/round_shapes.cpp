#include "body/round/round_shapes.hpp"

#include <utility>

#include "model/meridian_pieces.hpp"
#include "model/playing.hpp"

namespace chladni {
namespace {

struct SweptPoint {
  const Revolution* body = nullptr;
  std::size_t sample = 0;
  double angle_rad = 0;
  Vec2 at;  // r and z.
};

double around(const Revolution& body, std::size_t own_mode, double angle_rad) {
  return std::cos(body.harmonic[own_mode] * angle_rad - body.phase_rad[own_mode]);
}

// Each piece gives its ends and its middle. It shares a ring with the one before if they lie in line.
void sweep(const Revolution& body, SurfaceMesh& mesh, std::vector<SweptPoint>& origins) {
  const int sectors = std::clamp(5 * (body.harmonic.empty() ? 0 : std::ranges::max(body.harmonic)), 36, 400);
  Vec2 end_before{-1, 0};
  Vec2 normal_before;
  for (std::size_t sample = 0; sample < body.meridian.samples(); ++sample) {
    const std::size_t within = sample % Meridian::kSamples;
    const Meridian::Place place{sample / Meridian::kSamples,
                                static_cast<double>(within) / (Meridian::kSamples - 1)};
    const Vec2 at = position_of(body.meridian, place);
    const Vec2 normal = outward(body.meridian.pieces[place.piece]);
    if (within % 2 == 1 || (within == 0 && norm(at - end_before) < 1e-9 && dot(normal, normal_before) > 0.99))
      continue;
    end_before = at;
    normal_before = normal;
    const int first = static_cast<int>(mesh.points.size());
    for (int i = 0; i < sectors; ++i) {
      const double angle_rad = 2 * pi * i / sectors;
      mesh.add_point(turned(at, angle_rad, body.position_m), turned(normal, angle_rad));
      origins.push_back({&body, sample, angle_rad, at});
      const int next = (i + 1) % sectors;
      if (within > 0)
        mesh.quads.push_back({first - sectors + i, first - sectors + next, first + next, first + i});
    }
  }
}

// The amplitudes along r and z go as cos(m angle - phase), and that along theta as the sine; without nodal
// meridians, all are constant.
SurfaceMesh::Vector displacement_at(const SweptPoint& point, std::size_t own_mode, const Vec3& amplitude) {
  const int harmonic = point.body->harmonic[own_mode];
  const double cosine = around(*point.body, own_mode, point.angle_rad);
  const double sine =
      harmonic > 0 ? std::sin(harmonic * point.angle_rad - point.body->phase_rad[own_mode]) : cosine;
  const Vec2 level = rotate({amplitude[0] * cosine, amplitude[1] * sine}, point.angle_rad);
  return SurfaceMesh::narrow({level.x, level.y, amplitude[2] * cosine});
}

std::vector<SurfaceMesh::Vector> drum_displacement(const InPlaneMotion& in_plane,
                                                   const std::vector<SweptPoint>& origins, std::size_t mode) {
  std::vector<SurfaceMesh::Vector> values(origins.size());
  const Revolution* body = nullptr;
  std::size_t own = 0;
  for (std::size_t i = 0; i < origins.size(); ++i) {
    const SweptPoint& point = origins[i];
    if (std::exchange(body, point.body) != point.body)
      own = std::ranges::find(body->mode, static_cast<int>(mode)) - body->mode.begin();
    if (own == body->mode.size()) continue;
    const Meridian::Piece& piece = body->meridian.pieces[point.sample / Meridian::kSamples];
    const Vec2 along = in_plane.empty()
                           ? Vec2{}
                           : Vec2{in_plane.at(mode, point.sample, 0), in_plane.at(mode, point.sample, 1)};
    const Vec2 moved =
        body->shape_of(own)[point.sample] * outward(piece) + along.x * unit(end_of(piece) - start_of(piece));
    values[i] = displacement_at(point, own, {moved.x, along.y, moved.y});
  }
  return values;
}

std::function<std::vector<SurfaceMesh::Vector>(std::size_t)> solid_displacement(
    const RoundShapes& shapes, const Revolution& body, const std::vector<SweptPoint>& origins) {
  std::vector<WeightedSum> sums(body.meridian.samples());
  for (const SweptPoint& point : origins) {
    if (!sums[point.sample].places.empty()) continue;
    sums[point.sample] = shapes.section.interpolation(shapes.section.locate(point.at));
    for (std::size_t& place : sums[point.sample].places) place *= 3;
  }
  return [&shapes, &body, origins, sums](std::size_t mode) {
    std::vector<SurfaceMesh::Vector> values(origins.size());
    const std::size_t own = std::ranges::find(body.mode, static_cast<int>(mode)) - body.mode.begin();
    const float* nodal = &shapes.displacement[3 * mode * shapes.section.nodes.size()];
    Vec3 amplitude{};
    for (std::size_t i = 0; i < origins.size() && own < body.mode.size(); ++i) {
      const SweptPoint& point = origins[i];
      const WeightedSum& sum = sums[point.sample];
      if (point.angle_rad == 0) amplitude = {sum.of(nodal), sum.of(nodal + 1), sum.of(nodal + 2)};
      values[i] = displacement_at(point, own, amplitude);
    }
    return values;
  };
}

}  // namespace

std::size_t RoundShapes::most_samples(const ModalDatabase& playback) {
  std::size_t most = 0;
  for (const Revolution& body : playback.bodies) most = std::max(most, body.meridian.samples());
  return most;
}

void RoundShapes::transfer(Archive& archive, const ModalDatabase& playback) {
  in_plane.transfer(archive, playback.elastic.size(), most_samples(playback),
                    "[mode, sample]: a shell's displacement along the meridian and around the axis");
  if (archive.has("/mesh", !displacement.empty())) section.transfer(archive);
  if (archive.has("/modes/displacement", !displacement.empty()) && !section.nodes.empty())
    archive.array("/modes/displacement", {playback.elastic.size(), section.nodes.size(), 3}, "kg^-1/2",
                  "[mode, node]: r, theta and z, mass-normalised in vacuum", &displacement);
  removal.transfer(archive, playback.elastic.size());
}

void RoundShapes::reorder(const Order& order, ModalDatabase& playback) {
  Shapes::reorder(order, playback);
  const Order places = ascending(order);
  for (Revolution& body : playback.bodies) {
    for (int& mode : body.mode) mode = static_cast<int>(places[mode]);
    reorder_rows(ascending(body.mode), body.mode, body.harmonic, body.circles, body.phase_rad, body.shape,
                 body.directivity, body.slope);
  }
}

SurfaceMesh RoundShapes::mesh(const ModalDatabase& playback) const {
  SurfaceMesh swept;
  std::vector<SweptPoint> origins;
  for (const Revolution& body : playback.bodies) sweep(body, swept, origins);
  swept.shape = [origins](std::size_t mode) {
    std::vector<float> values;
    const Revolution* body = nullptr;
    std::size_t own = 0;
    for (const SweptPoint& point : origins) {
      if (std::exchange(body, point.body) != point.body)
        own = std::ranges::find(body->mode, static_cast<int>(mode)) - body->mode.begin();
      values.push_back(own == body->mode.size()
                           ? 0
                           : body->shape_of(own)[point.sample] *
                                 static_cast<float>(around(*body, own, point.angle_rad)));
    }
    return values;
  };
  // Without a shell's modes, nothing of a drum moves but along its normal.
  const bool has_shell = std::ranges::any_of(playback.elastic.label, [](const std::string& label) {
    return label.find("shell") != std::string::npos;
  });
  if (!displacement.empty()) {
    swept.displacement = solid_displacement(*this, playback.bodies.front(), origins);
  } else if (!playback.bodies.front().heads.empty() && (!in_plane.empty() || !has_shell)) {
    swept.displacement = [this, origins](std::size_t mode) {
      return drum_displacement(in_plane, origins, mode);
    };
  }
  return swept;
}

Bounds RoundShapes::bounds(const ModalDatabase& playback) const {
  Bounds box;
  for (const Revolution& body : playback.bodies) {
    const auto [x, y, z] = body.position_m;
    for (const Meridian::Piece& piece : body.meridian.pieces) {
      for (const Vec2 end : {start_of(piece), end_of(piece)}) {
        box.add({x - end.x, y - end.x, z + end.y});
        box.add({x + end.x, y + end.x, z + end.y});
      }
    }
  }
  return box;
}

SurfaceMotion RoundShapes::motion_near(const Vec3& point_m, const ModalDatabase& playback) const {
  SurfaceMotion motion;
  double nearest_m = HUGE_VAL;
  for (const Revolution& body : playback.bodies) {
    const Vec2 across{point_m[0] - body.position_m[0], point_m[1] - body.position_m[1]};
    const Meridian::Place place = body.meridian.locate(norm(across), point_m[2] - body.position_m[2]);
    // The drums of a kit may stand in one place, and then the first is meant.
    if (place.distance_m > nearest_m - 1e-9) continue;
    nearest_m = place.distance_m;
    const double angle_rad = std::atan2(across.y, across.x);
    motion.port = {"",     turned(position_of(body.meridian, place), angle_rad, body.position_m),
                   kNoKey, turned(outward(body.meridian.pieces[place.piece]), angle_rad),
                   0,      body.contact_modulus_pa};
    motion.shape.assign(playback.elastic.size(), 0);
    for (std::size_t own = 0; own < body.mode.size(); ++own)
      motion.shape[body.mode[own]] =
          static_cast<float>(Meridian::value(body.shape_of(own), place) * around(body, own, angle_rad));
  }
  return motion;
}

Vec3 RoundShapes::telling_point(const ModalDatabase& playback) const {
  const Revolution& body = playback.bodies.front();
  const Vec2 on_head{0.6 * body.meridian.radius_m(), body.meridian.ends_m()[1]};
  return turned(body.heads.empty() ? usual_strike_place(playback) : on_head, 0, body.position_m);
}

Sketch RoundShapes::sketch(const ModalDatabase& playback) const {
  Sketch drawn{{{{}, Sketch::Ink::kCell}}, {}};
  for (std::size_t cell = 0; !section.nodes.empty() && cell < section.cells(); ++cell)
    drawn.shapes.front().paths.push_back(section.outline(cell));
  for (const Revolution& body : playback.bodies) {
    for (const Affine& half : drawn.next_section(body.meridian.radius_m())) {
      std::vector<Polyline>& paths = drawn.shapes.emplace_back().paths;
      for (const Meridian::Piece& piece : body.meridian.pieces)
        paths.push_back(half(Polyline{start_of(piece), end_of(piece)}));
    }
  }
  for (const Port& port : playback.ports) {
    const auto [x, y, z] = port.position_m;
    if (playback.bodies.size() == 1)
      drawn.marks.push_back({{std::hypot(x, y), z}, port.key == kNoKey ? port.name : ""});
  }
  return drawn;
}

std::vector<Beam> RoundShapes::beams(const ModalDatabase& playback) const {
  std::vector<Beam> all(playback.elastic.size());
  for (const Revolution& body : playback.bodies) {
    for (std::size_t own = 0; own < body.mode.size(); ++own) {
      const float* parts = &body.directivity[2 * own * body.polar_angles];
      const auto pressure = [&](double polar, double azimuth) {
        return std::abs(around(body, own, azimuth)) *
               interpolate_around(
                   polar / pi * static_cast<double>(body.polar_angles - 1), body.polar_angles,
                   [parts](std::size_t i) { return std::hypot(parts[2 * i], parts[2 * i + 1]); });
      };
      all[body.mode[own]] = trace_beam(pressure, pi, 61);
    }
  }
  return all;
}

}  // namespace chladni
