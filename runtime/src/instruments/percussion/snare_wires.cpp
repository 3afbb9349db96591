#include "instruments/percussion/snare_wires.hpp"

// A loop that is unrolled first is no longer vectorised.
#define CHLADNI_SIDE_BY_SIDE _Pragma("GCC unroll 1")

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
  for (const double share : {-0.62, -0.16, 0.27, 0.71})
    places.push_back(
        {std::abs(share) * head.radius_m, head.z_m, share < 0 ? std::numbers::pi : 0, 0.06 * head.radius_m});
  return places;
}

SnareWires::SnareWires(const Snares& snares, const Places& compliance_m_n, double rate_hz) {
  constexpr double kCount = kPlaces * kWiresAtPlace;
  const double mass_kg = snares.mass_kg / kCount;
  const double wire_m_n = 1 / (mass_kg * rate_hz * rate_hz);
  const double stiffness = 1 / (1 / (mass_kg * std::pow(2 * std::numbers::pi * kContactHz, 2)) + wire_m_n);
  stiffness_n_m_ = static_cast<float>(stiffness);
  wire_yield_ = static_cast<float>(stiffness * wire_m_n);
  // No two wires are alike. Multiples of irrational numbers spread them evenly.
  double number = 0;
  for (std::size_t place = 0; place < kPlaces; ++place) {
    head_yield_[place] = stiffness_n_m_ * compliance_m_n[place];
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
    CHLADNI_SIDE_BY_SIDE for (std::size_t i = 0; i < kPlaces; ++i) row.stride_m[i] -=
        row.loss[i] * row.stride_m[i] + row.spring[i] * row.position_m[i];
  }
  // The head yields to the wires. Each round of Newton's method is exact unless a wire joins or leaves.
  constexpr int kRounds = 3;
  Places head_m = free_m;
  for (int round = 0; round < kRounds; ++round) {
    Places sum_m{};
    Places touching{};
    for (const Row& row : rows_) {
      CHLADNI_SIDE_BY_SIDE for (std::size_t i = 0; i < kPlaces; ++i) {
        const float pressed_m = squeeze(row, i, head_m[i]);
        sum_m[i] += pressed_m;
        touching[i] += pressed_m != -row.rest_m[i] ? 1.0F : 0.0F;
      }
    }
    CHLADNI_SIDE_BY_SIDE for (std::size_t i = 0; i < kPlaces; ++i) head_m[i] -=
        (head_m[i] - free_m[i] + head_yield_[i] * sum_m[i]) / (1 + head_yield_[i] * touching[i]);
  }
  Places forces_n{};
  for (Row& row : rows_) {
    CHLADNI_SIDE_BY_SIDE for (std::size_t i = 0; i < kPlaces; ++i) {
      const float pressed_m = squeeze(row, i, head_m[i]);
      row.stride_m[i] += wire_yield_ * pressed_m;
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
