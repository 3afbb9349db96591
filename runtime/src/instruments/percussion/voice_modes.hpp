// The modes that one voice plays, at a sample rate.
//
// Each mode's state is its amplitude over the root of its input gain. A force then enters through the same
// weights by which the displacement is read, and the energy needs none.
#pragma once

#include <memory>

#include "chladni/database.hpp"
#include "dsp/resonators.hpp"

namespace chladni {

struct VoiceSetting {
  const ModalDatabase& database;
  std::shared_ptr<const Revolution> body;  ///< Null for the whole database.
  Voice voice;
  std::vector<Stroke> strokes;
  std::shared_ptr<const std::vector<float>> force_n;  ///< At the sample rate; empty for the strikers.
  double rate_hz = 0;
  bool movable = false;

  [[nodiscard]] bool has_snares() const { return body && voice.snares != 0 && body->snares.mass_kg > 0; }
};

/// A place where something can touch the voice.
struct Contact {
  Floats input_weights;
  Floats output_weights;
  double compliance_m_n = 0;  ///< Within one sample.
  /// The acceleration there for a unit force, as a free body recoils. The striker meets that as if it were
  /// itself lighter, so the body need not drift away.
  double recoil_per_kg = 0;
  const DrumHead* head = nullptr;             ///< That it lies on.
  std::vector<std::vector<float>> filters{};  ///< [listener][tap], Pa/N: what is heard before the modes are.
};

struct VoiceMode {
  std::size_t own = 0;  ///< Among the modes of the body.
  Oscillator oscillator;
  double root_gain = 0;  ///< The modal amplitude for a unit of the state.
};

inline constexpr std::size_t kRadialPlaces = 16;

struct VoiceModes {
  std::vector<VoiceMode> modes;
  Resonators bank = Resonators();
  /// The strokes', then those opposite them or, if `movable`, along a radius, and then the snares'.
  std::vector<Contact> contacts;
  bool movable = false;
  std::size_t filter_length = 0;
};

/// Ascending, without the modes that no contact can move. The bank's tails are left to DirectivityGains.
VoiceModes round_body_modes(const VoiceSetting& setting);
/// With the tails, which are heard `filter_length` samples after the filters start.
VoiceModes whole_body_modes(const VoiceSetting& setting);

}  // namespace chladni
