// Which modes of two bodies of revolution look alike.
#include "body/assurance.hpp"
#include "body/round/round_shapes.hpp"
#include "model/meridian_pieces.hpp"

namespace chladni {
namespace {

// Each piece of one meridian is matched with the nearest place of the other that faces the same way.
std::array<SampledShapes, 2> sample_meridians(const Revolution& a, const Revolution& b) {
  const auto [a_low, a_high] = a.meridian.ends_m();
  const auto [b_low, b_high] = b.meridian.ends_m();
  std::array<SampledShapes, 2> shapes{SampledShapes(a.mode.size()), SampledShapes(b.mode.size())};
  for (std::size_t index = 0; index < a.meridian.pieces.size(); ++index) {
    const Meridian::Piece& piece = a.meridian.pieces[index];
    const Vec2 along = end_of(piece) - start_of(piece);
    Meridian facing;
    std::vector<std::size_t> numbers;
    for (std::size_t i = 0; i < b.meridian.pieces.size(); ++i) {
      const Meridian::Piece& other = b.meridian.pieces[i];
      if (dot(outward(piece), outward(other)) < 0.3) continue;
      facing.pieces.push_back(other);
      numbers.push_back(i);
    }
    for (int step = 0; step < 4 && !numbers.empty(); ++step) {
      const double fraction = (step + 0.5) / 4;
      const Vec2 at = start_of(piece) + fraction * along;
      Meridian::Place place = facing.locate(at.x / a.meridian.radius_m() * b.meridian.radius_m(),
                                            std::lerp(b_low, b_high, (at.y - a_low) / (a_high - a_low)));
      place.piece = numbers[place.piece];
      const double weight = std::sqrt(at.x * norm(along));
      for (std::size_t own = 0; own < a.mode.size(); ++own)
        shapes[0][own].push_back(
            static_cast<float>(weight * Meridian::value(a.shape_of(own), {index, fraction})));
      for (std::size_t own = 0; own < b.mode.size(); ++own)
        shapes[1][own].push_back(static_cast<float>(weight * Meridian::value(b.shape_of(own), place)));
    }
  }
  return shapes;
}

void add_body_candidates(const Revolution& a, const Revolution& b, std::vector<ModePair>& candidates) {
  std::array<SampledShapes, 2> shapes = sample_meridians(a, b);
  std::ranges::for_each(shapes, normalise);
  for (std::size_t i = 0; i < a.mode.size(); ++i) {
    for (std::size_t j = 0; j < b.mode.size(); ++j) {
      if (a.harmonic[i] != b.harmonic[j]) continue;
      // Twists have no normal motion, and pair in their order.
      const bool twists = unit_mac(shapes[0][i], shapes[0][i]) + unit_mac(shapes[1][j], shapes[1][j]) == 0;
      // Rounded, so that the members of a doublet tie and keep their order.
      const double mac = twists ? 1 : std::round(1e5 * unit_mac(shapes[0][i], shapes[1][j])) / 1e5;
      if (mac > kLeastMac)
        candidates.push_back({static_cast<std::size_t>(a.mode[i]), static_cast<std::size_t>(b.mode[j]), mac});
    }
  }
}

}  // namespace

std::vector<ModePair> RoundShapes::alike_modes(const ModalDatabase& playback, const Shapes& /*other*/,
                                               const ModalDatabase& other_playback) const {
  std::vector<ModePair> candidates;
  for (const Revolution& a : playback.bodies) {
    for (const Revolution& b : other_playback.bodies) {
      if (a.name == b.name) add_body_candidates(a, b, candidates);
    }
  }
  return candidates;
}

}  // namespace chladni
