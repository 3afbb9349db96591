// One harmonic of the mains, followed through a recording.
#pragma once

#include <algorithm>
#include <vector>

#include "analysis/fourier.hpp"
#include "readers/sound/sound_file.hpp"

namespace chladni {

/// At the multiples of `step` frames, with parabolas between.
struct MainsPhase {
  std::size_t step = 0;
  std::vector<double> radians{};

  /// Calls visit(frame, exp(j k phase)) for the frames of one step.
  template <typename Visit>
  void turn(std::size_t index, int harmonic, std::size_t frames, Visit visit) const {
    const double count = static_cast<double>(step);
    const double bend = (bend_at(index) + bend_at(index + 1)) / 2;
    const double slope = radians[index + 1] - radians[index] - bend / 2;
    const Complex chirp = std::polar(1.0, harmonic * bend / (count * count));
    Complex rotation = std::polar(1.0, harmonic * (slope + bend / (2 * count)) / count);
    Complex wave = std::polar(1.0, harmonic * radians[index]);
    for (std::size_t frame = index * step; frame < std::min(frames, (index + 1) * step); ++frame) {
      visit(frame, wave);
      wave *= rotation;
      rotation *= chirp;
    }
  }

  [[nodiscard]] double bend_at(std::size_t index) const {
    const std::size_t inner = std::clamp<std::size_t>(index, 1, radians.size() - 2);
    return radians[inner - 1] - 2 * radians[inner] + radians[inner + 1];
  }
};

/// In one channel. Phasor i is its amplitude against the phase, in a Hann window around step i + 1.
struct HumTrack {
  int harmonic = 0;
  std::size_t channel = 0;
  std::vector<Complex> phasors{};

  /// The mean of the phasors that agree with each other.
  [[nodiscard]] Complex usual() const;
  /// For each phasor, one over the variance about `expected` around it.
  [[nodiscard]] std::vector<double> trust(Complex expected) const;
};

HumTrack follow_harmonic(const Recording& recording, const MainsPhase& phase, int harmonic,
                         std::size_t channel);

/// The phasors that are not masked, if the track is a tone that holds its level from the start to the end.
std::vector<std::size_t> calm_steps(const HumTrack& track);

}  // namespace chladni
