#include "report/viewer_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "body/mode_figures.hpp"
#include "exporter/text_output.hpp"

namespace chladni {
namespace {

// Functions as bytes. Each is scaled to its own size and stored by its root, which keeps the small values by
// which nodal lines are found.
class Packed {
 public:
  // Values beyond a quantile of the sizes are clipped.
  void add(const std::vector<double>& values, double quantile = 1) {
    std::vector<double> sizes{1e-30};
    for (const double value : values) sizes.push_back(std::abs(value));
    const std::size_t rank = static_cast<std::size_t>(quantile * static_cast<double>(sizes.size() - 1));
    std::nth_element(sizes.begin(), sizes.begin() + static_cast<long>(rank), sizes.end());
    const double scale = scales_.emplace_back(std::max(sizes[rank], 1e-30));
    for (const double value : values)
      bytes_.push_back(static_cast<std::int8_t>(
          std::lround(std::copysign(127 * std::sqrt(std::min(1.0, std::abs(value) / scale)), value))));
  }

  [[nodiscard]] std::string json() const {
    return fmt::format(R"({{"bytes":"{}","scales":[{:.3g}]}})", base64_of(bytes_), fmt::join(scales_, ","));
  }

 private:
  std::vector<std::int8_t> bytes_;
  std::vector<double> scales_;
};

// A weighted mean of the patches' cents for each unit of area, around a point.
WeightedSum smoothing_at(const Patches& patches, Vec2 point, double step_m, double unit_m2) {
  std::vector<double> exponents;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Vec2 offset = patches.centres[i] - point;
    exponents.push_back(dot(offset, offset) / (0.3 * step_m * step_m + 0.7 * patches.areas_m2[i]));
  }
  const double least = std::ranges::min(exponents);
  WeightedSum sum;
  double area_m2 = 0;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    if (exponents[i] > least + 6) continue;
    sum.places.push_back(i);
    area_m2 += sum.weights.emplace_back(std::exp(least - exponents[i])) * patches.areas_m2[i];
  }
  for (double& weight : sum.weights) weight *= unit_m2 / area_m2;
  return sum;
}

// A square grid over a plate and a little beyond it, with the modes' shapes or their maps of removal.
std::string plate_grid(const Contents& contents, double samples, bool of_removal) {
  const Surface& surface = contents.surface;
  double area_m2 = 0;
  for (std::size_t cell = 0; cell < surface.cells(); ++cell) {
    const std::array<Vec2, 4> x = surface.corners(cell);
    area_m2 += std::abs(cross(x[3] - x[0], x[2] - x[1])) / 2;
  }
  const Box box = bounding_box(surface.nodes);
  const double step_m = std::max(std::sqrt(1.2 * area_m2 / samples), box.diagonal() / 300);
  const Vec2 origin = box.low - Vec2{step_m, step_m};
  const int columns = 4 + static_cast<int>((box.high.x - box.low.x) / step_m);
  const int rows = 4 + static_cast<int>((box.high.y - box.low.y) / step_m);
  std::vector<std::uint8_t> used;
  std::vector<WeightedSum> sums;
  for (int i = 0; i < rows * columns; ++i) {
    const int row = i / columns;
    const Vec2 point = origin + step_m * Vec2{1.0 * (i % columns), 1.0 * row};
    double distance_m = 0;
    const WeightedSum on_plate = interpolation_at(surface, point, distance_m);
    used.push_back(distance_m <= 1.5 * step_m ? 1 : 0);
    // For each square of 10 by 10 mm.
    if (used.back() != 0)
      sums.push_back(of_removal ? smoothing_at(contents.patches, point, step_m, 1e-4) : on_plate);
  }
  const std::vector<float>& source = of_removal ? contents.removal_cents : contents.shapes;
  Packed packed;
  for (std::size_t mode = 0; mode < contents.modes(); ++mode) {
    std::vector<double> values;
    for (const WeightedSum& sum : sums)
      values.push_back(sum.of(&source[mode * (source.size() / contents.modes())]));
    packed.add(values, of_removal ? 0.98 : 1);
  }
  return fmt::format(R"({{"x":{},"y":{},"step":{},"columns":{},"rows":{},"used":"{}","values":{}}})",
                     origin.x, origin.y, step_m, columns, rows, base64_of(used), packed.json());
}

std::string plate_data(const Contents& contents, std::size_t bytes) {
  const double samples =
      std::min(8000.0, 0.8 * static_cast<double>(bytes) / static_cast<double>(contents.modes()));
  std::vector<float> corners;
  for (std::size_t cell = 0; cell < contents.surface.cells(); ++cell) {
    for (const Vec2 corner : contents.surface.corners(cell))
      corners.insert(corners.end(), {static_cast<float>(corner.x), static_cast<float>(corner.y)});
  }
  return fmt::format(R"("plate":{{"cells":"{}","layers":[{}],"shapes":{},"removal":{}}})", base64_of(corners),
                     fmt::join(contents.cell_layers, ","), plate_grid(contents, samples, false),
                     contents.removal_cents.empty() ? "null" : plate_grid(contents, samples / 4, true));
}

// A solid's cents for each band of 10 mm along its meridian, piece by piece.
std::vector<double> removal_by_piece(const Contents& contents, const Meridian& meridian, std::size_t mode) {
  const std::size_t each = contents.patches.size() / meridian.pieces.size();
  std::vector<double> values;
  for (const Meridian::Piece& piece : meridian.pieces) {
    const float* cents =
        contents.removal_cents.data() + mode * contents.patches.size() + values.size() * each;
    values.push_back(std::accumulate(cents, cents + each, 0.0) * 0.01 /
                     std::hypot(piece.to_r - piece.from_r, piece.to_z - piece.from_z));
  }
  return values;
}

std::string body_data(const Contents& contents, const Revolution& body, std::size_t stride) {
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
    if (!contents.removal_cents.empty())
      removal.add(removal_by_piece(contents, body.meridian, body.mode[own]), 0.98);
  }
  return fmt::format(
      R"({{"ends":[{:.6g}],"heads":{},"mode":[{}],"harmonic":[{}],"phase":[{:.3f}],"shapes":{},"removal":{}}})",
      fmt::join(ends, ","), body.heads.size(), fmt::join(body.mode, ","), fmt::join(body.harmonic, ","),
      fmt::join(body.phase_rad, ","), shapes.json(),
      contents.removal_cents.empty() ? "null" : removal.json());
}

}  // namespace

std::string viewer_data(const Contents& contents, std::size_t bytes) {
  Packed cuts;
  for (const Beam& beam : beams(contents)) {
    std::vector<double> values(beam.upright.begin(), beam.upright.end());
    values.insert(values.end(), beam.level.begin(), beam.level.end());
    cuts.add(values);
  }
  std::size_t values = 0;
  for (const Revolution& body : contents.playback.bodies) values += body.shape.size();
  std::vector<std::string> bodies;
  for (const Revolution& body : contents.playback.bodies)
    bodies.push_back(body_data(contents, body, values > 2 * bytes ? 4 : values > bytes ? 2 : 1));
  return fmt::format(R"({{"beams":{},"bodies":[{}]{}{}}})", cuts.json(), fmt::join(bodies, ","),
                     contents.shapes.empty() ? "" : ",",
                     contents.shapes.empty() ? "" : plate_data(contents, bytes));
}

}  // namespace chladni
