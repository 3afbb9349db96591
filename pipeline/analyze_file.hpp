#pragma once

#include <string>
#include <vector>

#include "analysis/bodies.hpp"
#include "body/modal_body.hpp"

namespace chladni {

/// A file of sound or of measurements, made into modes.
struct Analysed {
  ModalBody body;
  std::optional<Tone> tone;  ///< Of a recording.
  ResponseFindings findings;
  std::vector<std::string> files;  ///< That a model names.
};

/// A sound file, a Universal File, a table or a model of the kind "measured". Throws InputError.
Analysed analyze_file(const std::string& file, const ToneRequest& request = {},
                      const ChannelSettings& channels = {});

}  // namespace chladni
