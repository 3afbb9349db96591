#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace chladni {

struct Recording {
  double rate_hz = 0;
  std::vector<std::vector<float>> channels;  ///< Of equal length, with full scale at 1.
  std::vector<std::string> warnings{};       ///< What was wrong with its file, whose name they start with.
  bool is_lossy = false;                     ///< Compressed by a codec that adds noise, as in MP3 or AAC.

  [[nodiscard]] std::size_t frames() const { return channels.front().size(); }
};

/// Whether a file's name ends as a sound file's does, or as a phone's or a camera's recording.
bool is_sound_file(const std::filesystem::path& file);

/// Any file that libsndfile reads, and through the program ffmpeg those of phones and cameras. Throws
/// InputError for one that is empty, not finite or too long.
Recording read_sound_file(const std::filesystem::path& file);

/// The same by libsndfile alone, so that no other program is started.
Recording read_plain_sound_file(const std::filesystem::path& file);

}  // namespace chladni
