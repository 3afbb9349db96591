#include "instruments/lute/lute_strings.hpp"

#include <utility>

namespace chladni {
namespace {

constexpr std::size_t kBlocksBetweenMoves = 4;

std::vector<PlayedString> make_strings(const Lute& lute, double rate_hz) {
  std::vector<PlayedString> strings;
  for (const LuteString& string : lute.strings) strings.emplace_back(lute, string, rate_hz);
  return strings;
}

}  // namespace

LuteStrings::LuteStrings(const Lute& lute, BodyModes& body, const Kernels& kernels)
    : rate_hz_(body.rate_hz),
      acoustic_(static_cast<float>(lute.acoustic)),
      strings_(make_strings(lute, rate_hz_)),
      coupling_(couple(body, kernels)),
      fingering_(lute, highest_mode_hz(rate_hz_)),
      expected_(kBlock * round_up(kPlanes * strings_.size(), kLanes)),
      surprise_(expected_.size()),
      key_forces_(expected_.size()),
      ahead_(kBlock * round_up(body.ports(), kLanes)) {
  for (const Pickup& pickup : lute.pickups) coils_.emplace_back(pickup, rate_hz_);
}

Coupling LuteStrings::couple(BodyModes& body, const Kernels& kernels) {
  std::vector<Course> courses;
  for (PlayedString& string : strings_) {
    string.wire().tune_on(body, courses.size());
    for (std::size_t plane = 0; plane < kPlanes; ++plane) courses.push_back(string.wire().course(plane));
    modes_ += kPlanes * string.wire().partials();
  }
  ensure_stability(body, courses);
  return {body, courses, kernels};
}

void LuteStrings::apply(const Event& event, std::size_t offset) {
  fingering_.apply(event, offset);
  has_news_ = has_news_ || event.type == Event::Type::kKeyDown;
}

void LuteStrings::move_hands() {
  if (++blocks_since_move_ < kBlocksBetweenMoves && !has_news_) return;
  const double seconds = static_cast<double>(std::exchange(blocks_since_move_, 0) * kBlock) / rate_hz_;
  for (std::size_t i = 0; i < strings_.size(); ++i) strings_[i].obey(fingering_.advance(i, seconds));
  has_news_ = false;
}

template <typename Pass>
void LuteStrings::for_each_string(const Floats& bridge, Pass pass) {
  const std::size_t stride = bridge.size() / kBlock;
  PlayedString::Planes own{};
  PlayedString::Planes forces{};
  for (std::size_t i = 0; i < strings_.size(); ++i) {
    for (std::size_t k = 0; k < kPlanes * kBlock; ++k)
      own[k / kBlock][k % kBlock] = bridge[k % kBlock * stride + kPlanes * i + k / kBlock];
    pass(strings_[i], own, forces);
    for (std::size_t k = 0; k < kPlanes * kBlock; ++k)
      key_forces_[k % kBlock * stride + kPlanes * i + k / kBlock] = forces[k / kBlock][k % kBlock];
  }
}

void LuteStrings::step(const float* displacement_alone, float* forces) {
  using Planes = PlayedString::Planes;
  move_hands();
  const std::size_t stride = expected_.size() / kBlock;
  for (std::size_t key = 0; key < stride; ++key) {
    const auto moved = [&](std::size_t n) {
      return expected_[n * stride + key] + surprise_[n * stride + key];
    };
    const float last_m = moved(kBlock - 1);
    const float stride_m = (last_m - moved(0)) / (kBlock - 1);
    for (std::size_t n = 0; n < kBlock; ++n)
      expected_[n * stride + key] = last_m + static_cast<float>(n + 1) * stride_m;
  }
  fluxes_ = {};
  for_each_string(expected_, [this](PlayedString& string, const Planes& bridge, Planes& out) {
    string.play(bridge, out, fluxes_);
  });
  coupling_.add_to_ports(key_forces_.data(), forces);
  // The patterns of bridge motion are orthonormal, so displacements go to the ports as forces do.
  std::ranges::fill(ahead_, 0);
  coupling_.add_to_ports(expected_.data(), ahead_.data());
  for (std::size_t i = 0; i < ahead_.size(); ++i) ahead_[i] = displacement_alone[i] - ahead_[i];
  coupling_.solve(ahead_.data(), forces, surprise_.data());
  for_each_string(surprise_,
                  [](PlayedString& string, const Planes& bridge, Planes& out) { string.amend(bridge, out); });
  coupling_.add_to_ports(key_forces_.data(), forces);
}

void LuteStrings::amplify(std::span<float> pressures) {
  Samples amplified{};
  for (std::size_t i = 0; i < coils_.size(); ++i) {
    for (std::size_t n = 0; n < kBlock; ++n) amplified[n] += coils_[i].step(fluxes_[i][n]);
  }
  for (std::size_t i = 0; i < pressures.size(); ++i)
    pressures[i] = acoustic_ * pressures[i] + amplified[i % kBlock];
}

void LuteStrings::silence() {
  for (PlayedString& string : strings_) string.reset();
  for (Coil& coil : coils_) coil.reset();
  for (Floats* values : {&expected_, &surprise_}) std::ranges::fill(*values, 0);
  has_news_ = true;
}

void LuteStrings::reset() {
  silence();
  fingering_.reset();
  blocks_since_move_ = 0;
}

double LuteStrings::energy_j(const BodyModes& body, const std::vector<double>& now,
                             const std::vector<double>& before) const {
  double energy = 0;
  for (std::size_t key = 0; key < kPlanes * strings_.size(); ++key) {
    const Wire& wire = strings_[key / kPlanes].wire();
    const double share = wire.share(key % kPlanes);
    energy +=
        wire.energy_j(key % kPlanes, share * body.under_key(key, now), share * body.under_key(key, before));
  }
  return energy;
}

}  // namespace chladni
