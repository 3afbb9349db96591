#include "readers/sound/sound_file.hpp"

#include <fstream>
#include <set>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/sound/decoding.hpp"

namespace chladni {
namespace {

bool has_phone_ending(const std::filesystem::path& file) {
  const std::set<std::string> endings{".3g2", ".3ga", ".3gp", ".3gpp", ".aac",  ".amr",
                                      ".awb", ".m4a", ".m4b", ".m4r",  ".m4v",  ".mka",
                                      ".mkv", ".mov", ".mp4", ".weba", ".webm", ".wma"};
  return endings.contains(extension_of(file));
}

// MPEG-4 and its kin, Matroska, AMR, Windows Media, and bare AAC, whose frames are MPEG's with a layer of 0.
bool starts_as_phone_recording(std::string_view start) {
  return (start.size() >= 8 && start.substr(4, 4) == "ftyp") || start.starts_with("\x1a\x45\xdf\xa3") ||
         start.starts_with("#!AMR") || start.starts_with("\x30\x26\xb2\x75") ||
         (start.size() >= 2 && start[0] == '\xff' && (static_cast<unsigned char>(start[1]) & 0xf6U) == 0xf0U);
}

// A pipe can be read only once, and so is not looked into.
bool can_be_read_twice(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(file, ignored);
}

Recording with_sound(Recording recording, const std::filesystem::path& file) {
  if (recording.frames() == 0) reject("{}: holds no sound", file.string());
  return recording;
}

}  // namespace

bool is_sound_file(const std::filesystem::path& file) {
  const std::set<std::string> endings{".aif", ".aifc", ".aiff", ".au",   ".bwf", ".caf", ".flac", ".mp3",
                                      ".oga", ".ogg",  ".opus", ".rf64", ".w64", ".wav", ".wave"};
  return endings.contains(extension_of(file)) || has_phone_ending(file);
}

Recording read_plain_sound_file(const std::filesystem::path& file) {
  if (std::optional<Recording> mended = can_be_read_twice(file) ? read_stale_wav(file) : std::nullopt)
    return with_sound(std::move(*mended), file);
  SndfileHandle sound(file.c_str());
  if (sound.error() != 0) reject("{}: cannot be read as sound: {}", file.string(), sound.strError());
  return with_sound(read_frames(sound, file), file);
}

// Recording apps often give a file the ending of another format, so its first bytes decide.
Recording read_sound_file(const std::filesystem::path& file) {
  if (!can_be_read_twice(file)) return read_plain_sound_file(file);
  std::ifstream in(file, std::ios::binary);
  const std::string start = bytes_at(in, 0, 8);
  // These hold codecs that libsndfile knows, and others.
  const bool may_be_either = (has_phone_ending(file) && !start.empty() && !start.starts_with("RIFF")) ||
                             start.starts_with("OggS") || start.starts_with("caff");
  if (starts_as_phone_recording(start) || (may_be_either && SndfileHandle(file.c_str()).error() != 0))
    return with_sound(read_through_ffmpeg(file), file);
  return read_plain_sound_file(file);
}

}  // namespace chladni
