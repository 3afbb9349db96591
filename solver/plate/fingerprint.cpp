#include "solver/plate/solve_modes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace chladni {
namespace {

// FNV-1a, over the bytes of each number.
class Digest {
 public:
  void add(std::initializer_list<double> values) {
    for (const double value : values) {
      for (const std::uint8_t byte : std::bit_cast<std::array<std::uint8_t, sizeof value>>(value)) {
        state_ = (state_ ^ byte) * 0x100000001B3U;
      }
    }
  }

  void add_count(std::size_t count) { add({static_cast<double>(count)}); }

  void add(const Polyline& points) {
    add_count(points.size());
    for (const Vec2 point : points) add({point.x, point.y});
  }

  void add(const std::vector<ThicknessReading>& readings) {
    add_count(readings.size());
    for (const ThicknessReading& reading : readings) add({reading.at.x, reading.at.y, reading.thickness_m});
  }

  void add_list(const std::vector<double>& values) {
    add_count(values.size());
    for (const double value : values) add({value});
  }

  [[nodiscard]] std::uint64_t value() const { return state_; }

 private:
  std::uint64_t state_ = 0xCBF29CE484222325U;
};

}  // namespace

std::string fingerprint(const Plate& plate, const ModeRequest& request) {
  Digest digest;
  digest.add({static_cast<double>(request.count.value_or(0)), request.up_to_hz.value_or(0),
              request.accuracy_cents.value_or(0), request.strictness, request.with_in_plane ? 1.0 : 0.0,
              plate.grain_rad});
  digest.add_count(plate.loops.size());
  for (const Loop& loop : plate.loops) {
    digest.add(loop.points);
    for (const Edge& edge : loop.edges)
      digest.add({static_cast<double>(edge.kind), edge.translation_n_m2, edge.rotation_n_rad});
  }
  digest.add({plate.thickness.thinnest_m()});
  digest.add(plate.thickness.readings());
  digest.add(plate.arching.readings());
  digest.add_list(plate.arching.dome());
  const std::vector<const Material*> materials = plate.materials();
  for (const Bar& bar : plate.bars) {
    digest.add(bar.path);
    digest.add({static_cast<double>(bar.side), bar.width_m});
    digest.add_count(std::ranges::find(materials, bar.material.name, &Material::name) - materials.begin());
    digest.add_list(bar.heights_m);
  }
  for (const Material* material : materials) {
    digest.add_count(material->plies.size());
    for (const Ply& ply : material->plies) {
      const Solid& s = ply.solid;
      digest.add({ply.share, ply.angle_rad, s.density, s.E_L, s.E_R, s.E_T, s.G_LR, s.G_LT, s.G_RT, s.nu_LR,
                  s.nu_LT, s.nu_RT});
    }
  }
  return fmt::format("{}-{:016x}", CHLADNI_SOLVER_DIGEST, digest.value());
}

}  // namespace chladni
