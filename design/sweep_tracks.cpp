#include <algorithm>

#include "chladni/error.hpp"
#include "design/comparison.hpp"
#include "design/sweep.hpp"
#include "exporter/database/database_file.hpp"

namespace chladni {
namespace {

using Tracks = std::vector<std::optional<std::size_t>>;  // The mode that each has come to.

Tracks follow(Tracks tracks, const ModalBody& before, const ModalBody& after) {
  std::vector<std::optional<std::size_t>> partners(before.modes());
  try {
    for (const ModePair& pair : pair_modes(before, after)) partners[pair.a] = pair.b;
  } catch (const InputError&) {
    // The variation has changed the kind of body, and every track ends.
  }
  for (std::optional<std::size_t>& mode : tracks) mode = mode ? partners[*mode] : std::nullopt;
  return tracks;
}

}  // namespace

std::vector<CaseResult> track_modes(const std::vector<Variation>& variations, std::vector<CaseResult> results,
                                    const std::filesystem::path& folder) {
  const std::size_t families = results.size() / variations.front().values.size();
  for (std::size_t family = 0; family < families; ++family) {
    std::optional<ModalBody> before;
    Tracks tracks;
    for (std::size_t i = family; i < results.size(); i += families) {
      if (!results[i].failure.empty()) continue;
      ModalBody body = read_database(case_stem(folder, i).string() + ".h5");
      if (before) tracks = follow(std::move(tracks), *before, body);
      while (!before && tracks.size() < body.modes()) tracks.emplace_back(tracks.size());
      results[i].frequency_hz.clear();
      for (const std::optional<std::size_t> mode : tracks)
        results[i].frequency_hz.push_back(mode ? body.playback.elastic.frequency_hz[*mode] : NAN);
      before = std::move(body);
    }
  }
  return results;
}

}  // namespace chladni
