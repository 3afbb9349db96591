#include "analysis/pad_hits.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/median.hpp"
#include "chladni/error.hpp"

namespace chladni {
namespace {

std::vector<TimedHit> listen_to(const Recording& recording, const PadSettings& settings) {
  PadTrigger trigger(recording.rate_hz, settings);
  const std::vector<float>& samples = recording.channels.front();
  std::vector<TimedHit> hits;
  for (std::size_t frame = 0; frame < samples.size() + trigger.latency_frames(); ++frame) {
    if (const std::optional<PadHit> hit = trigger.listen(frame < samples.size() ? samples[frame] : NAN))
      hits.push_back({static_cast<double>(frame + 1 - trigger.latency_frames()) / recording.rate_hz, *hit});
  }
  return hits;
}

struct Tones {
  double middle = 0;  // Of their logarithms.
  double spread = 0;
};

Tones tones_of(const Recording& recording, const std::string& file, float band_hz) {
  std::vector<double> logs;
  for (const TimedHit& timed : hear_hits(recording, {.band_hz = band_hz}))
    logs.push_back(std::log(timed.hit.tone_hz + 1e-3));
  if (logs.empty()) throw InputError(file + ": holds no hits");
  const double middle = median(logs);
  for (double& value : logs) value = std::abs(value - middle);
  return {middle, median(logs)};
}

}  // namespace

std::vector<TimedHit> hear_hits(const Recording& recording, PadSettings settings) {
  const std::vector<float>& samples = recording.channels.front();
  const std::size_t step = static_cast<std::size_t>(0.02 * recording.rate_hz) + 1;
  std::vector<double> amplitudes;
  for (std::size_t first = 0; first < samples.size(); first += step) {
    const auto [low, high] =
        std::ranges::minmax(std::span(samples).subspan(first, std::min(step, samples.size() - first)));
    amplitudes.push_back((high - low) / 2);
  }
  std::ranges::sort(amplitudes);
  settings.threshold =
      static_cast<float>(std::max({amplitudes.back() / 64, 3 * amplitudes[amplitudes.size() / 20], 1e-6}));
  settings.full_level = 0;
  for (const TimedHit& timed : listen_to(recording, settings))
    settings.full_level = std::max(settings.full_level, timed.hit.level);
  return listen_to(recording, settings);
}

PadSettings learn_pad(const std::string& centre_file, const std::string& edge_file,
                      std::vector<std::string>& warnings) {
  const Recording centre = read_sound_file(centre_file);
  const Recording edge = read_sound_file(edge_file);
  for (const Recording* recording : {&centre, &edge})
    warnings.insert(warnings.end(), recording->warnings.begin(), recording->warnings.end());
  PadSettings best;
  double clearest = 0;
  for (const float band_hz : {400.0F, 1000.0F, 2500.0F, 6000.0F}) {
    const Tones inner = tones_of(centre, centre_file, band_hz);
    const Tones outer = tones_of(edge, edge_file, band_hz);
    const double clarity = std::abs(outer.middle - inner.middle) / (0.03 + inner.spread + outer.spread);
    if (clarity <= clearest) continue;
    clearest = clarity;
    best = {.band_hz = band_hz,
            .centre_hz = static_cast<float>(std::exp(inner.middle)),
            .edge_hz = static_cast<float>(std::exp(outer.middle))};
  }
  if (clearest < 2)
    throw InputError(edge_file + ": its hits sound too like those of " + centre_file + " to tell them apart");
  return best;
}

}  // namespace chladni
