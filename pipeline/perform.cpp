#include "pipeline/render.hpp"

#include <algorithm>
#include <cmath>

namespace chladni {

void perform(Player& player, const Performance& performance, double impulse_ns, int rate_hz,
             const FrameSink& sink) {
  constexpr long kChunkFrames = 1024;
  const long total = std::lround(performance.duration_s * rate_hz);
  const std::size_t channels = player.channels();
  std::vector<std::vector<float>> buffers(channels, std::vector<float>(kChunkFrames));
  std::vector<float*> outputs;
  outputs.reserve(channels);
  for (std::vector<float>& buffer : buffers) outputs.push_back(buffer.data());
  std::vector<float> force(kChunkFrames);
  force[0] = static_cast<float>(impulse_ns * rate_hz);
  const std::array<const float*, 1> forces{force.data()};

  std::span<const TimedEvent> waiting = performance.events;
  std::vector<Event> events;
  std::vector<float> frames(channels);
  for (long silent = 0; silent < std::min(player.frames_early(), total); ++silent) sink(frames);
  for (long start = 0; start + player.frames_early() < total; start += kChunkFrames) {
    for (events.clear(); !waiting.empty(); waiting = waiting.subspan(1)) {
      const double frame = std::round(waiting.front().time_s * rate_hz) - static_cast<double>(start);
      if (frame >= kChunkFrames) break;
      events.push_back(waiting.front().event);
      events.back().frame = static_cast<std::uint32_t>(frame);
    }
    player.process(outputs, kChunkFrames, events, forces);
    force[0] = 0;
    const long first = start + player.frames_early();
    frames.clear();
    for (long i = std::max(0L, -first); i < std::min(kChunkFrames, total - first); ++i) {
      for (const std::vector<float>& buffer : buffers) frames.push_back(buffer[i]);
    }
    sink(frames);
  }
}

std::vector<float> first_channel(Player& player, const Performance& performance, double impulse_ns,
                                 int rate_hz) {
  std::vector<float> samples;
  player.reset();
  perform(player, performance, impulse_ns, rate_hz, [&](std::span<const float> frames) {
    for (std::size_t i = 0; i < frames.size(); i += player.channels()) samples.push_back(frames[i]);
  });
  return samples;
}

}  // namespace chladni
