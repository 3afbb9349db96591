#include "tests/support/sound.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>
#include <stdexcept>

namespace chladni::test {

using std::numbers::pi;

Sound Sound::part(double from_s, double to_s) const {
  const long first = std::lround(from_s * rate_hz);
  const long end = std::min(std::ssize(samples), std::lround(to_s * rate_hz));
  if (first < 0 || first >= end) throw std::out_of_range("that part of the sound holds no samples");
  return {rate_hz, {samples.begin() + first, samples.begin() + end}};
}

std::complex<double> Sound::spectrum(double frequency_hz, bool hann) const {
  const std::complex<double> step = std::polar(1.0, -2 * pi * frequency_hz / rate_hz);
  const std::complex<double> window_step = std::polar(1.0, 2 * pi / static_cast<double>(samples.size()));
  std::complex<double> phase = 1;
  std::complex<double> window = 1;
  std::complex<double> sum;
  for (const float sample : samples) {
    sum += (hann ? 1 - window.real() : 1.0) * sample * phase;
    phase *= step;
    window *= window_step;
  }
  return sum;
}

double Sound::peak_hz(double guess_hz, double cents) const {
  double best = guess_hz;
  double reach = guess_hz * (std::exp2(cents / 1200) - 1);
  double step = std::min(reach / 4, 0.5 * rate_hz / static_cast<double>(samples.size()));
  for (; reach > 2e-5 * guess_hz; reach = step, step /= 3) {
    const double centre = best;
    double strongest = 0;
    for (double offset = -reach; offset <= reach; offset += step) {
      const double level = std::abs(spectrum(centre + offset));
      if (level > strongest) best = centre + offset;
      strongest = std::max(strongest, level);
    }
    // Neither silence nor a NaN ever exceeds 0.
    if (strongest == 0) return std::numeric_limits<double>::quiet_NaN();
  }
  return best;
}

double Sound::level_db() const {
  double sum = 0;
  for (const double sample : samples) sum += sample * sample;
  return 10 * std::log10(sum / static_cast<double>(samples.size()) / 4e-10 + 1e-30);
}

std::vector<double> Sound::envelope_db(double frequency_hz, double frame_s) const {
  std::vector<double> levels;
  for (int i = 0; (i + 1) * frame_s * rate_hz < static_cast<double>(samples.size()) + 1; ++i) {
    levels.push_back(decibels(part(i * frame_s, (i + 1) * frame_s).spectrum(frequency_hz)));
  }
  return levels;
}

double Sound::decay_per_s(double frequency_hz, double frame_s) const {
  const std::vector<double> levels = envelope_db(frequency_hz, frame_s);
  double covariance = 0;
  double variance = 0;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const double time_s = frame_s * (static_cast<double>(i) - static_cast<double>(levels.size() - 1) / 2);
    covariance += time_s * levels[i];
    variance += time_s * time_s;
  }
  return -covariance / variance * std::numbers::ln10 / 20;
}

Sound play(Player& player, double seconds, std::span<const Event> events, double rate_hz, double impulse_ns) {
  Sound sound{rate_hz, std::vector<float>(std::lround(seconds * rate_hz))};
  sound.samples[0] = static_cast<float>(impulse_ns * rate_hz);
  player.reset();
  player.process(std::array{sound.samples.data()}, sound.samples.size(), events,
                 std::array<const float*, 1>{sound.samples.data()});
  return sound;
}

Event at(double time_s, Event::Type type, int key, double value) {
  return {static_cast<std::uint32_t>(std::lround(time_s * 48000)), type, key, static_cast<float>(value)};
}

double cents(double frequency_hz, double reference_hz) {
  return 1200 * std::log2(frequency_hz / reference_hz);
}
double decibels(std::complex<double> amplitude) { return 20 * std::log10(std::abs(amplitude) + 1e-30); }

ModalDatabase lumped_body(const std::vector<double>& frequencies_hz, double mass_kg, double loss_factor,
                          const Piano& piano) {
  ModalDatabase database;
  database.kind = "plate";
  database.piano = piano;
  database.ports.push_back({"drive", {}, kNoKey});
  for (const PianoKey& key : piano.keys)
    database.ports.push_back({"key" + std::to_string(key.key), {}, key.key});
  database.listeners.push_back({"ear", {}, 1e-3});
  database.kernel_taps = 1;
  const std::size_t count = frequencies_hz.size();
  const float shape = static_cast<float>(1 / std::sqrt(mass_kg));
  database.elastic = {
      frequencies_hz, std::vector<double>(count, loss_factor), std::vector<std::string>(count),
      std::vector<float>(count * database.ports.size(), shape), std::vector<float>(count, shape)};
  return database;
}

PianoKey grand_key(int key) { return built_in_piano("concert-grand").keys.at(key - kLowestPianoKey); }

}  // namespace chladni::test
