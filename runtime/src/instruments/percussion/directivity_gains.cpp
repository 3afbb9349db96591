#include "instruments/percussion/directivity_gains.hpp"

namespace chladni {

DirectivityGains::DirectivityGains(const VoiceSetting& setting, const VoiceModes& modes)
    : body_(setting.body), radius_m_(setting.voice.scale * body_->meridian.radius_m()), turns_(1) {
  const Voice& voice = setting.voice;
  const double rate_hz = setting.rate_hz;
  const auto [low, high] = body_->meridian.ends_m();
  centre_m_ = voice.scale * ((low + high) / 2 - voice.pivot_z_m);
  for (const Listener& listener : setting.database.listeners) {
    const double x = listener.position_m[0] - body_->position_m[0];
    const double y = listener.position_m[1] - body_->position_m[1] - voice.offset_m;
    const double z = listener.position_m[2] - body_->position_m[2];
    const double nearest_m =
        voice.scale * body_->meridian.locate(std::hypot(x, y) / voice.scale, z / voice.scale).distance_m;
    listeners_.push_back({{x, y, z - voice.scale * voice.pivot_z_m}, nearest_m});
  }
  // Far away the pressure is Re(G q''), with G the directivity times cos(harmonic * azimuth - phase) and
  // exp(-j k r) / r. In a scaled copy G grows as sqrt(scale), the area times the shape.
  //
  // A free mode has d = Re(D z^n) with z = exp(pole), so v = (1 - 1/z) d and q'' = root_gain (rate pole)^2 d.
  // The pressure is then G * over_v * v. That factor is complex and the gains must be real, so it is split as
  // a (1 - 1/z) + b: a times the last change of v, plus b times v. (A gain on d itself would be wrong under
  // a slow push, which bends a mode without making it sound.) By the recurrence, that change is
  // ((spring - loss) v - spring d) / (1 - loss). Both gains are linear in G, so all but G is worked out here.
  for (const VoiceMode& mode : modes.modes) {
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

double DirectivityGains::elevation(std::size_t listener) const {
  const auto [x, y, z] = listeners_[listener].from_pivot_m;
  return (z - centre_m_) / std::max(radius_m_, std::hypot(x, y, z - centre_m_));
}

void DirectivityGains::aim(std::size_t listener, double swing_rad, Resonators& bank, std::size_t output) {
  const auto [x, y, z] = listeners_[listener].from_pivot_m;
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
  const float detour_m = static_cast<float>(distance_m - listeners_[listener].nearest_m);
  for (std::size_t i = 0; i < std::min(modes_.size(), bank.active); ++i) {
    const Mode& mode = modes_[i];
    const Complex gain = ((1 - share) * mode.directivity[before] + share * mode.directivity[before + 1]) *
                         (turns_[mode.harmonic] * mode.phase).real() *
                         std::polar(1.0F, -mode.wavenumber * detour_m);
    bank.set_tail(output, i, {(gain * mode.of_d).real(), (gain * mode.of_v).real()});
  }
}

}  // namespace chladni
