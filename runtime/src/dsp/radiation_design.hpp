// Turns the modes' radiation kernels into something cheap to run.
//
// A kernel lasts only as long as sound takes to cross the body. After that, the pressure that follows an
// impulse is exactly the modes' ringing. So the response is a short filter for each port and then, delayed by
// the length of that filter, two gains on the state of each mode.
#pragma once

#include <cstddef>
#include <vector>

#include "dsp/body_modes.hpp"

namespace chladni {

struct Tail {
  double of_d = 0;
  double of_v = 0;
};

/// The gains that give Re(ringing) at once after a unit input, and ring on from there.
Tail match_tail(const Oscillator& oscillator, std::complex<double> ringing);

struct ListenerDesign {
  std::size_t delay = 0;  ///< Whole samples later than the nearest listener.
  Matrix head;            ///< [sample][port], Pa/N.
  std::vector<Tail>
      tails;  ///< [mode], on the state that the force of `head.rows()` samples ago has just moved.
};

struct RadiationDesign {
  std::vector<ListenerDesign> listeners;
  /// The sound's travel time to the nearest listener is left out: the output is early by this many samples.
  /// Negative for a listener so near that the filters' own spread outlasts it.
  long advance = 0;
  std::size_t spread = 0;  ///< The samples by which the filters start before the sound does.
};

RadiationDesign design_radiation(const ModalDatabase& database, const BodyModes& body);

}  // namespace chladni
