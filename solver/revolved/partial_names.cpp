#include "solver/revolved/solve_solid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "model/partials.hpp"

namespace chladni {
namespace {

struct Pattern {
  CircumferentialMode* mode = nullptr;
  double low_share = 0;  // Of the normal motion's energy, the part in the third of the wall next to the lip.
};

struct Lobe {
  double energy = 0;  // With the sign of its motion.
  double peak = 0;
  double peak_height = 0;  // From 0 at the lip to 1 at the shoulder.
};

Pattern count_circles(const CircumferentialModes& modes, const WallFace& face,
                      const std::vector<double>& weights, CircumferentialMode& mode) {
  // A lobe with next to no motion in it is no lobe, and its two circles are not counted.
  constexpr double kLeastShare = 0.015;
  const double lip_z = sample_position(modes.meridian, face.samples.front()).y;
  const double height_m = std::abs(sample_position(modes.meridian, face.samples.back()).y - lip_z);
  std::vector<Lobe> lobes;
  double total = 0;
  double low = 0;
  for (const std::size_t sample : face.samples) {
    const double value = mode.normal[sample];
    if (lobes.empty() || lobes.back().energy * value < 0) lobes.emplace_back();
    lobes.back().energy += weights[sample] * value * std::abs(value);
    const double height = std::abs(sample_position(modes.meridian, sample).y - lip_z) / height_m;
    if (std::abs(value) > lobes.back().peak) lobes.back() = {lobes.back().energy, std::abs(value), height};
    total += weights[sample] * value * value;
    if (height < 1.0 / 3) low += weights[sample] * value * value;
  }
  std::erase_if(lobes, [total](const Lobe& lobe) { return std::abs(lobe.energy) <= kLeastShare * total; });
  mode.circles = 0;
  for (std::size_t i = 1; i < lobes.size(); ++i)
    mode.circles += lobes[i].energy * lobes[i - 1].energy < 0 ? 1 : 0;
  // A bell's sound bow that all but stands still under a moving waist is a circle too.
  if (face.is_bell && !lobes.empty() && lobes[0].peak_height > 0.25 &&
      mode.normal[face.samples.front()] / std::copysign(lobes[0].peak, lobes[0].energy) < 0.35)
    ++mode.circles;
  mode.label = fmt::format("({},{})", mode.harmonic, mode.circles);
  return {&mode, total > 0 ? low / total : 0};
}

// Each harmonic has two modes with at most one circle. In one the sound bow moves and the waist hardly does;
// founders count that as a circle at the waist, but for the hum. In the other the waist moves, and the circle
// lies near the mouth.
void name_family(int m, const std::vector<Pattern>& family) {
  std::vector<Pattern> simple;
  for (std::size_t i = 0; i < std::min<std::size_t>(family.size(), 3) && simple.size() < 2; ++i) {
    if (family[i].mode->circles <= 1) simple.push_back(family[i]);
  }
  std::ranges::stable_sort(simple, [m](const Pattern& a, const Pattern& b) {
    return m == 2 && a.mode->circles != b.mode->circles ? a.mode->circles < b.mode->circles
                                                        : a.low_share > b.low_share;
  });
  for (std::size_t i = 0; i < simple.size(); ++i) {
    CircumferentialMode& mode = *simple[i].mode;
    const bool of_bow =
        i == 0 && (simple.size() == 2 || (m == 2 ? mode.circles == 0 : simple[i].low_share > 0.6));
    mode.circles = of_bow && m == 2 ? 0 : 1;
    mode.label = fmt::format("({},{}{})", m, mode.circles, of_bow ? "" : "#");
  }
  // A higher mode may repeat a count, but not a name.
  for (const PartialName& known : kPartialNames) {
    for (std::size_t i = 0; i < std::min<std::size_t>(family.size(), 4); ++i) {
      if (family[i].mode->label != known.pattern) continue;
      family[i].mode->label = known.name;
      break;
    }
  }
}

float largest_around(const CircumferentialMode& mode) {
  float largest = 0;
  for (std::size_t i = 1; i < mode.displacement.size(); i += 3)
    largest = std::max(largest, std::abs(mode.displacement[i]));
  return largest;
}

// Whether the surface only turns around the axis, so that its normal motion is the mesh's error.
bool is_torsion(const CircumferentialMode& mode) {
  const auto size = [](float value) { return std::abs(value); };
  return size(std::ranges::max(mode.normal, {}, size)) <
             0.03 * size(std::ranges::max(mode.displacement, {}, size)) &&
         size(std::ranges::max(mode.displacement, {}, size)) < 3 * largest_around(mode);
}

}  // namespace

void name_partials(const Revolved& body, CircumferentialModes& modes) {
  const std::vector<double> weights = sample_weights(modes.meridian);
  const WallFace face = wall_face(modes, wall_thickness_m(body.profile.points));
  std::map<int, std::vector<Pattern>> families;
  for (CircumferentialMode& mode : modes.all) {
    if (mode.frequency_hz == 0 || is_torsion(mode)) {
      mode.label = mode.frequency_hz == 0 ? "rigid" : "torsion";
      // What an even twist has of normal motion is rounding.
      if (mode.frequency_hz > 0 && mode.harmonic == 0) std::ranges::fill(mode.normal, 0);
      continue;
    }
    families[mode.harmonic].push_back(count_circles(modes, face, weights, mode));
  }
  for (const auto& [m, family] : families) {
    if (face.is_bell && m >= 2) name_family(m, family);
  }
}

}  // namespace chladni
