#include "struck/snare_wires.hpp"

namespace chladni {
namespace {

// An estimate: a wire would bounce at this frequency on a rigid head.
constexpr double kContactHz = 2500;
constexpr double kWireLossFactor = 0.08;

}  // namespace

std::vector<Patch> SnareWires::patches(const Revolution& body) {
  const DrumHead& head = body.heads.back();
  std::vector<Patch> places;
  // Unevenly, so that no mode has a node at all of them.
  for (const double share : {-0.68, -0.33, 0.04, 0.39, 0.74})
    places.push_back({std::abs(share) * head.radius_m, head.z_m, share < 0 ? std::numbers::pi : 0, 0.06 * head.radius_m});
  return places;
}

SnareWires::SnareWires(const Snares& snares, double rate_hz) {
  constexpr double kCount = kPlaces * kWiresAtPlace;
  const double mass_kg = snares.mass_kg / kCount;
  compliance_m_n_ = 1 / (mass_kg * rate_hz * rate_hz);
  stiffness_n_m_ = 1 / (1 / (mass_kg * std::pow(2 * std::numbers::pi * kContactHz, 2)) + compliance_m_n_);
  // No two wires are alike. Multiples of irrational numbers spread them evenly.
  double number = 0;
  for (std::array<Wire, kWiresAtPlace>& place : wires_) {
    for (Wire& wire : place) {
      number += 1;
      const double tautness = std::exp2(1.4 * std::fmod(number * std::numbers::phi, 1) - 0.7);
      const Oscillator oscillator = Oscillator::of_mode(snares.frequency_hz * tautness, kWireLossFactor, rate_hz);
      wire = {oscillator.spring, oscillator.loss, snares.pressure_n / kCount * (0.1 + 1.8 * std::fmod(number * std::numbers::sqrt2, 1))};
    }
  }
}

double SnareWires::step(std::size_t place, double free_m, double compliance_m_n) {
  std::array<Wire, kWiresAtPlace>& wires = wires_[place];
  // A wire pushes with stiffness * (head - clear) while that is positive.
  std::array<double, kWiresAtPlace> clear_m{};
  double rest_n = 0;
  for (std::size_t i = 0; i < kWiresAtPlace; ++i) {
    Wire& wire = wires[i];
    wire.stride_m -= wire.loss * wire.stride_m + wire.spring * wire.position_m;
    clear_m[i] = wire.position_m + wire.stride_m - wire.pressure_n / stiffness_n_m_;
    rest_n += wire.pressure_n;
  }
  // The head yields, so wires can only drop out of the set that touches it.
  const double unloaded_m = free_m + compliance_m_n * rest_n;
  const double ratio = compliance_m_n * stiffness_n_m_;
  double head_m = unloaded_m;
  for (std::size_t before = kWiresAtPlace + 1;;) {
    std::size_t touching = 0;
    double sum_m = 0;
    for (const double clear : clear_m) {
      touching += head_m > clear ? 1 : 0;
      sum_m += head_m > clear ? clear : 0;
    }
    if (touching >= before) break;
    before = touching;
    head_m = (unloaded_m + ratio * sum_m) / (1 + ratio * static_cast<double>(touching));
  }
  double total_n = 0;
  for (std::size_t i = 0; i < kWiresAtPlace; ++i) {
    const double force_n = stiffness_n_m_ * std::max(0.0, head_m - clear_m[i]) - wires[i].pressure_n;
    wires[i].stride_m += compliance_m_n_ * force_n;
    wires[i].position_m += wires[i].stride_m;
    total_n -= force_n;
  }
  return total_n;
}

void SnareWires::reset() {
  for (std::array<Wire, kWiresAtPlace>& place : wires_) {
    for (Wire& wire : place) wire.position_m = wire.stride_m = 0;
  }
}

}  // namespace chladni
