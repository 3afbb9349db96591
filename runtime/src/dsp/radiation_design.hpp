// Turns the modes' radiation kernels into something cheap to run.
//
// A kernel lasts only as long as sound takes to cross the body. After that, the pressure that follows an
// impulse is exactly the modes' ringing. So the response is a short filter for each port and then, delayed by
// the length of that filter, two gains on the state of each mode.
#pragma once

#include "dsp/body_modes.hpp"

namespace chladni {

struct ListenerDesign {
  std::size_t delay = 0;  ///< Whole samples later than the nearest listener.
  Matrix head;            ///< [sample][port], Pa/N.
  /// [mode], on the state that the force of `head.rows()` samples ago has just moved.
  std::vector<Tail> tails;
};

struct RadiationDesign {
  std::vector<ListenerDesign> listeners;
  /// The sound's travel time to the nearest listener is left out: the output is early by this many samples.
  /// Negative for a listener so near that the filters' own spread outlasts it.
  long advance = 0;
  std::size_t spread = 0;  ///< The samples by which the filters start before the sound does.
};

/// The samples from a force to the start of a listener's filter.
long filter_start(const Listener& listener, double rate_hz);

RadiationDesign design_radiation(const ModalDatabase& database, const BodyModes& body);

}  // namespace chladni
