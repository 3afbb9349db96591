// Putting what was measured into a computed database.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "analysis/recording/tone.hpp"
#include "body/modal_body.hpp"

namespace chladni {

/// What a mode is to take. Either figure may be missing.
struct Correction {
  std::size_t mode = 0;
  std::optional<double> frequency_hz;
  std::optional<double> loss_factor;
};

/// From measured modes, paired with the computed ones as in a comparison.
std::vector<Correction> corrections_from(const ModalBody& measured, const ModalBody& computed);
/// From a table of frequency_hz, t60_s or loss_factor, and perhaps mode or label. Throws InputError.
std::vector<Correction> read_corrections(const std::filesystem::path& file, const ModeSet& computed,
                                         std::vector<std::string>& warnings);

/// A twin that has no correction of its own takes the other's. With `spread`, all other modes change as their
/// corrected neighbours do. The modes may end up out of order.
void correct(ModeSet& modes, const std::vector<Correction>& corrections, bool spread);

/// A string's own amplitude decay rate is decay + viscosity * wavenumber^2.
struct StringLosses {
  double decay_per_s = 0;
  double viscosity_m2_s = 0;
};

struct StringCalibration {
  struct Row {
    int number = 0;
    double recorded_per_s = 0;
    double played_per_s = 0;  ///< On the body, with the fitted losses.
    double own_per_s = 0;
  };

  int key = 0;
  StringLosses before;
  StringLosses after;
  double wave_speed_m_s = 0;
  std::vector<Row> partials;
  std::vector<std::string> warnings;
};

/// Changes the losses of a key's strings until, played on this body, they decay as the recorded note does.
/// What the bridge takes is thereby left to the bridge. Without a key, the recording's pitch names it. With
/// `spread`, the other strings change in proportion. Throws InputError, which starts with `name`.
StringCalibration calibrate_string(ModalDatabase& database, const Tone& note, const std::string& name,
                                   std::optional<int> key, bool spread);

}  // namespace chladni
