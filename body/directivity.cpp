#include "body/directivity.hpp"

#include "model/geometry.hpp"

namespace chladni {
namespace {

std::vector<double> even_degrees(std::size_t count, double step_deg) {
  std::vector<double> degrees(count);
  for (std::size_t i = 0; i < count; ++i) degrees[i] = step_deg * static_cast<double>(i);
  return degrees;
}

}  // namespace

void Directivity::transfer(Archive& archive, std::size_t modes) {
  std::size_t polars = polar_deg.size();
  std::size_t azimuths = azimuth_deg.size();
  archive.extent("/radiation/directivity", 1, polars);
  archive.extent("/radiation/directivity", 2, azimuths);
  archive.require(polars > 1 && azimuths > 1, "its directivity has no angles");
  archive.optional_array("/radiation/polar_angle", {polars}, "degree", "From +z", &polar_deg);
  archive.optional_array("/radiation/azimuth", {azimuths}, "degree", "From +x towards +y", &azimuth_deg);
  archive.array(
      "/radiation/directivity", {modes, polars, azimuths}, "kg^1/2 m^-1",
      "[mode, polar angle, azimuth]: far pressure = directivity * modal acceleration * exp(-j k r) / r",
      &values);
  if (!archive.reads()) return;
  // A user may have deleted the angles. The solver's steps are 5 degrees, so more than 19 pass the horizon.
  if (polar_deg.empty())
    polar_deg = even_degrees(polars, (polars > 19 ? 180 : 90) / static_cast<double>(polars - 1));
  if (azimuth_deg.empty()) azimuth_deg = even_degrees(azimuths, 360 / static_cast<double>(azimuths));
}

std::vector<Beam> Directivity::beams() const {
  const std::size_t polars = polar_deg.size();
  const std::size_t azimuths = azimuth_deg.size();
  std::vector<Beam> all;
  for (std::size_t first = 0; first < values.size(); first += polars * azimuths) {
    const double widest_rad = polar_deg.back() > 135 ? pi : pi / 2;
    std::vector<float> sizes;
    for (std::size_t i = 0; i < polars * azimuths; ++i) sizes.push_back(std::abs(values[first + i]));
    const auto pressure = [&](double polar, double azimuth) {
      return interpolate_around(
          polar / widest_rad * static_cast<double>(polars - 1), polars, [&](std::size_t row) {
            return interpolate_around(azimuth / (2 * pi) * static_cast<double>(azimuths), azimuths,
                                      [&](std::size_t column) { return sizes[row * azimuths + column]; });
          });
    };
    all.push_back(trace_beam(pressure, widest_rad, static_cast<int>(azimuths)));
  }
  return all;
}

}  // namespace chladni
