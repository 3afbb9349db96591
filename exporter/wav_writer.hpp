#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>

#include "exporter/atomic_file.hpp"

namespace chladni {

/// Streams pressures into a WAV file, whole or not at all. Its memory does not grow with the length.
class WavWriter {
 public:
  enum class Scale {
    kPascals,     ///< 32-bit floats, as they are.
    kNormalised,  ///< 24 bits, with the peak at -1 dBFS.
  };

  /// A WAV file cannot hold more samples than this, over all its channels.
  static constexpr double kMostSamples = 1e9;

  WavWriter(const std::filesystem::path& file, int channels, int rate_hz, Scale scale);

  /// Whole frames, with the channels interleaved.
  void append(std::span<const float> samples);
  void finish();

  [[nodiscard]] float peak_pa() const { return peak_pa_; }

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path name_;
  AtomicFile output_;
  int channels_;
  int rate_hz_;
  Scale scale_;
  float peak_pa_ = 0;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> spool_;  // The samples, until their peak is known.
};

}  // namespace chladni
