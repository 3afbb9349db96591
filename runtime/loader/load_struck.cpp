#include "load_struck.hpp"

#include <algorithm>

#include "schema.hpp"

namespace chladni {
namespace {

Revolution read_body(const Hdf5Reader& reader, const std::string& group) {
  Revolution body;
  body.name = reader.text_attribute(group, "name");
  std::ranges::copy(reader.numbers<double>(group + "/position", {3}), body.position_m.begin());
  for (const Column<Revolution, double>& figure : kBodyFigures)
    body.*figure.field = reader.number_attribute(group, figure.name);
  for (const Column<Snares, double>& figure : kSnareFigures)
    body.snares.*figure.field = reader.number_attribute(group, figure.name);
  const std::vector<double> ends = reader.numbers<double>(group + "/meridian", {kAny, 2, 2});
  for (std::size_t i = 0; i < ends.size(); i += 4)
    body.meridian.pieces.push_back({ends[i], ends[i + 1], ends[i + 2], ends[i + 3]});
  body.mode = reader.numbers<int>(group + "/mode", {kAny});
  const std::size_t count = body.mode.size();
  body.harmonic = reader.numbers<int>(group + "/harmonic", {count});
  body.circles = reader.numbers<int>(group + "/circles", {count});
  body.phase_rad = reader.numbers<double>(group + "/phase", {count});
  body.shape = reader.numbers<float>(group + "/normal_shape",
                                     {count, body.meridian.pieces.size(), Meridian::kSamples});
  body.polar_angles = reader.shape(group + "/far_field", {count, kAny, 2})[1];
  body.directivity = reader.numbers<float>(group + "/far_field", {count, kAny, 2});
  reader.read_columns(group + "/heads", kHeadColumns, body.heads);
  body.slope = reader.numbers<float>(group + "/slope", {count, body.heads.size()});
  return body;
}

}  // namespace

void load_struck(const Hdf5Reader& reader, ModalDatabase& database) {
  for (std::string group; reader.has("/playback/bodies") &&
                          reader.has(group = "/playback/bodies/" + std::to_string(database.bodies.size()));)
    database.bodies.push_back(read_body(reader, group));
  const std::string group = "/playback/percussion";
  if (!reader.has(group)) return;
  Percussion& percussion = database.percussion.emplace();
  percussion.kind = reader.text_attribute(group, "kind");
  percussion.force_rate_hz = reader.number_attribute(group, "force_rate_hz");
  percussion.force_n = reader.numbers<float>(group + "/force", {kAny});
  reader.read_columns(group + "/voices", kVoiceCounts, percussion.voices);
  reader.read_columns(group + "/voices", kVoiceQuantities, percussion.voices);
  reader.read_columns(group + "/strokes", kStrokeCounts, percussion.strokes);
  reader.read_columns(group + "/strokes", kStrokeQuantities, percussion.strokes);
}

}  // namespace chladni
