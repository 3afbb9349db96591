// Poles that are in the sound but are no modes of the body.
#include <fmt/format.h>

#include <algorithm>

#include "analysis/median.hpp"
#include "analysis/recording/lines.hpp"
#include "chladni/error.hpp"

namespace chladni {
namespace {

constexpr double kRumbleHz = 40;

bool is_harmonic(double hz, double mains_hz, double share = 0.002) {
  return hz < 41 * mains_hz && std::abs(std::remainder(hz, mains_hz)) < share * hz;
}
bool may_be_hum(double hz, double share = 0.002) {
  return is_harmonic(hz, 50, share) || is_harmonic(hz, 60, share);
}

double fall_db(const Pole& pole, std::size_t length) {
  return 20 / std::numbers::ln10 * pole.decay() * static_cast<double>(length);
}

// The frequency of mains that have several low harmonics which hardly fall, or else 0.
double mains_among(const std::vector<LineGroup>& groups, std::size_t length, double rate_hz) {
  for (const double nominal_hz : {50.0, 60.0}) {
    std::vector<double> found_hz;
    for (const LineGroup& group : groups) {
      const Pole& pole = group.poles.front();
      const double hz = pole.hertz(rate_hz);
      if (hz < 8 * nominal_hz && is_harmonic(hz, nominal_hz, 0.006) && fall_db(pole, length) < 10)
        found_hz.push_back(hz / std::round(hz / nominal_hz));
    }
    if (found_hz.size() >= 3) return median(found_hz);
  }
  return 0;
}

// The mains wander a little, which can pass for a slow decay. `mains_hz` is 0 until they have been heard.
bool is_steady(const Pole& pole, std::size_t length, double rate_hz, double mains_hz) {
  const double hz = pole.hertz(rate_hz);
  const double least_fall_db = is_harmonic(hz, mains_hz) ? 10 : hz < 200 && may_be_hum(hz) ? 2 : 0.2;
  return pole.decay() < 3 * pole.uncertainty || fall_db(pole, length) < least_fall_db;
}

}  // namespace

// Beside what the attack shows to be knock, that is whatever is both faint and far more damped than the sound
// as a whole, or lies 37 dB under another within its width.
void leave_out_knock(std::vector<LineGroup>& groups, std::vector<Pole>& poles, const AttackStretch& attack,
                     std::size_t length) {
  double energy = 1e-300;
  double losses = 0;
  for (const Pole& pole : poles) {
    energy += pole.energy(length);
    losses += pole.energy(length) * pole.width(length) / pole.angle();
  }
  const std::vector<Pole> all = poles;
  const auto hides = [length](const Pole& strong, const Pole& weak) {
    return std::abs(strong.angle() - weak.angle()) < 2 * strong.width(length) &&
           weak.energy(1) < 2e-4 * strong.energy(1);
  };
  const auto is_knock = [&](const Pole& pole) {
    return attack.is_knock(pole) ||
           std::ranges::any_of(all, [&](const Pole& other) { return hides(other, pole); }) ||
           (pole.decay() / pole.angle() > 10 * losses / energy && pole.energy(length) < 3e-4 * energy &&
            pole.decay() * static_cast<double>(length) > 30);
  };
  for (LineGroup& group : groups) std::erase_if(group.poles, is_knock);
  std::erase_if(poles, is_knock);
}

// The fit also follows a beat, a glide or a room, which can hide a slow decay in a short recording.
void keep_slow_partials(std::vector<LineGroup>& groups, const std::optional<StringLaw>& law,
                        double background, std::size_t length, double rate_hz) {
  constexpr double kLeastFallDb = 2.5;
  constexpr int kHighestNumber = 40;
  if (law && law->f0_hz < 125 && may_be_hum(law->f0_hz, 0.008)) return;
  double loudest = 0;
  for (const LineGroup& group : groups) loudest = std::max(loudest, joint_energy(group.poles, length));
  for (LineGroup& group : groups) {
    if (group.poles.empty()) continue;
    Pole& pole =
        *std::ranges::max_element(group.poles, {}, [length](const Pole& one) { return one.energy(length); });
    const double hz = pole.hertz(rate_hz);
    bool is_partial = hz > kRumbleHz && !may_be_hum(hz, hz < 400 ? 0.008 : 0) &&
                      pole.energy(1) > 30 * background && pole.energy(length) > 0.003 * loudest;
    for (int number = 1; law && number <= kHighestNumber; ++number)
      is_partial =
          is_partial || std::abs(hz - law->partial_hz(number)) < std::min(0.01 * number, 0.1) * law->f0_hz;
    if (!is_partial || !is_steady(pole, length, rate_hz, 0)) continue;
    pole.s.real(
        std::min(pole.s.real(), -kLeastFallDb * std::numbers::ln10 / 20 / static_cast<double>(length)));
    pole.uncertainty = 0;
    group.is_averaged = true;
  }
}

std::vector<double> leave_out_steady(std::vector<LineGroup>& groups, std::size_t length, double rate_hz) {
  std::vector<Pole> steady;
  std::erase_if(groups, [](const LineGroup& group) { return group.poles.empty(); });
  double mains_hz = mains_among(groups, length, rate_hz);
  double loudest = 0;
  for (const LineGroup& group : groups) loudest = std::max(loudest, joint_energy(group.poles, length));
  for (LineGroup& group : groups) {
    const double energy = joint_energy(group.poles, length);
    for (const Pole& pole : std::vector(group.poles)) {
      // A drum's glide makes the decay of its main mode uncertain, but not doubtful.
      const bool plainly_dies = fall_db(pole, length) > 30 && pole.energy(length) > 0.1 * loudest;
      if (plainly_dies || !is_steady(pole, length, rate_hz, mains_hz)) continue;
      for (const double candidate_hz : {50.0, 60.0}) {
        if (mains_hz == 0 && is_harmonic(pole.hertz(rate_hz), candidate_hz)) mains_hz = candidate_hz;
      }
      if (pole.energy(length) > std::max(0.1 * energy, 1e-6 * loudest)) steady.push_back(pole);
      // What lies close under a steady tone is its unsteadiness.
      std::erase_if(group.poles, [&](const Pole& other) {
        return other.s == pole.s || (std::abs(other.angle() - pole.angle()) < 4 * other.width(length) &&
                                     other.energy(length) < 0.1 * pole.energy(length));
      });
    }
  }
  std::erase_if(groups, [](const LineGroup& group) { return group.poles.empty(); });
  if (steady.empty()) return {};
  std::ranges::stable_sort(steady, std::greater<>(),
                           [length](const Pole& pole) { return pole.energy(length); });
  std::vector<double> frequencies;
  frequencies.reserve(steady.size());
  for (const Pole& pole : steady) frequencies.push_back(pole.hertz(rate_hz));
  // Beside a bowed or a blown note, all else is its unsteadiness. A room's rumble is no such note.
  const double held_hz = frequencies.front();
  const bool held = held_hz > kRumbleHz && !may_be_hum(held_hz, held_hz < 200 ? 0.008 : 0.002) &&
                    steady.front().energy(length) > 0.5 * loudest && steady.size() > 2;
  if (groups.empty() || held)
    throw InputError("holds nothing that dies away, only steady tones at " + list_of_tones(frequencies));
  return frequencies;
}

void leave_out_hum(std::vector<LineGroup>& groups, const std::vector<HumLine>& hum, std::size_t length,
                   double rate_hz) {
  constexpr double kUnsteadyShare = 0.3;
  const auto is_left_over = [&](const Pole& pole) {
    return std::ranges::any_of(hum, [&](const HumLine& line) {
      // A harmonic that is faint or unsteady is not subtracted, but it is known by the others.
      const double number = pole.hertz(rate_hz) / line.frequency_hz * line.harmonic;
      if (std::abs(number / std::round(number) - 1) < 0.001 + line.drift_hz / line.frequency_hz &&
          number < 60 && fall_db(pole, length) < 10 && std::sqrt(pole.energy(1)) < line.amplitude)
        return true;
      // The error of its phase makes sidebands, which fall with their distance.
      const double reach_hz = 2 + line.drift_hz + pole.width(length) * rate_hz / (2 * std::numbers::pi);
      const double distance = std::abs(pole.hertz(rate_hz) - line.frequency_hz) / reach_hz;
      return std::sqrt(pole.energy(1)) < kUnsteadyShare * line.amplitude / (1 + std::pow(distance, 3));
    });
  };
  for (LineGroup& group : groups) std::erase_if(group.poles, is_left_over);
}

// A product of ringings has a sum or a difference of their frequencies, the sum of their decay rates, and the
// product of their amplitudes.
void leave_out_intermodulation(std::vector<HeardPartial>& partials, double late_s) {
  constexpr double kStrongDb = -22;
  constexpr double kLoudestProductDb = -14;
  constexpr double kHigherProductsDb = -52;
  constexpr std::size_t kMostFactors = 6;
  struct Factor {
    double frequency_hz = 0;  // Of either sign.
    double decay_per_s = 0;
    double level_db = 0;  // Where the analysis starts, over the strongest.
  };
  const auto late_db = [late_s](const Ringing& ringing) {
    return ringing.level_db() - 60 * late_s / ringing.t60_s();
  };
  std::vector<Ringing> strong;
  strong.reserve(partials.size());
  for (const HeardPartial& partial : partials) strong.push_back(partial.strongest());
  std::ranges::stable_sort(strong, std::greater<>(), late_db);
  const double top_db = late_db(strong.front());
  std::vector<Factor> factors{{}};
  for (const Ringing& ringing : std::span(strong).first(std::min(strong.size(), kMostFactors))) {
    for (const double sign : {1.0, -1.0})
      factors.push_back({sign * ringing.frequency_hz, ringing.decay_per_s, late_db(ringing) - top_db});
  }
  std::vector<Factor> products;
  for (std::size_t a = 0; a < factors.size(); ++a) {
    for (std::size_t b = std::max<std::size_t>(a, 1); b < factors.size(); ++b) {
      for (const Factor& c : std::span(factors).subspan(b))
        products.push_back({factors[a].frequency_hz + factors[b].frequency_hz + c.frequency_hz,
                            factors[a].decay_per_s + factors[b].decay_per_s + c.decay_per_s,
                            factors[a].level_db + factors[b].level_db + c.level_db + kLoudestProductDb});
    }
  }
  const auto is_product = [&](const Ringing& ringing) {
    const double level_db = late_db(ringing) - top_db;
    const auto explains = [&](const Factor& product) {
      return std::abs(ringing.frequency_hz - product.frequency_hz) < 0.3 + 0.1 * product.decay_per_s &&
             ringing.decay_per_s > 0.45 * product.decay_per_s && level_db < product.level_db;
    };
    return level_db < kHigherProductsDb || (level_db < kStrongDb && std::ranges::any_of(products, explains));
  };
  for (HeardPartial& partial : partials) std::erase_if(partial.ringings, is_product);
  std::erase_if(partials, [](const HeardPartial& partial) { return partial.ringings.empty(); });
}

// A codec puts its noise in the bands of the strong partials, and lets it die away with them. The noise is
// loudest in the frames that hold the blow.
void leave_out_codec_noise(Tone& tone) {
  constexpr double kDepthDb = 36;
  constexpr double kBurstPeriods = 45;  // In a T60: a loss factor of 0.05.
  const double strongest = std::ranges::max_element(tone.partials, {}, &HeardPartial::energy)->energy();
  const std::vector<HeardPartial> all = tone.partials;
  std::size_t count = 0;
  for (HeardPartial& partial : tone.partials) {
    count += std::erase_if(partial.ringings, [&](const Ringing& ringing) {
      const auto masks = [&](const HeardPartial& other) {
        return std::abs(other.frequency_hz() - ringing.frequency_hz) < 60 + 0.05 * ringing.frequency_hz &&
               ringing.energy < 0.01 * other.energy() && ringing.t60_s() < 0.7 * other.strongest().t60_s();
      };
      const double least =
          ringing.t60_s() * ringing.frequency_hz < kBurstPeriods ? 0.1 : std::pow(10, -kDepthDb / 10);
      return partial.label.empty() && (ringing.energy < least * strongest || std::ranges::any_of(all, masks));
    });
  }
  std::erase_if(tone.partials, [](const HeardPartial& partial) { return partial.ringings.empty(); });
  if (count > 0)
    tone.warnings.push_back(
        fmt::format("is compressed with loss, so faint lines that may be the codec's noise are left out ({} "
                    "in all); record a WAV file to find modes more than {} dB under the strongest",
                    count, kDepthDb));
}

std::string list_of_tones(std::vector<double> frequencies_hz) {
  constexpr std::size_t kMostListed = 8;
  const bool has_more = frequencies_hz.size() > kMostListed;
  if (has_more) frequencies_hz.resize(kMostListed);
  std::ranges::sort(frequencies_hz);
  return fmt::format("{:.1f}{} Hz", fmt::join(frequencies_hz, ", "), has_more ? ", ..." : "");
}

}  // namespace chladni
