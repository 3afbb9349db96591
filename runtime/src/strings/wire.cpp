#include "strings/wire.hpp"

#include <numeric>
#include <tuple>
#include <utility>

namespace chladni {
namespace {

using std::numbers::pi;

// To 1e-7 up to a quarter turn, in a form that is vectorised.
float sine(float x) {
  const float square = x * x;
  return x *
         (1 + square * (-1 / 6.0F +
                        square * (1 / 120.0F + square * (-1 / 5040.0F +
                                                         square * (1 / 362880.0F - square / 39916800.0F)))));
}

// sin(n * angle) for n from 1, by turning sixteen at a time.
void sines(double angle, Partials& values) {
  constexpr std::size_t kRun = 16;
  std::array<float, kRun> cosines{};
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  double x = 1;
  double y = 0;
  for (std::size_t i = 0; i < kRun; ++i) {
    std::tie(x, y) = std::pair(x * cosine - y * sine, x * sine + y * cosine);
    cosines[i] = static_cast<float>(x);
    values[i] = static_cast<float>(y);
  }
  const auto [along, across] = std::pair(cosines.back(), values[kRun - 1]);
  for (std::size_t first = kRun; first < kMostPartials; first += kRun) {
    for (std::size_t i = 0; i < kRun; ++i) {
      values[first + i] = cosines[i] * across + values[first + i - kRun] * along;
      cosines[i] = cosines[i] * along - values[first + i - kRun] * across;
    }
  }
}

}  // namespace

Wire::Wire(const LuteString& string, double rate_hz)
    : string_(string),
      rate_hz_(rate_hz),
      top_hz_(std::min({highest_mode_hz(rate_hz), 7000 + 20 * string.pitch_hz,
                        string.pitch_hz * partial_ratio(kMostPartials, string.inharmonicity)})),
      side_share_(string.side_port.empty() ? 0.2F : 1) {
  hold({});
}

Course Wire::course(std::size_t plane) const {
  const double square = share(plane) * share(plane);
  Course course{{}, {}, 0, square * stiffness_};
  for (std::size_t i = 0; i < sounding_; ++i)
    course.partials.push_back({{planes_[plane].spring[i], planes_[plane].loss[i]},
                               static_cast<int>(i + 1),
                               0,
                               square * bridge_weights_[i]});
  return course;
}

void Wire::tune_on(const BodyModes& body, std::size_t first_key) {
  for (std::size_t plane = 0; plane < kPlanes; ++plane)
    receptances_[plane] = BridgeReceptance(body, first_key + plane, share(plane), string_.pitch_hz);
  hold(grip_);
}

std::size_t Wire::partials_below_top(double stiffness) const {
  const double square = std::pow(top_hz_ / pitch_hz_, 2) * (1 + stiffness);
  return std::min(kMostPartials, static_cast<std::size_t>(
                                     std::sqrt(2 * square / (1 + std::sqrt(1 + 4 * stiffness * square)))));
}

void Wire::hold(const Grip& grip) {
  grip_ = grip;
  length_m_ = string_.length_m * std::exp2(-grip.stop / 12);
  pitch_hz_ = string_.pitch_hz * std::exp2((grip.stop + grip.bend) / 12);
  const double stiffness = string_.inharmonicity * std::exp2((grip.stop - grip.bend) / 6);
  tension_n_ = std::pow(2 * length_m_ * pitch_hz_, 2) * string_.linear_density_kg_m / (1 + stiffness);
  const std::size_t before = std::exchange(sounding_, partials_below_top(stiffness));
  for (std::size_t plane = 0; plane < kPlanes; ++plane) {
    Resonators& own = planes_[plane];
    own.active = sounding_;
    for (std::size_t i = sounding_; i < before; ++i) own.d[i] = own.v[i] = 0;
    for (std::size_t i = before; i < sounding_; ++i) own.d[i] = bridge_m_[plane];
  }
  const Partials weights = bridge_weights_;
  const Partials gains = input_gains_;
  set_partials(stiffness);
  retune();
  keep_energy(weights, gains, std::min(before, sounding_));
}

void Wire::set_partials(double stiffness) {
  // A fingertip takes a share of every wave that it turns back, and more of a short one.
  constexpr double kFingerShare = 0.012;
  constexpr double kMutedPerS = 45;
  const double finger_per_s = kFingerShare * grip_.softness * pitch_hz_;
  const float constant =
      static_cast<float>((string_.decay_per_s + finger_per_s + kMutedPerS * grip_.muting) / rate_hz_);
  const float linear = static_cast<float>((finger_per_s / 2000 + 0.04 * grip_.muting) * pitch_hz_ / rate_hz_);
  const float viscous =
      static_cast<float>(string_.decay_viscous_m2_s * std::pow(pi / length_m_, 2) / rate_hz_);
  const float first = static_cast<float>(pi * pitch_hz_ / rate_hz_ / std::sqrt(1 + stiffness));
  const float static_stiffness = static_cast<float>(tension_n_ / length_m_);
  const float bending = static_cast<float>(stiffness);
  Resonators& normal = planes_[kNormal];
  for (int i = 0, count = static_cast<int>(sounding_); i < count; ++i) {
    const float n = static_cast<float>(i + 1);
    const float stretch = 1 + bending * n * n;
    const float half_angle = first * n * std::sqrt(stretch);
    const float chord = sine(half_angle);
    const float decay = constant + n * (linear + n * viscous);
    const float lost = (decay + decay * decay / 2) / (1 + decay + decay * decay / 2);  // 1 - exp(-decay)
    normal.spring[i] = lost * lost + 4 * (1 - lost) * chord * chord;
    normal.loss[i] = lost * (2 - lost);
    bridge_weights_[i] = 2 * static_stiffness * stretch * half_angle * std::sqrt(1 - chord * chord) / chord;
    input_gains_[i] = normal.spring[i] / bridge_weights_[i];
  }
  for (float* values :
       {normal.spring.data(), normal.loss.data(), bridge_weights_.data(), input_gains_.data()})
    std::fill(values + sounding_, values + kMostPartials, 0);
  stiffness_ = std::reduce(bridge_weights_.begin(), bridge_weights_.begin() + round_up(sounding_, kLanes),
                           static_stiffness);
  std::ranges::copy(normal.loss, planes_[kParallel].loss.begin());
  const float hair = grip_.under_bow ? static_cast<float>(std::min(0.04, pitch_hz_ / rate_hz_)) : 0;
  for (float& loss : normal.loss) loss += hair;
  // That plane ends a little beyond the saddle, and is flatter by half a cent.
  std::ranges::transform(normal.spring, planes_[kParallel].spring.begin(),
                         [](float spring) { return 0.9994F * spring; });
}

// Steps of the grip that came in time with the string would otherwise pump it up, as a child does a swing.
void Wire::keep_energy(const Partials& former_weights, const Partials& former_gains, std::size_t count) {
  Partials of_d{};
  Partials of_v{};
  for (std::size_t i = 0; i < count; ++i) {
    of_d[i] = std::sqrt(former_weights[i] / bridge_weights_[i]) - 1;
    of_v[i] = std::sqrt(input_gains_[i] / former_gains[i]);
  }
  for (std::size_t plane = 0; plane < kPlanes; ++plane) {
    Resonators& own = planes_[plane];
    const float bridge_m = bridge_m_[plane];
    for (std::size_t i = 0; i < count; ++i) {
      own.d[i] += of_d[i] * (own.d[i] - bridge_m);
      own.v[i] *= of_v[i];
    }
  }
}

void Wire::retune() {
  constexpr std::array<double, 3> kPartialSemitones{0, 12, 19.02};
  for (std::size_t plane = 0; plane < kPlanes; ++plane) {
    for (std::size_t i = 0; i < kPartialSemitones.size(); ++i) {
      planes_[plane].spring[i] *=
          static_cast<float>(1 + receptances_[plane].stiffening(
                                     grip_.stop + grip_.bend + kPartialSemitones[i], bridge_weights_[i]));
    }
  }
}

void Wire::shape_at(double from_bridge_m, double width_m, Partials& shape) const {
  const double half_width = pi / 2 * std::clamp(width_m / length_m_, 1e-4, 1.0);
  Partials spread{};
  sines(pi * std::min(1.0, from_bridge_m / length_m_), shape);
  sines(half_width, spread);
  const float scale = static_cast<float>(2 / pi / half_width);
  for (int i = 0; i < static_cast<int>(kMostPartials); ++i)
    shape[i] *= scale * spread[i] / static_cast<float>((i + 1) * (i + 1));
}

Partials Wire::input_weights(const Partials& shape) const {
  Partials weights = shape;
  for (std::size_t i = 0; i < kMostPartials; ++i) weights[i] *= input_gains_[i];
  return weights;
}

// The velocity grows evenly from the bridge, but for the last centimetre, which the finger covers.
void Wire::land(double speed_m_s) {
  constexpr double kFingerM = 0.01;
  for (std::size_t i = 0; i < sounding_; ++i) {
    const double covered = pi * static_cast<double>(i + 1) * kFingerM / length_m_;
    planes_[kNormal].v[i] +=
        static_cast<float>((i % 2 == 0 ? -1 : 1) * speed_m_s / rate_hz_ / (1 + covered * covered));
  }
}

void Wire::silence() {
  // The kernels step whole vectors, so an overflow also spoils the partials beyond the sounding ones.
  for (Resonators& plane : planes_) {
    for (Floats* state : {&plane.d, &plane.v}) std::ranges::fill(*state, 0);
  }
  bridge_m_ = {};
}

double Wire::energy_j(std::size_t plane, double now_m, double before_m) const {
  return string_energy_j(planes_[plane], bridge_weights(), 0, 1, tension_n_ / length_m_, share(plane) * now_m,
                         share(plane) * before_m);
}

}  // namespace chladni
