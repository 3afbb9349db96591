#include "exporter/wav_writer.hpp"

#include <sndfile.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <system_error>
#include <vector>

namespace chladni {

WavWriter::WavWriter(const std::filesystem::path& file, int channels, int rate_hz, Scale scale)
    : name_(file),
      output_(file),
      channels_(channels),
      rate_hz_(rate_hz),
      scale_(scale),
      spool_(std::tmpfile(), std::fclose) {
  if (!spool_) fail();
}

void WavWriter::fail() const {
  throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(),
                          name_.string() + ": writing failed");
}

void WavWriter::append(std::span<const float> samples) {
  for (const float sample : samples) peak_pa_ = std::max(peak_pa_, std::abs(sample));
  if (std::fwrite(samples.data(), sizeof(float), samples.size(), spool_.get()) != samples.size()) fail();
}

void WavWriter::finish() {
  const bool normalised = scale_ == Scale::kNormalised;
  const double gain = normalised && peak_pa_ > 0 ? std::pow(10, -1.0 / 20) / peak_pa_ : 1;
  SF_INFO format{0, rate_hz_, channels_, SF_FORMAT_WAV | (normalised ? SF_FORMAT_PCM_24 : SF_FORMAT_FLOAT),
                 0, 0};
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> wav(sf_open(output_.draft().c_str(), SFM_WRITE, &format),
                                                  sf_close);
  if (!wav || std::fseek(spool_.get(), 0, SEEK_SET) != 0) fail();
  // The peak chunk holds the time of writing, which would make equal renders differ.
  sf_command(wav.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  std::vector<float> chunk(std::size_t{4096} * channels_);
  while (const std::size_t count = std::fread(chunk.data(), sizeof(float), chunk.size(), spool_.get())) {
    for (float& sample : chunk) sample = static_cast<float>(gain * sample);
    if (sf_write_float(wav.get(), chunk.data(), static_cast<sf_count_t>(count)) !=
        static_cast<sf_count_t>(count))
      fail();
  }
  if (std::ferror(spool_.get()) != 0 || sf_close(wav.release()) != 0) fail();
  output_.commit();
}

}  // namespace chladni
