#include "instruments/percussion/directivity_gains.hpp"

#include <algorithm>

namespace chladni {

Hearing::Hearing(std::shared_ptr<const Revolution> body, const Voice& voice, const VoiceModes& modes,
                 const std::vector<Listener>& listeners, double rate_hz)
    : body_(std::move(body)), radius_m_(voice.scale * body_->meridian.radius_m()), turns_(1) {
  const auto [low, high] = body_->meridian.ends_m();
  centre_m_ = voice.scale * ((low + high) / 2 - voice.pivot_z_m);
  for (const Listener& listener : listeners) {
    const double x = listener.position_m[0] - body_->position_m[0];
    const double y = listener.position_m[1] - body_->position_m[1] - voice.offset_m;
    const double z = listener.position_m[2] - body_->position_m[2];
    const double nearest_m =
        voice.scale * body_->meridian.locate(std::hypot(x, y) / voice.scale, z / voice.scale).distance_m;
    ears_.push_back({{x, y, z - voice.scale * voice.pivot_z_m}, nearest_m});
  }
  for (const VoiceMode& mode : modes.modes) {
    // The pressure is heard as a times the change of v, plus b times v. A gain on d itself would be wrong
    // under a slow push, which bends a mode without making it sound.
    const Oscillator& oscillator = mode.oscillator;
    const std::complex<double> pole(-oscillator.decay, oscillator.angle);
    const std::complex<double> difference = 1.0 - std::exp(-pole);
    const std::complex<double> over_v =
        std::sqrt(voice.scale) * mode.root_gain * rate_hz * rate_hz * pole * pole / difference;
    const std::complex<double> a = over_v / std::complex<double>(0, difference.imag());
    const std::complex<double> b = over_v - a * difference.real();
    const double kept = 1 - oscillator.loss;
    const std::size_t harmonic = body_->harmonic[mode.own];
    modes_.push_back(
        {reinterpret_cast<const Complex*>(body_->directivity.data()) + mode.own * body_->polar_angles,
         harmonic, Complex(std::polar(1.0, -body_->phase_rad[mode.own])),
         static_cast<float>(oscillator.angle * rate_hz / body_->sound_speed_m_s),
         Complex(-a * oscillator.spring / kept),
         Complex(b + a * (oscillator.spring - oscillator.loss) / kept)});
    turns_.resize(std::max(turns_.size(), harmonic + 1));
  }
}

double Hearing::elevation(std::size_t listener) const {
  const auto [x, y, z] = ears_[listener].from_pivot_m;
  return (z - centre_m_) / std::max(radius_m_, std::hypot(x, y, z - centre_m_));
}

void Hearing::aim(std::size_t listener, double swing_rad, std::span<TailTile> tails) {
  const auto [x, y, z] = ears_[listener].from_pivot_m;
  // Into the body's frame. A positive swing carries what hangs below the pivot towards +x.
  const double across_m = x * std::cos(swing_rad) + z * std::sin(swing_rad);
  const double along_m = z * std::cos(swing_rad) - x * std::sin(swing_rad) - centre_m_;
  const double distance_m = std::max(radius_m_, std::hypot(across_m, y, along_m));
  const double station = std::atan2(std::hypot(across_m, y), along_m) / std::numbers::pi *
                         static_cast<double>(body_->polar_angles - 1);
  const std::size_t before = std::min(static_cast<std::size_t>(station), body_->polar_angles - 2);
  const float share = static_cast<float>(station - static_cast<double>(before));
  const Complex turn(std::polar(1.0, std::atan2(y, across_m)));
  turns_[0] = static_cast<float>(1 / distance_m);
  for (std::size_t m = 1; m < turns_.size(); ++m) turns_[m] = turns_[m - 1] * turn;
  // The phase that this path adds to a fixed one changes with the swing, which is the Doppler shift.
  const float detour_m = static_cast<float>(distance_m - ears_[listener].nearest_m);
  for (std::size_t i = 0; i < std::min(modes_.size(), tails.size() * kLanes); ++i) {
    const Mode& mode = modes_[i];
    const Complex gain = ((1 - share) * mode.directivity[before] + share * mode.directivity[before + 1]) *
                         (turns_[mode.harmonic] * mode.phase).real() *
                         std::polar(1.0F, -mode.wavenumber * detour_m);
    tails[i / kLanes].of_d[i % kLanes] = (gain * mode.of_d).real();
    tails[i / kLanes].of_v[i % kLanes] = (gain * mode.of_v).real();
  }
}

}  // namespace chladni
