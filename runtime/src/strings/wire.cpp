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

double partial_ratio(double number, double stiffness) {
  return number * std::sqrt((1 + stiffness * number * number) / (1 + stiffness));
}

}  // namespace

Wire::Wire(const LuteString& string, double rate_hz)
    : kernels_(best_wire_kernels()),
      string_(string),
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
    course.partials.push_back(
        {{planes_[plane].spring[i], planes_[plane].loss[i]}, static_cast<int>(i + 1), 0, square * pull_[i]});
  return course;
}

void Wire::tune_on(const BodyModes& body, std::size_t first_key) {
  for (std::size_t plane = 0; plane < kPlanes; ++plane)
    yielding_[plane] = Yielding(body, first_key + plane, share(plane), string_.pitch_hz);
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
    Swinging& own = planes_[plane];
    own.count = round_up(sounding_, kPartialsInGroup);
    for (std::size_t i = sounding_; i < before; ++i) own.d[i] = own.v[i] = 0;
    for (std::size_t i = before; i < sounding_; ++i) own.d[i] = bridge_m_[plane];
  }
  const Partials pull = pull_;
  const Partials mobility = mobility_;
  set_partials(stiffness);
  intone();
  keep_energy(pull, mobility, std::min(before, sounding_));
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
  const float tether = static_cast<float>(tension_n_ / length_m_);
  const float bending = static_cast<float>(stiffness);
  Swinging& normal = planes_[kNormal];
  for (int i = 0, count = static_cast<int>(sounding_); i < count; ++i) {
    const float n = static_cast<float>(i + 1);
    const float stretch = 1 + bending * n * n;
    const float half_angle = first * n * std::sqrt(stretch);
    const float chord = sine(half_angle);
    const float decay = constant + n * (linear + n * viscous);
    const float lost = (decay + decay * decay / 2) / (1 + decay + decay * decay / 2);  // 1 - exp(-decay)
    normal.spring[i] = lost * lost + 4 * (1 - lost) * chord * chord;
    normal.loss[i] = lost * (2 - lost);
    pull_[i] = 2 * tether * stretch * half_angle * std::sqrt(1 - chord * chord) / chord;
    mobility_[i] = normal.spring[i] / pull_[i];
  }
  for (Partials* values : {&normal.spring, &normal.loss, &pull_, &mobility_})
    std::fill(values->begin() + sounding_, values->end(), 0);
  stiffness_ = std::reduce(pull_.begin(), pull_.begin() + normal.count, tether);
  planes_[kParallel].loss = normal.loss;
  const float hair = grip_.under_bow ? static_cast<float>(std::min(0.04, pitch_hz_ / rate_hz_)) : 0;
  for (float& loss : normal.loss) loss += hair;
  // That plane ends a little beyond the saddle, and is flatter by half a cent.
  std::ranges::transform(normal.spring, planes_[kParallel].spring.begin(),
                         [](float spring) { return 0.9994F * spring; });
}

// Steps of the grip that came in time with the string would otherwise pump it up, as a child does a swing.
void Wire::keep_energy(const Partials& former_pull, const Partials& former_mobility, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const float of_d = std::sqrt(former_pull[i] / pull_[i]) - 1;
    const float of_v = std::sqrt(mobility_[i] / former_mobility[i]);
    for (std::size_t plane = 0; plane < kPlanes; ++plane) {
      planes_[plane].d[i] += of_d * (planes_[plane].d[i] - bridge_m_[plane]);
      planes_[plane].v[i] *= of_v;
    }
  }
}

void Wire::intone() {
  constexpr std::array<double, 3> kPartialSemitones{0, 12, 19.02};
  for (std::size_t plane = 0; plane < kPlanes; ++plane) {
    for (std::size_t i = 0; i < kPartialSemitones.size(); ++i) {
      planes_[plane].spring[i] *= static_cast<float>(
          1 + yielding_[plane].stiffening(grip_.stop + grip_.bend + kPartialSemitones[i], pull_[i]));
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

float Wire::compliance(const Partials& a, const Partials& b) const {
  Partials input{};
  for (std::size_t i = 0; i < planes_[kNormal].count; ++i) input[i] = b[i] * mobility_[i];
  return kernels_.dot(a, input, planes_[kNormal].count);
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
  for (Swinging& plane : planes_) plane.d = plane.v = {};
  bridge_m_ = {};
}

double Wire::energy_j(std::size_t plane, double now_m, double before_m) const {
  const Swinging& own = planes_[plane];
  double twice = tension_n_ / length_m_ * now_m * before_m;
  for (std::size_t i = 0; i < sounding_; ++i)
    twice += pull_[i] * (1.0 * own.v[i] * own.v[i] / own.spring[i] +
                         (own.d[i] - now_m) * (own.d[i] - own.v[i] - before_m));
  return twice / 2;
}

}  // namespace chladni
