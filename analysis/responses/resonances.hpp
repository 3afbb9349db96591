// The frequencies and decays that the magnitudes of any responses determine.
#pragma once

#include <vector>

#include "model/measurement.hpp"

namespace chladni {

struct SpectralPeak {
  double frequency_hz = 0;
  double width_hz = 0;  ///< At half the power over its base.
};

/// Those that stand out of the scatter of their surroundings, ascending.
std::vector<SpectralPeak> find_spectral_peaks(const std::vector<double>& frequency_hz,
                                              const std::vector<double>& magnitudes);

/// The modes that squared magnitudes share, ascending. `powers` is [spectrum][frequency]. A peak whose
/// shape needs two modes gets them, unless a window has shaped it.
std::vector<Resonance> find_resonances(const std::vector<double>& frequency_hz,
                                       std::vector<std::vector<double>> powers, bool is_windowed);

/// The step between the frequencies of a grid, near one.
double spacing_near(const std::vector<double>& grid, double frequency_hz);

}  // namespace chladni
