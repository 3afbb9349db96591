#include "meshing/refine/curved_cells.hpp"

#include <utility>

namespace chladni {
namespace {

constexpr Barycentric kCellMiddle{0.25, 0.25, 0.25, 0.25};

// The derivative of the position by each barycentric coordinate.
std::array<Vec3, 4> derivatives_in(const Tetrahedra& mesh, std::size_t cell, const Barycentric& at) {
  const std::array<int, 10>& nodes = mesh.cells[cell];
  std::array<Vec3, 4> slopes{};
  for (std::size_t i = 0; i < 4; ++i) slopes.at(i) = (4 * at.at(i) - 1) * mesh.nodes_m[nodes.at(i)];
  for (std::size_t edge = 0; edge < 6; ++edge) {
    const auto [a, b] = Tetrahedra::kEdges.at(edge);
    const Vec3& middle = mesh.nodes_m[nodes.at(4 + edge)];
    slopes.at(a) = slopes.at(a) + 4 * at.at(b) * middle;
    slopes.at(b) = slopes.at(b) + 4 * at.at(a) * middle;
  }
  return slopes;
}

}  // namespace

Barycentric between(const Barycentric& from, const Barycentric& to, double fraction) {
  Barycentric at{};
  for (std::size_t i = 0; i < 4; ++i) at.at(i) = from.at(i) + fraction * (to.at(i) - from.at(i));
  return at;
}

Vec3 position_in(const Tetrahedra& mesh, std::size_t cell, const Barycentric& at) {
  const std::array<int, 10>& nodes = mesh.cells[cell];
  Vec3 sum{};
  for (std::size_t i = 0; i < 4; ++i) sum = sum + at.at(i) * (2 * at.at(i) - 1) * mesh.nodes_m[nodes.at(i)];
  for (std::size_t edge = 0; edge < 6; ++edge) {
    const auto [a, b] = Tetrahedra::kEdges.at(edge);
    sum = sum + 4 * at.at(a) * at.at(b) * mesh.nodes_m[nodes.at(4 + edge)];
  }
  return sum;
}

std::array<int, 3> CellFace::name(const Tetrahedra& mesh) const {
  std::array<int, 3> corners = slots();
  for (int& corner : corners) corner = mesh.cells[cell].at(corner);
  return in_order(corners);
}

Barycentric CellFace::middle() const {
  Barycentric at{1.0 / 3, 1.0 / 3, 1.0 / 3, 1.0 / 3};
  at.at(opposite) = 0;
  return at;
}

std::vector<CellFace> surface_faces(const Tetrahedra& mesh) {
  using Named = std::pair<std::array<int, 3>, CellFace>;
  std::vector<Named> all;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (int opposite = 0; opposite < 4; ++opposite) {
      const CellFace face{cell, opposite};
      all.emplace_back(face.name(mesh), face);
    }
  }
  std::ranges::sort(all, {}, &Named::first);
  std::vector<CellFace> outer;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (i + 1 < all.size() && all[i].first == all[i + 1].first) {
      ++i;
    } else {
      outer.push_back(all[i].second);
    }
  }
  return outer;
}

Vec3 area_vector(const Tetrahedra& mesh, const CellPlace& place) {
  const auto [a, b, c] = place.face.slots();
  const auto across = [&, a = a, b = b, c = c](const std::array<Vec3, 4>& slopes) {
    return cross3(slopes.at(b) - slopes.at(a), slopes.at(c) - slopes.at(a));
  };
  // The side is judged in the middle of the cell, since the Jacobian can vanish at its corners.
  const std::array<Vec3, 4> inside = derivatives_in(mesh, place.face.cell, kCellMiddle);
  const bool inward = dot(across(inside), inside.at(place.face.opposite) - inside.at(a)) > 0;
  return (inward ? -0.5 : 0.5) * across(derivatives_in(mesh, place.face.cell, place.at));
}

// A quadratic triangle lies within the hull of its Bezier control points.
FaceBall ball_around(const Tetrahedra& mesh, const CellFace& face) {
  const std::array<int, 10>& nodes = mesh.cells[face.cell];
  FaceBall ball{position_in(mesh, face.cell, face.middle())};
  for (std::size_t edge = 0; edge < 6; ++edge) {
    const auto [a, b] = Tetrahedra::kEdges.at(edge);
    if (a == face.opposite || b == face.opposite) continue;
    const Vec3& from = mesh.nodes_m[nodes.at(a)];
    const Vec3& to = mesh.nodes_m[nodes.at(b)];
    for (const Vec3& control : {from, to, 2 * mesh.nodes_m[nodes.at(4 + edge)] - 0.5 * (from + to)})
      ball.radius_m = std::max(ball.radius_m, norm3(control - ball.centre_m));
  }
  return ball;
}

// Descends along each of the three directions of the edges in turn, by Gauss and Newton's step.
CellPlace nearest_on(const Tetrahedra& mesh, const CellFace& face, const Vec3& point_m) {
  constexpr int kMostSweeps = 200;
  const std::array<int, 3> slots = face.slots();
  Barycentric at = face.middle();
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    double moved = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      const int from = slots.at(i);
      const int to = slots.at((i + 1) % 3);
      const std::array<Vec3, 4> slopes = derivatives_in(mesh, face.cell, at);
      const Vec3 tangent = slopes.at(to) - slopes.at(from);
      const double pull = dot(point_m - position_in(mesh, face.cell, at), tangent);
      const double step = std::clamp(pull / (dot(tangent, tangent) + 1e-300), -at.at(to), at.at(from));
      at.at(from) -= step;
      at.at(to) += step;
      moved += std::abs(step);
    }
    if (moved < 1e-10) break;
  }
  return {face, at};
}

CellPlace nearest_on(const Tetrahedra& mesh, const std::vector<CellFace>& faces, const Vec3& point_m) {
  std::vector<std::pair<double, std::size_t>> least_m;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const FaceBall ball = ball_around(mesh, faces[i]);
    least_m.emplace_back(norm3(point_m - ball.centre_m) - ball.radius_m, i);
  }
  std::ranges::sort(least_m);
  CellPlace best;
  double best_m = HUGE_VAL;
  for (const auto& [bound_m, i] : least_m) {
    if (bound_m >= best_m) break;
    const CellPlace place = nearest_on(mesh, faces[i], point_m);
    const double distance_m = norm3(position_in(mesh, place.face.cell, place.at) - point_m);
    if (distance_m >= best_m) continue;
    best = place;
    best_m = distance_m;
  }
  return best;
}

}  // namespace chladni
