#include "readers/sound/sound_file.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>
#include <sndfile.hh>

#include "chladni/error.hpp"
#include "model/text.hpp"

namespace chladni {

bool is_sound_file(const std::filesystem::path& file) {
  const std::set<std::string> endings{".aif", ".aifc", ".aiff", ".au",  ".caf", ".flac",
                                      ".mp3", ".ogg",  ".opus", ".w64", ".wav"};
  return endings.contains(extension_of(file));
}

Recording read_sound_file(const std::filesystem::path& file) {
  constexpr double kMostSamples = 5e8;
  constexpr sf_count_t kChunkFrames = 4096;
  const auto fail = [&file](const std::string& complaint) {
    throw InputError(file.string() + ": " + complaint);
  };
  SndfileHandle sound(file.c_str());
  if (sound.error() != 0) fail(std::string("cannot be read as sound: ") + sound.strError());
  Recording recording{static_cast<double>(sound.samplerate()),
                      std::vector<std::vector<float>>(sound.channels())};
  const std::size_t channels = recording.channels.size();
  std::vector<float> chunk(kChunkFrames * channels);
  // The header's length is not trusted: a recorder that was cut off leaves it wrong.
  while (const sf_count_t frames = sound.readf(chunk.data(), kChunkFrames)) {
    for (std::size_t i = 0; i < frames * channels; ++i) {
      if (!std::isfinite(chunk[i]))
        fail(fmt::format("frame {} is not a finite number", recording.channels.back().size()));
      recording.channels[i % channels].push_back(chunk[i]);
    }
    if (static_cast<double>(recording.frames() * channels) > kMostSamples)
      fail(fmt::format("is over the limit of {:.0f} samples", kMostSamples));
  }
  if (recording.frames() == 0) fail("holds no sound");
  return recording;
}

}  // namespace chladni
