#include "instruments/percussion/snare_wires.hpp"

#include <numeric>

#include "exciters/contact.hpp"

namespace chladni {

SnareWires::SnareWires(const Snares& snares, std::span<const Contact, kPlaces> places, double rate_hz) {
  // An estimate: a wire would bounce at this frequency on a rigid head.
  constexpr double kContactHz = 2500;
  constexpr double kWireLossFactor = 0.08;
  wires_.active = kWires;
  const double mass_kg = snares.mass_kg / kWires;
  const double wire_m_n = 1 / (mass_kg * rate_hz * rate_hz);
  const double stiffness = 1 / (1 / (mass_kg * std::pow(2 * std::numbers::pi * kContactHz, 2)) + wire_m_n);
  stiffness_n_m_ = static_cast<float>(stiffness);
  wire_share_ = static_cast<float>(stiffness * wire_m_n);
  // No two wires are alike. Multiples of irrational numbers spread them evenly.
  double number = 0;
  for (std::size_t place = 0; place < kPlaces; ++place) {
    // Each place is solved alone. Counting what its neighbours can add as its own keeps that stable.
    const Floats& own = places[place].output_weights;
    for (const Contact& other : places)
      head_m_n_[place] +=
          std::abs(std::inner_product(own.begin(), own.end(), other.input_weights.begin(), 0.0F));
    for (std::size_t wire = place; wire < kWires; wire += kPlaces) {
      number += 1;
      const double tautness = std::exp2(1.4 * std::fmod(number * std::numbers::phi, 1) - 0.7);
      wires_.tune(wire, Oscillator::of_mode(snares.frequency_hz * tautness, kWireLossFactor, rate_hz));
      rest_m_[wire] = static_cast<float>(
          snares.pressure_n / kWires * (0.1 + 1.8 * std::fmod(number * std::numbers::sqrt2, 1)) / stiffness);
    }
  }
}

SnareWires::Places SnareWires::step(const Places& free_m) {
  kernels_.step_free(wires_, 0, {}, nullptr);
  // How much further a wire is pressed in than at rest, which it cannot be by less than -rest.
  const auto squeeze = [this](std::size_t wire, float head_m) {
    return std::max(-rest_m_[wire], head_m - wires_.d[wire]);
  };
  // Each step of the solver is exact unless a wire joins or leaves.
  constexpr int kMostSteps = 3;
  const Places loads_n = solve_contacts(free_m, head_m_n_, kMostSteps, [&](std::size_t place, float head_m) {
    Reaction<float> sum;
    for (std::size_t row = 0; row < kWires; row += kPlaces) {
      const float pressed_m = squeeze(row + place, head_m);
      sum.force_n += stiffness_n_m_ * pressed_m;
      sum.stiffness_n_m += pressed_m != -rest_m_[row + place] ? stiffness_n_m_ : 0;
    }
    return sum;
  });
  Places forces_n{};
  alignas(Tile) std::array<float, kGroup> pressed_m{};
  for (std::size_t row = 0; row < kWires; row += kPlaces) {
#pragma GCC unroll 1  // As in solve_contacts.
    for (std::size_t place = 0; place < kPlaces; ++place) {
      pressed_m[row + place] = squeeze(row + place, free_m[place] - head_m_n_[place] * loads_n[place]);
      forces_n[place] -= stiffness_n_m_ * pressed_m[row + place];
    }
  }
  kernels_.add_forces(wires_, std::array<const float*, 1>{pressed_m.data()}, &wire_share_, {}, 0);
  return forces_n;
}

}  // namespace chladni
