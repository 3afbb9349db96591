#pragma once

#include <filesystem>
#include <vector>

namespace chladni {

struct Recording {
  double rate_hz = 0;
  std::vector<std::vector<float>> channels;  ///< Of equal length, with full scale at 1.

  [[nodiscard]] std::size_t frames() const { return channels.front().size(); }
};

/// Whether a file's name ends as a sound file's does.
bool is_sound_file(const std::filesystem::path& file);

/// Any file that libsndfile reads. Throws InputError for one that is empty, not finite or too long.
Recording read_sound_file(const std::filesystem::path& file);

}  // namespace chladni
