// A measurement's spectra on one grid, before it is known what they determine.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/bodies.hpp"
#include "analysis/responses/fitting.hpp"

namespace chladni {

struct MeasuredSpectra {
  std::vector<double> frequency_hz;
  std::vector<ResponseSpectrum> all;  ///< Each on that grid. Their own lists of frequencies are empty.
};

/// Those of the files and those of the takes, over the band that they share. Throws InputError.
MeasuredSpectra gather_spectra(const Measurement& measurement, std::vector<std::string>& warnings);

/// Whether it is a displacement, velocity or acceleration over a force.
bool is_motion_over_force(const ResponseSpectrum& spectrum);

/// A motion as a velocity. Anything else stays as it is.
std::vector<Complex> as_mobility(const ResponseSpectrum& spectrum, const std::vector<double>& frequency_hz);

/// The resonances of the motions or, if there are none, of the pressures.
std::vector<Resonance> resonances_of(const MeasuredSpectra& spectra);

/// Gives the magnitude of a motion at its own driving point the phase that follows from it.
void restore_phase(ResponseSpectrum& spectrum, const std::vector<double>& frequency_hz);

struct Alignment {
  std::vector<ChannelDelay> delays;
  /// [spectrum][resonance]: the product of the shapes at its two ends; empty where real modes do not fit it.
  std::vector<std::vector<double>> residues;
};

/// Takes out of each spectrum the delay that is given for it, or else the one that makes its modes real.
Alignment remove_delays(MeasuredSpectra& spectra, const std::vector<Resonance>& resonances);

/// With repeats averaged. All spectra must be complex responses to a force. Throws InputError.
Transfers gather_transfers(const MeasuredSpectra& spectra, const Measurement& measurement,
                           std::vector<std::string>& warnings);

/// Reverses the sensors that point against their force. Returns why a driving-point response cannot be one,
/// or nothing.
std::string check_driving_points(const Measurement& measurement, const std::vector<Resonance>& resonances,
                                 Transfers& transfers, std::vector<std::string>& warnings);

/// Fills in a body that only rings at the resonances, from spectra that determine no more for the reason
/// `lack`. Throws InputError.
void make_resonant_body(const Measurement& measurement, const MeasuredSpectra& spectra,
                        const std::vector<Resonance>& resonances, const Alignment& alignment,
                        const std::string& lack, MeasuredBody& body);

}  // namespace chladni
