#include "instruments/percussion/snare_wires.hpp"

#include <numeric>

#include "exciters/contact.hpp"

namespace chladni {
namespace {

// An estimate: a wire would bounce at this frequency on a rigid head.
constexpr double kContactHz = 2500;
constexpr double kWireLossFactor = 0.08;

}  // namespace

SnareWires::SnareWires(const Snares& snares, std::span<const Contact, kPlaces> places, double rate_hz) {
  constexpr double kCount = kPlaces * kWiresAtPlace;
  const double mass_kg = snares.mass_kg / kCount;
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
    for (Row& row : rows_) {
      number += 1;
      const double tautness = std::exp2(1.4 * std::fmod(number * std::numbers::phi, 1) - 0.7);
      const Oscillator oscillator =
          Oscillator::of_mode(snares.frequency_hz * tautness, kWireLossFactor, rate_hz);
      row.spring[place] = static_cast<float>(oscillator.spring);
      row.loss[place] = static_cast<float>(oscillator.loss);
      row.rest_m[place] = static_cast<float>(
          snares.pressure_n / kCount * (0.1 + 1.8 * std::fmod(number * std::numbers::sqrt2, 1)) / stiffness);
    }
  }
}

SnareWires::Places SnareWires::step(const Places& free_m) {
  // How much further a wire is pressed in than at rest, which it cannot be by less than -rest.
  const auto squeeze = [](const Row& row, std::size_t i, float head_m) {
    return std::max(-row.rest_m[i], head_m - row.position_m[i] - row.stride_m[i]);
  };
  for (Row& row : rows_) {
#pragma GCC unroll 1  // As in solve_contacts.
    for (std::size_t i = 0; i < kPlaces; ++i)
      row.stride_m[i] -= row.loss[i] * row.stride_m[i] + row.spring[i] * row.position_m[i];
  }
  // Each step of the solver is exact unless a wire joins or leaves.
  constexpr int kMostSteps = 3;
  const Places loads_n = solve_contacts(free_m, head_m_n_, kMostSteps, [&](std::size_t i, float head_m) {
    Reaction<float> sum;
    for (const Row& row : rows_) {
      const float pressed_m = squeeze(row, i, head_m);
      sum.force_n += stiffness_n_m_ * pressed_m;
      sum.stiffness_n_m += pressed_m != -row.rest_m[i] ? stiffness_n_m_ : 0;
    }
    return sum;
  });
  Places forces_n{};
  for (Row& row : rows_) {
#pragma GCC unroll 1
    for (std::size_t i = 0; i < kPlaces; ++i) {
      const float pressed_m = squeeze(row, i, free_m[i] - head_m_n_[i] * loads_n[i]);
      row.stride_m[i] += wire_share_ * pressed_m;
      row.position_m[i] += row.stride_m[i];
      forces_n[i] -= stiffness_n_m_ * pressed_m;
    }
  }
  return forces_n;
}

void SnareWires::reset() {
  for (Row& row : rows_) row.position_m = row.stride_m = {};
}

}  // namespace chladni
