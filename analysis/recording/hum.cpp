// Hum is the sum over k of Re(c_k exp(j k phase(t))). The harmonics share the wandering phase of the mains,
// so those that a strike leaves free carry it across the time in which others are masked.
#include "analysis/recording/hum.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>

#include "analysis/median.hpp"
#include "analysis/recording/hum_track.hpp"

namespace chladni {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kHumStepS = 0.1;
constexpr std::size_t kFewestHumSteps = 8;
constexpr int kSoughtHarmonics = 6;
constexpr int kMostHarmonics = 40;
// A grid keeps within 0.4% of its frequency, and a generator or a tape within about 1%. The key G1 is 2% off.
constexpr double kMostMainsError = 0.012;

MainsPhase even_phase(const Recording& recording, double mains_hz) {
  MainsPhase phase{static_cast<std::size_t>(std::lround(kHumStepS * recording.rate_hz))};
  for (std::size_t i = 0; i < recording.frames() / phase.step + 2; ++i)
    phase.radians.push_back(kTurn * mains_hz * static_cast<double>(i * phase.step) / recording.rate_hz);
  return phase;
}

// The smooth curve nearest to weighted values: it minimises sum w (y - value)^2 + stiffness sum (y''')^2.
std::vector<double> smooth_curve(const std::vector<double>& weighted_values,
                                 const std::vector<double>& weights, double stiffness) {
  const Eigen::Index count = std::ssize(weights);
  std::vector<Eigen::Triplet<double>> terms;
  constexpr std::array kDifference{-1.0, 3.0, -3.0, 1.0};
  for (int i = 0; i < count; ++i) {
    terms.emplace_back(i, i, weights[i] + 1e-12 * stiffness);
    for (int term = 0; term < 16 && i + 3 < count; ++term)
      terms.emplace_back(i + term / 4, i + term % 4,
                         stiffness * kDifference.at(term / 4) * kDifference.at(term % 4));
  }
  Eigen::SparseMatrix<double> matrix(count, count);
  matrix.setFromTriplets(terms.begin(), terms.end());
  const Eigen::VectorXd curve = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(matrix).solve(
      Eigen::Map<const Eigen::VectorXd>(weighted_values.data(), count));
  return {curve.begin(), curve.end()};
}

// From the rate at which the low harmonics turn where they are calm. Empty if none is a steady tone of these
// mains.
std::optional<MainsPhase> rough_phase(const Recording& recording, double mains_hz) {
  MainsPhase phase = even_phase(recording, mains_hz);
  std::vector<double> sums(phase.radians.size());
  std::vector<double> weights(phase.radians.size());
  for (int harmonic = 1; harmonic <= kSoughtHarmonics && harmonic * mains_hz < 0.4 * recording.rate_hz;
       ++harmonic) {
    for (std::size_t channel = 0; channel < recording.channels.size(); ++channel) {
      const HumTrack track = follow_harmonic(recording, phase, harmonic, channel);
      const std::vector<std::size_t> calm = calm_steps(track);
      std::vector<double> turns;
      for (const std::size_t i : calm)
        turns.push_back(std::arg(track.phasors[i] / track.phasors[i - 1]) / harmonic);
      std::vector<double> jitter;
      for (std::size_t i = 1; i < turns.size(); ++i) jitter.push_back(std::abs(turns[i] - turns[i - 1]));
      if (calm.empty() || std::abs(median(turns)) > kMostMainsError * kTurn * mains_hz * kHumStepS ||
          harmonic * median(jitter) > 0.25)
        continue;
      const double weight = 1 / (std::pow(median(jitter), 2) + 1e-5);
      for (std::size_t i = 0; i < calm.size(); ++i) {
        sums[calm[i] + 1] += weight * turns[i];
        weights[calm[i] + 1] += weight;
      }
    }
  }
  const double most = std::ranges::max(weights);
  if (most == 0) return std::nullopt;
  // Beyond the calm steps the rate stays near its mean.
  const double mean = std::reduce(sums.begin(), sums.end()) / std::reduce(weights.begin(), weights.end());
  for (std::size_t i = 0; i < sums.size(); ++i) {
    sums[i] += 0.002 * most * mean;
    weights[i] += 0.002 * most;
  }
  const std::vector<double> turns = smooth_curve(sums, weights, 30 * most);
  double ahead = 0;
  for (std::size_t i = 0; i < turns.size(); ++i) phase.radians[i] += ahead += turns[i];
  return phase;
}

// Steps of Gauss and Newton, in which what a strike masks counts for little.
void refine_phase(MainsPhase& phase, std::vector<HumTrack>& tracks) {
  constexpr double kUsualJerkRadians = 0.002;
  const double mean_turn =
      (phase.radians.back() - phase.radians.front()) / static_cast<double>(phase.radians.size() - 1);
  const auto wander = [&](std::size_t i) { return phase.radians[i] - mean_turn * static_cast<double>(i); };
  for (int pass = 0; pass < 6; ++pass) {
    std::vector<double> sums(phase.radians.size());
    std::vector<double> weights(phase.radians.size());
    for (const HumTrack& track : tracks) {
      const Complex usual = track.usual();
      const std::vector<double> trust = track.trust(usual);
      for (std::size_t i = 0; i < trust.size(); ++i) {
        const double weight = trust[i] * std::norm(usual) * track.harmonic * track.harmonic;
        sums[i + 1] +=
            weight * wander(i + 1) + trust[i] * track.harmonic * (track.phasors[i] * std::conj(usual)).imag();
        weights[i + 1] += weight;
      }
    }
    const std::vector<double> curve = smooth_curve(sums, weights, 1 / std::pow(kUsualJerkRadians, 2));
    for (HumTrack& track : tracks) {
      for (std::size_t i = 0; i < track.phasors.size(); ++i)
        track.phasors[i] *= std::polar(1.0, track.harmonic * (wander(i + 1) - curve[i + 1]));
    }
    for (std::size_t i = 0; i < curve.size(); ++i) phase.radians[i] += curve[i] - wander(i);
  }
}

// Those that hold their level and keep in step with the phase.
std::vector<HumTrack> hum_tracks(const Recording& recording, const MainsPhase& phase, int harmonics) {
  std::vector<HumTrack> tracks;
  for (int harmonic = 1; harmonic <= harmonics; ++harmonic) {
    for (std::size_t channel = 0; channel < recording.channels.size(); ++channel) {
      HumTrack track = follow_harmonic(recording, phase, harmonic, channel);
      Complex agreement;
      const std::vector<std::size_t> calm = calm_steps(track);
      for (const std::size_t i : calm) agreement += std::polar(1.0, std::arg(track.phasors[i]));
      if (std::abs(agreement) > 0.8 * static_cast<double>(calm.size())) tracks.push_back(std::move(track));
    }
  }
  return tracks;
}

// Digital silence that an editor or a codec put at either end stays silent.
void subtract_track(const HumTrack& track, const MainsPhase& phase, std::vector<float>& samples) {
  const auto sounds = [](float sample) { return sample != 0; };
  const std::size_t first = std::ranges::find_if(samples, sounds) - samples.begin();
  const std::size_t end = samples.rend() - std::find_if(samples.rbegin(), samples.rend(), sounds);
  const Complex amplitude = track.usual();
  for (std::size_t index = 0; index * phase.step < end; ++index)
    phase.turn(index, track.harmonic, end, [&](std::size_t frame, Complex wave) {
      if (frame >= first) samples[frame] -= static_cast<float>((amplitude * wave).real());
    });
}

void subtract_mains(const Recording& recording, double mains_hz, Hum& hum) {
  std::optional<MainsPhase> phase = rough_phase(recording, mains_hz);
  if (!phase) return;
  const int most = static_cast<int>(std::min<double>(kMostHarmonics, 0.4 * recording.rate_hz / mains_hz));
  std::vector<HumTrack> tracks;
  for (const int harmonics : {std::min(kSoughtHarmonics, most), std::min(2 * kSoughtHarmonics, most), most}) {
    tracks = hum_tracks(recording, *phase, harmonics);
    if (tracks.empty()) return;
    refine_phase(*phase, tracks);
  }
  std::vector<double> rates_hz;
  for (std::size_t i = 1; i < phase->radians.size(); ++i)
    rates_hz.push_back((phase->radians[i] - phase->radians[i - 1]) / kTurn * recording.rate_hz /
                       static_cast<double>(phase->step));
  const double usual_hz = median(rates_hz);
  const double drift_hz =
      std::max(std::ranges::max(rates_hz) - usual_hz, usual_hz - std::ranges::min(rates_hz));
  if (!hum.rest) hum.rest = recording;
  std::vector<HumLine>& lines = hum.lines;
  for (const HumTrack& track : tracks) {
    subtract_track(track, *phase, hum.rest->channels[track.channel]);
    if (lines.empty() || lines.back().frequency_hz != track.harmonic * usual_hz)
      lines.push_back({track.harmonic, track.harmonic * usual_hz, track.harmonic * drift_hz});
    lines.back().amplitude = std::hypot(lines.back().amplitude, std::abs(track.usual()));
  }
}

}  // namespace

Hum separate_hum(const Recording& recording) {
  Hum hum;
  if (recording.rate_hz < 200 ||
      static_cast<double>(recording.frames()) < kFewestHumSteps * kHumStepS * recording.rate_hz)
    return hum;
  for (const double mains_hz : {50.0, 60.0}) subtract_mains(hum.rest ? *hum.rest : recording, mains_hz, hum);
  return hum;
}

}  // namespace chladni
