#include "readers/toml/body_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "readers/toml/read_instrument.hpp"

namespace chladni {
namespace {

SurfacePoint key_port(int key, Vec2 at) { return {fmt::format("key{}", key), at, key}; }

void add_listed_keys(const Entry& range, const Bar& bridge, const Plate& plate,
                     std::vector<SurfacePoint>& ports) {
  const std::vector<Entry>& ends = range.items(2, "[low, high]");
  const int first = read_note(ends[0]);
  const int last = read_note(ends[1]);
  if (first > last) range.fail("must be [low, high]; reverse the path to run the keys the other way");
  for (int key = first; key <= last; ++key) {
    const Vec2 at =
        point_along(bridge.path, first == last ? 0.5 : static_cast<double>(key - first) / (last - first));
    if (std::ranges::count(ports, key, &SurfacePoint::key) > 0)
      range.fail("holds key {}, which another bridge has already", key);
    if (!plate.covers(at, 1e-6)) {
      range.fail("puts key {} at ({:.4g}, {:.4g}), off the plate; shorten the path", key, at.x, at.y);
    }
    ports.push_back(key_port(key, at));
  }
}

std::vector<SurfacePoint> share_keys_out(const std::vector<const Bar*>& bridges, const Plate& plate) {
  const double step = bounding_box(plate.loops.front().points).diagonal() / 2000;
  Polyline places;
  for (const Bar* bridge : bridges) {
    const int count = 1 + static_cast<int>(std::min(path_length(bridge->path) / step, 1e4));
    for (int i = 0; i < count; ++i) {
      const Vec2 at = point_along(bridge->path, (i + 0.5) / count);
      if (plate.covers(at)) places.push_back(at);
    }
  }
  std::vector<SurfacePoint> ports;
  constexpr std::size_t kKeys = kHighestPianoKey - kLowestPianoKey + 1;
  for (std::size_t i = 0; i < kKeys && !places.empty(); ++i) {
    ports.push_back(
        key_port(kLowestPianoKey + static_cast<int>(i), places[(2 * i + 1) * places.size() / (2 * kKeys)]));
  }
  return ports;
}

}  // namespace

std::vector<SurfacePoint> place_keys(const Entry& document, const Plate& plate) {
  std::vector<const Bar*> bridges;
  for (const Bar& bar : plate.bars) {
    if (bar.side == Side::kTop) bridges.push_back(&bar);
  }
  std::vector<SurfacePoint> ports;
  const std::vector<const Entry*> tables = document.tables("bridge");
  for (std::size_t i = 0; i < tables.size(); ++i) {
    if (const Entry* range = tables[i]->find("keys")) add_listed_keys(*range, *bridges[i], plate, ports);
  }
  return ports.empty() ? share_keys_out(bridges, plate) : ports;
}

}  // namespace chladni
