#include "solver/eigen/band.hpp"

#include "model/reject.hpp"

namespace chladni {

Band find_band(Spectrum& spectrum, const ModeRequest& request, Index rigid_modes, double guess_hz) {
  const Index most = request.count.value_or(ModeRequest::kMostModes) + rigid_modes;
  const double guess = to_eigenvalue(guess_hz);
  if (guess_hz == request.up_to_hz && !(request.count && spectrum.count_below(guess) > most))
    return {guess_hz, guess};
  const double bound = spectrum.bound_of_lowest(std::min(most, spectrum.size() / 2), guess);
  const double ceiling_hz = request.up_to_hz.value_or(HUGE_VAL);
  return {std::min(to_frequency_hz(bound), ceiling_hz), std::min(bound, to_eigenvalue(ceiling_hz))};
}

Index count_elastic(Spectrum& spectrum, const Band& band, const ModeRequest& request, Index rigid_modes) {
  const Index counted = spectrum.count_below(band.bound) - rigid_modes;
  if (counted <= 0) reject("{} holds no modes: the first lies above {:g} Hz", request.origin, band.top_hz);
  return counted;
}

}  // namespace chladni
