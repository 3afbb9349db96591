#include "solver/revolved/solve_solid.hpp"

#include <algorithm>
#include <numeric>

namespace chladni {
namespace {

using Indices = std::vector<std::size_t>;
using Pieces = std::vector<Meridian::Piece>;

// The exposed pieces are cut at the wall's two ends.
Indices larger_face(const CircumferentialModes& modes, double thickness_m) {
  const Pieces& pieces = modes.meridian.pieces;
  const std::size_t count = modes.exposed;
  Indices all(count);
  std::iota(all.begin(), all.end(), 0);
  const auto farthest_from = [&](std::size_t other) {
    return std::ranges::max(
        all, {}, [&](std::size_t i) { return norm(start_of(pieces[i]) - start_of(pieces[other])); });
  };
  const bool on_axis = pieces.front().from_r == 0;
  // A sphere, full or hollow, shows one face from pole to pole.
  const double between_poles_m = norm(end_of(pieces[count - 1]) - start_of(pieces.front()));
  if (on_axis && between_poles_m > std::min(6 * thickness_m, modes.meridian.radius_m())) return all;
  const std::size_t one_end = on_axis ? 0 : farthest_from(farthest_from(0));
  const std::size_t other_end = farthest_from(one_end);
  std::array<Indices, 2> faces;
  std::array<double, 2> areas{};
  for (std::size_t step = 0; step < count; ++step) {
    const Meridian::Piece& piece = pieces[(one_end + step) % count];
    const std::size_t face = step < (other_end + count - one_end) % count ? 0 : 1;
    faces.at(face).push_back((one_end + step) % count);
    // Of a wall whose faces are all but equal, the one that looks outwards wins.
    areas.at(face) +=
        norm(end_of(piece) - start_of(piece)) * (piece.from_r + piece.to_r) * (1 + outward(piece).x / 2);
  }
  return faces.at(areas[0] > areas[1] ? 0 : 1);
}

void drop_blunt_start(const Pieces& pieces, double reach_m, Indices& face) {
  double length_m = 0;
  std::size_t first = 0;
  for (std::size_t i = 1; 2 * i <= face.size(); ++i) {
    length_m += norm(end_of(pieces[face[i - 1]]) - start_of(pieces[face[i - 1]]));
    if (length_m > reach_m) break;
    if (dot(outward(pieces[face[i - 1]]), outward(pieces[face[i]])) < 0.4) first = i;
  }
  face.erase(face.begin(), face.begin() + static_cast<long>(first));
}

}  // namespace

WallFace wall_face(const CircumferentialModes& modes, double thickness_m) {
  const Meridian& meridian = modes.meridian;
  Indices pieces = larger_face(modes, thickness_m);
  for (int end = 0; end < 2; ++end) {
    drop_blunt_start(meridian.pieces, 2.5 * thickness_m, pieces);
    std::ranges::reverse(pieces);
  }
  WallFace face;
  for (std::size_t i = 0; i < pieces.size() * Meridian::kSamples; ++i)
    face.samples.push_back(pieces[i / Meridian::kSamples] * Meridian::kSamples + i % Meridian::kSamples);
  const auto at = [&meridian](std::size_t sample) { return sample_position(meridian, sample); };
  if (at(face.samples.front()).x < at(face.samples.back()).x) std::ranges::reverse(face.samples);
  const Vec2 lip = at(face.samples.front());
  const Vec2 crown = at(face.samples.back());
  const double radius_m = meridian.radius_m();
  const double height_m = std::abs(crown.y - lip.y);
  face.is_bell = lip.x > 0.8 * radius_m && crown.x < 0.65 * radius_m && height_m > 0.7 * radius_m &&
                 height_m < 5 * radius_m && thickness_m < 0.3 * radius_m;
  // The shoulder is where the upper half of the wall first turns more towards the axis than along it.
  const auto is_crown = [&](std::size_t sample) {
    return std::abs(at(sample).y - lip.y) > 0.6 * height_m &&
           outward(meridian.pieces[sample / Meridian::kSamples]).x < 0.65;
  };
  if (face.is_bell) face.samples.erase(std::ranges::find_if(face.samples, is_crown), face.samples.end());
  return face;
}

}  // namespace chladni
