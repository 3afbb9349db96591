#include "design/pairing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "body/mode_figures.hpp"
#include "chladni/error.hpp"

namespace chladni {
namespace {

// Below this, two shapes have too little in common to be called one mode.
constexpr double kLeastMac = 0.2;

using Shapes = std::vector<std::vector<float>>;  // [mode][sample]

void normalise(Shapes& shapes) {
  for (std::vector<float>& shape : shapes) {
    double squares = 0;
    for (const float value : shape) squares += std::pow(value, 2);
    for (float& value : shape) value = squares > 0 ? static_cast<float>(value / std::sqrt(squares)) : 0;
    shape.resize((shape.size() + 7) / 8 * 8);
  }
}

double mac_of(const std::vector<float>& a, const std::vector<float>& b) {
  std::array<float, 8> sums{};
  for (std::size_t i = 0; i < a.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  double sum = 0;
  for (const float part : sums) sum += part;
  return std::min(1.0, sum * sum);
}

Vec2 within(const Box& box, Vec2 share) {
  return {std::lerp(box.low.x, box.high.x, share.x), std::lerp(box.low.y, box.high.y, share.y)};
}

// At points that lie on both plates, spread by a sequence that no mode's period can fall in step with.
std::array<Shapes, 2> sample_plates(const std::array<const Contents*, 2>& both) {
  const std::size_t count =
      std::min<std::size_t>(2000 + 5 * std::max(both[0]->modes(), both[1]->modes()), 12000);
  const std::array<Box, 2> boxes{bounding_box(both[0]->surface.nodes), bounding_box(both[1]->surface.nodes)};
  std::array<Shapes, 2> shapes{Shapes(both[0]->modes()), Shapes(both[1]->modes())};
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2 share{std::fmod(0.7548776662 * static_cast<double>(i + 1), 1),
                     std::fmod(0.5698402910 * static_cast<double>(i + 1), 1)};
    std::array<WeightedSum, 2> sums;
    std::array<double, 2> distances_m{};
    for (std::size_t side = 0; side < 2; ++side)
      sums.at(side) =
          interpolation_at(both.at(side)->surface, within(boxes.at(side), share), distances_m.at(side));
    for (std::size_t side = 0; side < 2 && distances_m[0] + distances_m[1] < 1e-6; ++side) {
      for (std::size_t mode = 0; mode < shapes.at(side).size(); ++mode)
        shapes.at(side)[mode].push_back(static_cast<float>(
            sums.at(side).of(&both.at(side)->shapes[mode * both.at(side)->surface.nodes.size()])));
    }
  }
  return shapes;
}

// Each piece of one meridian is matched with the nearest place of the other that faces the same way.
std::array<Shapes, 2> sample_meridians(const Revolution& a, const Revolution& b) {
  const auto [a_low, a_high] = a.meridian.ends_m();
  const auto [b_low, b_high] = b.meridian.ends_m();
  std::array<Shapes, 2> shapes{Shapes(a.mode.size()), Shapes(b.mode.size())};
  for (std::size_t index = 0; index < a.meridian.pieces.size(); ++index) {
    const Meridian::Piece& piece = a.meridian.pieces[index];
    const Vec2 along{piece.to_r - piece.from_r, piece.to_z - piece.from_z};
    Meridian facing;
    std::vector<std::size_t> numbers;
    for (std::size_t i = 0; i < b.meridian.pieces.size(); ++i) {
      const Meridian::Piece& other = b.meridian.pieces[i];
      if (dot(unit(along), unit({other.to_r - other.from_r, other.to_z - other.from_z})) < 0.3) continue;
      facing.pieces.push_back(other);
      numbers.push_back(i);
    }
    for (int step = 0; step < 4 && !numbers.empty(); ++step) {
      const double fraction = (step + 0.5) / 4;
      const Vec2 at = Vec2{piece.from_r, piece.from_z} + fraction * along;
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

// Modes of one frequency may be any mixture of each other, so a shape is held against all of them together.
std::vector<ModePair> plate_candidates(const Contents& a, const Contents& b) {
  std::array<Shapes, 2> shapes = sample_plates({&a, &b});
  std::ranges::for_each(shapes, normalise);
  const auto same = [](const Contents& of, std::size_t i, std::size_t j) {
    return j < of.modes() &&
           std::abs(of.playback.elastic.frequency_hz[j] / of.playback.elastic.frequency_hz[i] - 1) < 3e-5;
  };
  std::vector<ModePair> candidates;
  for (std::size_t i = 0; i < a.modes(); ++i) {
    for (std::size_t j = 0; j < b.modes(); ++j) {
      const double own = mac_of(shapes[0][i], shapes[1][j]);
      std::array<double, 2> with_twins{own, own};
      for (const std::size_t step : {std::size_t{1}, ~std::size_t{0}}) {
        if (same(a, i, i + step)) with_twins[0] += mac_of(shapes[0][i + step], shapes[1][j]);
        if (same(b, j, j + step)) with_twins[1] += mac_of(shapes[0][i], shapes[1][j + step]);
      }
      if (own > kLeastMac) candidates.push_back({i, j, std::min(1.0, std::ranges::max(with_twins))});
    }
  }
  return candidates;
}

void add_body_candidates(const Revolution& a, const Revolution& b, std::vector<ModePair>& candidates) {
  std::array<Shapes, 2> shapes = sample_meridians(a, b);
  std::ranges::for_each(shapes, normalise);
  for (std::size_t i = 0; i < a.mode.size(); ++i) {
    for (std::size_t j = 0; j < b.mode.size(); ++j) {
      if (a.harmonic[i] != b.harmonic[j]) continue;
      // Twists have no normal motion, and pair in their order.
      const bool twists = mac_of(shapes[0][i], shapes[0][i]) + mac_of(shapes[1][j], shapes[1][j]) == 0;
      // Rounded, so that twins tie and keep their order.
      const double mac = twists ? 1 : std::round(1e5 * mac_of(shapes[0][i], shapes[1][j])) / 1e5;
      if (mac > kLeastMac)
        candidates.push_back({static_cast<std::size_t>(a.mode[i]), static_cast<std::size_t>(b.mode[j]), mac});
    }
  }
}

}  // namespace

std::vector<ModePair> take_in_order(const std::vector<ModePair>& candidates) {
  std::array<std::set<std::size_t>, 2> taken;
  std::vector<ModePair> pairs;
  for (const ModePair& pair : candidates) {
    if (taken[0].contains(pair.a) || taken[1].contains(pair.b)) continue;
    taken[0].insert(pair.a);
    taken[1].insert(pair.b);
    pairs.push_back(pair);
  }
  std::ranges::sort(pairs, {}, &ModePair::a);
  return pairs;
}

std::vector<ModePair> pair_modes(const Contents& a, const Contents& b) {
  const auto is_measured = [](const Contents& one) {
    return one.playback.kind == "recording" || one.playback.kind == "measured";
  };
  if (is_measured(a)) return pair_measured(a, b);
  if (is_measured(b)) {
    std::vector<ModePair> pairs = pair_measured(b, a);
    for (ModePair& pair : pairs) std::swap(pair.a, pair.b);
    return take_in_order(pairs);
  }
  for (const Contents* one : {&a, &b}) {
    if (!one->has_shapes()) throw InputError(one->file + ": holds no mode shapes to pair");
  }
  if (a.playback.kind != b.playback.kind || a.playback.bodies.empty() != b.playback.bodies.empty())
    throw InputError(fmt::format(R"({}: is of kind "{}", and {} of kind "{}"; their shapes cannot be paired)",
                                 a.file, a.playback.kind, b.file, b.playback.kind));
  std::vector<ModePair> candidates =
      a.playback.bodies.empty() ? plate_candidates(a, b) : std::vector<ModePair>{};
  for (const Revolution& one : a.playback.bodies) {
    for (const Revolution& other : b.playback.bodies) {
      if (one.name == other.name) add_body_candidates(one, other, candidates);
    }
  }
  std::ranges::stable_sort(candidates, std::greater<>(), &ModePair::mac);
  return take_in_order(candidates);
}

}  // namespace chladni
