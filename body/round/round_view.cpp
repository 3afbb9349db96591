// The shapes on a meridian, for the report's viewer.
#include <numeric>

#include "body/packed.hpp"
#include "body/round/round_shapes.hpp"

namespace chladni {
namespace {

// A solid's cents for each band of 10 mm along its meridian, piece by piece.
std::vector<double> removal_by_piece(const RemovalMap& map, const Meridian& meridian, std::size_t mode) {
  const std::size_t each = map.patches.size() / meridian.pieces.size();
  std::vector<double> values;
  for (const Meridian::Piece& piece : meridian.pieces) {
    const float* cents = map.cents.data() + mode * map.patches.size() + values.size() * each;
    values.push_back(std::accumulate(cents, cents + each, 0.0) * 0.01 /
                     std::hypot(piece.to_r - piece.from_r, piece.to_z - piece.from_z));
  }
  return values;
}

std::string body_data(const RemovalMap& map, const Revolution& body, std::size_t stride) {
  std::vector<double> ends;
  for (const Meridian::Piece& piece : body.meridian.pieces)
    ends.insert(ends.end(), {piece.from_r, piece.from_z, piece.to_r, piece.to_z});
  Packed shapes;
  Packed removal;
  for (std::size_t own = 0; own < body.mode.size(); ++own) {
    std::vector<double> values;
    for (std::size_t i = 0; i < body.meridian.samples(); ++i) {
      if (i % Meridian::kSamples % stride == 0) values.push_back(body.shape_of(own)[i]);
    }
    shapes.add(values);
    if (!map.cents.empty()) removal.add(removal_by_piece(map, body.meridian, body.mode[own]), 0.98);
  }
  return fmt::format(
      R"({{"ends":[{:.6g}],"heads":{},"mode":[{}],"harmonic":[{}],"phase":[{:.3f}],"shapes":{},"removal":{}}})",
      fmt::join(ends, ","), body.heads.size(), fmt::join(body.mode, ","), fmt::join(body.harmonic, ","),
      fmt::join(body.phase_rad, ","), shapes.json(), map.cents.empty() ? "null" : removal.json());
}

}  // namespace

std::string RoundShapes::viewer_data(const ModalDatabase& playback, std::size_t bytes) const {
  std::size_t values = 0;
  for (const Revolution& body : playback.bodies) values += body.shape.size();
  std::vector<std::string> bodies;
  for (const Revolution& body : playback.bodies)
    bodies.push_back(body_data(removal, body, values > 2 * bytes ? 4 : values > bytes ? 2 : 1));
  return fmt::format(R"("bodies":[{}])", fmt::join(bodies, ","));
}

}  // namespace chladni
