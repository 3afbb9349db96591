#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/recording/recognise.hpp"

namespace chladni {
namespace {

// Where a partial lies, over the nominal, in bells both well and badly tuned.
struct PartialRatio {
  const char* name;
  double usual;
  double lowest;
  double highest;
  double weight;  // How surely a recording of a bell holds it.
};

constexpr std::array<PartialRatio, 11> kPartialRatios{{
    {"nominal", 1, 0.9999, 1.0001, 1},
    {"hum", 0.255, 0.22, 0.30, 1},
    {"prime", 0.495, 0.42, 0.55, 1},
    {"tierce", 0.6, 0.565, 0.645, 1},
    {"quint", 0.755, 0.68, 0.84, 0.3},
    {"duodeciem", 1.495, 1.44, 1.53, 0.8},
    {"upper octave", 2.07, 1.95, 2.14, 0.6},
    {"upper undeciem", 2.7, 2.5, 2.82, 0.2},
    {"deciem", 1.257, 1.2, 1.295, 0.1},
    {"undeciem", 1.331, 1.295, 1.38, 0.1},
    {"triple octave", 4.09, 3.9, 4.25, 0},
}};
constexpr std::size_t kChord = 4;  // The first so many, of which a bell may lack one.

struct Naming {
  std::array<HeardPartial*, kPartialRatios.size()> named{};
  double score = 0;
  std::size_t chord = 0;
  double unexplained = 0;  // The share of the amplitudes up to the nominal.
};

// A loss factor under 0.015.
bool rings_like_metal(const Ringing& ringing) { return ringing.decay_per_s < 0.047 * ringing.frequency_hz; }

Naming name_from(std::vector<HeardPartial>& partials, double nominal_hz, double strongest) {
  Naming naming;
  for (std::size_t i = 0; i < kPartialRatios.size(); ++i) {
    const PartialRatio& expected = kPartialRatios[i];
    double best = 0;
    for (HeardPartial& partial : partials) {
      const double ratio = partial.frequency_hz() / nominal_hz;
      if (ratio < expected.lowest || ratio > expected.highest || !rings_like_metal(partial.strongest()))
        continue;
      const double off = 2 * (ratio - expected.usual) / (expected.highest - expected.lowest);
      const double merit = std::pow(partial.energy() / strongest, 0.15) / (1 + 0.5 * off * off);
      if (merit > best) std::tie(best, naming.named[i]) = std::pair(merit, &partial);
    }
    naming.score += expected.weight * best;
    naming.chord += i < kChord && best > 0 ? 1 : 0;
  }
  double total = 0;
  for (const HeardPartial& partial : partials) {
    if (partial.frequency_hz() > 1.01 * nominal_hz) break;
    total += std::sqrt(partial.energy());
    if (std::ranges::count(naming.named, &partial) == 0) naming.unexplained += std::sqrt(partial.energy());
  }
  naming.unexplained /= total;
  naming.score *= 1 - naming.unexplained;
  return naming;
}

}  // namespace

PitchMatch name_bell_partials(std::vector<HeardPartial>& partials, std::optional<double> pitch_hz) {
  const double strongest = std::ranges::max_element(partials, {}, &HeardPartial::energy)->energy();
  Naming best;
  for (const HeardPartial& nominal : partials) {
    if (pitch_hz && std::abs(nominal.frequency_hz() / (2 * *pitch_hz) - 1) > kNamedPitchReach) continue;
    const Naming naming = name_from(partials, nominal.frequency_hz(), strongest);
    if (naming.score > best.score) best = naming;
  }
  if (best.chord < 2 || best.named[0] == nullptr) return {};
  for (std::size_t i = 0; i < kPartialRatios.size(); ++i) {
    if (best.named[i] != nullptr) best.named[i]->label = kPartialRatios[i].name;
  }
  const bool upper = best.named[5] != nullptr && best.named[6] != nullptr;
  const bool clear = (best.chord == kChord || (best.chord == kChord - 1 && upper)) &&
                     best.unexplained < 0.1 && best.score > 2;
  // No harmonic series has a tierce. What a string's soundboard puts there is faint, or soon gone.
  const HeardPartial* tierce = best.named[3];
  const bool has_tierce = tierce != nullptr && tierce->energy() > 3e-3 * strongest &&
                          tierce->strongest().t60_s() > 0.3 * best.named[0]->strongest().t60_s();
  return {!clear       ? Likeness::kFaint
          : has_tierce ? Likeness::kCertain
                       : Likeness::kClear,
          best.named[0]->frequency_hz() / 2};
}

}  // namespace chladni
