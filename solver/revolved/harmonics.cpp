#include "solver/revolved/harmonics.hpp"

#include <algorithm>
#include <atomic>

namespace chladni {

struct Harmonics::Harmonic {
  Harmonic(int harmonic, HarmonicSystem own, const Workers& workers)
      : m(harmonic), system(std::move(own)), spectrum(system, workers) {}

  Index elastic_below(double frequency_hz) {
    return std::max<Index>(0, spectrum.count_below(to_eigenvalue(frequency_hz)) - system.rigid);
  }

  int m;
  HarmonicSystem system;
  Spectrum spectrum;
};

double slowest_bar_speed(const Revolved& body) {
  double along = 0;
  double across = 0;
  for (const Ply& ply : body.material.plies) {
    const bool turned = std::abs(std::cos(ply.angle_rad)) < 0.5;
    along += ply.share * (turned ? ply.solid.E_R : ply.solid.E_L) / ply.solid.density;
    across += ply.share * (turned ? ply.solid.E_L : ply.solid.E_R) / ply.solid.density;
  }
  return std::sqrt(std::min(along, across));
}

Harmonics::Harmonics(const Revolved& body, const Mesh& mesh, int degree, const Workers& workers)
    : body_(body), workers_(workers), system_(body, mesh, degree) {}

Harmonics::~Harmonics() = default;

// The lowest mode of a shell need not lie at a low harmonic. The search goes on until the widest ring would
// bend above the band even at half the mean thickness, and then until two harmonics in a row have no mode.
std::vector<Harmonics::Harmonic*> Harmonics::in_band(double frequency_hz) {
  const double radius_m = bounding_box(body_.profile.points).high.x;
  const double bending =
      slowest_bar_speed(body_) * wall_thickness_m(body_.profile.points) / 2 / std::sqrt(12.0);
  const std::size_t least =
      1 + static_cast<std::size_t>(radius_m * std::sqrt(2 * pi * frequency_hz / bending));
  const std::vector<int>& chosen = body_.harmonics;
  std::size_t done = 0;
  for (std::size_t end = chosen.empty() ? std::max<std::size_t>(least, 4) : chosen.size(); done < end;) {
    harmonics_.resize(std::max(harmonics_.size(), end));
    workers_.for_each("", end - done, [&](std::size_t task) {
      const std::size_t i = done + task;
      const int m = chosen.empty() ? static_cast<int>(i) : chosen[i];
      if (!harmonics_[i]) harmonics_[i] = std::make_unique<Harmonic>(m, system_.harmonic(m), alone_);
      harmonics_[i]->elastic_below(frequency_hz);
    });
    done = end;
    if (chosen.empty() &&
        harmonics_[end - 1]->elastic_below(frequency_hz) + harmonics_[end - 2]->elastic_below(frequency_hz) >
            0)
      end += 2;
  }
  std::vector<Harmonic*> found;
  for (std::size_t i = 0; i < done; ++i) {
    if (harmonics_[i]->elastic_below(frequency_hz) + harmonics_[i]->system.rigid > 0)
      found.push_back(harmonics_[i].get());
  }
  return found;
}

std::size_t Harmonics::count_below(double frequency_hz) {
  std::size_t count = 0;
  for (Harmonic* one : in_band(frequency_hz))
    count += (one->m > 0 ? 2 : 1) * one->elastic_below(frequency_hz);
  return count;
}

double Harmonics::bound_of_lowest(std::size_t count, double guess_hz, double ceiling_hz) {
  constexpr int kMostRounds = 40;
  const std::size_t spare = 6 + count / 6;
  double low_hz = 0;
  double high_hz = HUGE_VAL;
  double trial_hz = std::min(guess_hz, ceiling_hz);
  for (int round = 0; round < kMostRounds && high_hz > 1.02 * low_hz; ++round) {
    const std::size_t found = count_below(trial_hz);
    if (found >= count ? found <= count + spare : trial_hz == ceiling_hz) return trial_hz;
    (found < count ? low_hz : high_hz) = trial_hz;
    const double wanted =
        (static_cast<double>(count) + 0.5 * static_cast<double>(spare)) / (static_cast<double>(found) + 1);
    trial_hz = std::min(ceiling_hz, trial_hz * std::clamp(std::pow(wanted, 0.6), 0.3, 2.0));
    if (trial_hz <= low_hz || trial_hz >= high_hz) trial_hz = std::sqrt(low_hz * high_hz);
  }
  return std::min(high_hz, ceiling_hz);
}

CircumferentialModes Harmonics::solve_below(double frequency_hz) {
  const std::vector<Harmonic*> band = in_band(frequency_hz);
  std::vector<std::vector<CircumferentialMode>> found(band.size());
  std::atomic<Index> from_spectra = 0;
  workers_.for_each("solving harmonics", band.size(), [&](std::size_t task) {
    Harmonic& one = *band[task];
    found[task].resize(one.spectrum.count_below(to_eigenvalue(frequency_hz)));
    from_spectra +=
        one.spectrum.solve_below(to_eigenvalue(frequency_hz), [&](Index first, const Eigenpairs& pairs) {
          for (Index i = 0; i < pairs.values.size(); ++i) {
            CircumferentialMode& mode = found[task][first + i];
            mode.harmonic = one.m;
            if (first + i >= one.system.rigid)
              mode.frequency_hz = to_frequency_hz(std::max(pairs.values[i], 1e-9));
            const double scale = 1 / std::sqrt(turn_weight(one.m));
            for (std::size_t place = 0; place < one.system.unknown.size(); ++place) {
              const int unknown = one.system.unknown[place];
              mode.displacement.push_back(unknown < 0 ? 0
                                                      : static_cast<float>(scale * one.system.factor[place] *
                                                                           pairs.vectors(unknown, i)));
            }
          }
        });
  });
  CircumferentialModes solved;
  solved.top_hz = frequency_hz;
  solved.from_spectra = from_spectra;
  for (std::vector<CircumferentialMode>& modes : found)
    std::ranges::move(modes, std::back_inserter(solved.all));
  return solved;
}

}  // namespace chladni
