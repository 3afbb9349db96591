// Pairing where one side was measured: by its shapes at a few places, or else by names and frequencies.
#include <algorithm>
#include <numeric>

#include "body/nodal/nodal_shapes.hpp"
#include "design/comparison.hpp"
#include "design/matching.hpp"
#include "model/measurement.hpp"

namespace chladni {
namespace {

using PlacedShapes = std::vector<std::vector<double>>;  // [mode][place]
using Samples = std::array<PlacedShapes, 2>;            // Of the tested side, and of the other.

constexpr std::size_t kFewestPlaces = 3;
// How far a tested node may lie from the other body, over that one's size.
constexpr double kSlack = 0.03;

double dot_of(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Nodes in a plane are taken where they are if that is on the flat body, and are otherwise stretched over it.
// Returns the direction of the test's own frame that the body's z stands for.
Vec3 lay_flat(const NodalShapes& tested, const Box& box, std::vector<Vec3>& positions_m) {
  const std::size_t up = main_axis(tested.displacement);
  Polyline places;
  for (const Vec3& at : positions_m) places.push_back({at.at(up == 0 ? 1 : 0), at.at(up == 2 ? 1 : 2)});
  const Box own = bounding_box(places);
  const double slack = kSlack * box.diagonal();
  const bool inside = own.low.x > box.low.x - slack && own.low.y > box.low.y - slack &&
                      own.high.x < box.high.x + slack && own.high.y < box.high.y + slack;
  const auto stretch = [&](double Vec2::*axis, Vec2 at) {
    const double extent = own.high.*axis - own.low.*axis;
    return inside ? at.*axis
                  : std::lerp(box.low.*axis, box.high.*axis,
                              extent > 0 ? (at.*axis - own.low.*axis) / extent : 0.5);
  };
  for (std::size_t node = 0; node < places.size(); ++node)
    positions_m[node] = {stretch(&Vec2::x, places[node]), stretch(&Vec2::y, places[node]), 0};
  Vec3 normal{};
  normal.at(up) = 1;
  return normal;
}

void sample_at_nodes(const NodalShapes& tested, const ModalBody& other, Samples& samples) {
  const auto [low, high] = other.shapes->bounds(other.playback);
  const Box box{{low[0], low[1]}, {high[0], high[1]}};
  const bool is_flat = low[2] == 0 && high[2] == 0;
  std::vector<Vec3> positions_m = tested.positions_m;
  const Vec3 up = is_flat ? lay_flat(tested, box, positions_m) : Vec3{};
  for (std::size_t node = 0; node < positions_m.size(); node += 1 + positions_m.size() / 4000) {
    const auto [port, shape] = other.shapes->motion_near(positions_m[node], other.playback);
    if (distance(port.position_m, positions_m[node]) > kSlack * distance(low, high)) continue;
    for (std::size_t mode = 0; mode < samples[0].size(); ++mode)
      samples[0][mode].push_back(tested.along(is_flat ? up : port.direction, mode, node));
    for (std::size_t mode = 0; mode < shape.size(); ++mode) samples[1][mode].push_back(shape[mode]);
  }
}

Samples sample_both(const ModalBody& measured, const ModalBody& other) {
  Samples samples{PlacedShapes(measured.modes()), PlacedShapes(other.modes())};
  const NodalShapes* tested = dynamic_cast<const NodalShapes*>(measured.shapes.get());
  if (tested != nullptr && !tested->positions_m.empty() && other.has_surface()) {
    sample_at_nodes(*tested, other, samples);
    return samples;
  }
  for (std::size_t port = 0; port < measured.playback.ports.size(); ++port) {
    const std::optional<std::size_t> same = other.playback.find_port(measured.playback.ports[port].name);
    if (!same || measured.playback.ports[port].key != kNoKey) continue;
    // The point that a ringing is played from has no measured shape.
    if ((measured.playback.replay && port == 0) || (other.playback.replay && same == 0U)) continue;
    for (const auto& [side, database, own] :
         {std::tuple(0, &measured.playback, port), std::tuple(1, &other.playback, *same)}) {
      for (std::size_t mode = 0; mode < database->elastic.size(); ++mode)
        samples.at(side)[mode].push_back(database->elastic.port_shape[mode * database->ports.size() + own]);
    }
  }
  return samples;
}

// The members of a doublet may lie turned in any way, so a shape is held against the plane that two of them
// span.
double mac_of(const std::vector<double>& shape, const PlacedShapes& others,
              const std::vector<double>& frequencies, std::size_t mode) {
  const std::vector<double>& first = others[mode];
  const double size = dot_of(first, first);
  if (!(size > 0 && dot_of(shape, shape) > 0)) return 0;
  double held = std::pow(dot_of(shape, first), 2) / size;
  for (const std::size_t partner : {mode - 1, mode + 1}) {
    if (partner >= others.size() || std::abs(frequencies[partner] / frequencies[mode] - 1) > 1e-4) continue;
    const double share = dot_of(others[partner], first) / size;
    const double rest = dot_of(others[partner], others[partner]) - share * share * size;
    if (rest > 1e-6 * size)
      held += std::pow(dot_of(shape, others[partner]) - share * dot_of(shape, first), 2) / rest;
  }
  return std::min(1.0, held / dot_of(shape, shape));
}

// At few places many shapes look alike, and the nearer frequency has to decide.
std::vector<ModePair> pair_samples(const Samples& samples, const ModeSet& measured, const ModeSet& other) {
  const double usual_shift = std::min(1.0, 0.015 * static_cast<double>(samples[0].front().size()));
  const auto merit = [&](const ModePair& pair) {
    return pair.mac /
           (1 +
            std::pow(std::log(measured.frequency_hz[pair.a] / other.frequency_hz[pair.b]) / usual_shift, 2));
  };
  std::vector<ModePair> candidates;
  for (std::size_t i = 0; i < measured.size(); ++i) {
    for (std::size_t j = 0; j < other.size() && measured.label[i] != kResidualLabel; ++j) {
      if (merit({i, j, 1}) < 0.15) continue;
      const ModePair pair{i, j, mac_of(samples[0][i], samples[1], other.frequency_hz, j)};
      if (pair.mac > 0.4 && merit(pair) > 0.15) candidates.push_back(pair);
    }
  }
  std::ranges::stable_sort(candidates, std::greater<>(), merit);
  return take_in_order(candidates);
}

}  // namespace

std::vector<ModePair> pair_by_frequency(const ModeSet& measured, const ModeSet& other) {
  constexpr double kUsualMiss = 0.012;
  constexpr int kSteps = 40;
  std::vector<ModePair> named;
  std::array<std::vector<std::size_t>, 2> rest;
  const auto is_name = [&](const std::string& label) {
    return !label.empty() &&
           std::ranges::all_of(std::array{&measured, &other}, [&label](const ModeSet* modes) {
             const std::ptrdiff_t count = std::ranges::count(modes->label, label);
             return count >= 1 && count <= 3;
           });
  };
  for (std::size_t i = 0; i < measured.size(); ++i) {
    if (!is_name(measured.label[i]) && measured.label[i] != kResidualLabel) rest[0].push_back(i);
    for (std::size_t j = 0; j < other.size(); ++j) {
      if (other.label[j] == measured.label[i] && is_name(other.label[j])) named.push_back({i, j, NAN});
    }
  }
  std::vector<double> shifts;
  for (const ModePair& pair : named)
    shifts.push_back(std::log(measured.frequency_hz[pair.a] / other.frequency_hz[pair.b]));
  std::ranges::sort(shifts);
  for (std::size_t j = 0; j < other.size(); ++j) {
    if (!is_name(other.label[j])) rest[1].push_back(j);
  }
  Targets peaks;
  for (const std::size_t i : rest[0]) peaks.all.push_back({"", measured.frequency_hz[i], {}, ""});
  std::vector<ModePair> best;
  double least = HUGE_VAL;
  // The model may be too high or too low throughout.
  for (int step = shifts.empty() ? -kSteps : 0; step <= (shifts.empty() ? kSteps : 0); ++step) {
    const double shift = shifts.empty() ? 0.004 * step : shifts[shifts.size() / 2];
    std::vector<double> logs;
    for (const std::size_t j : rest[1]) logs.push_back(std::log(other.frequency_hz[j]) + shift);
    const Matching matching = match(peaks, logs, std::vector<std::string>(logs.size()), kUsualMiss, 0.06);
    double cost = matching.penalty + 2 * peak_cost(shift, 0.05);
    std::vector<ModePair> pairs = named;
    for (std::size_t i = 0; i < peaks.all.size(); ++i) {
      if (!matching.modes[i]) continue;
      cost += peak_cost(std::log(peaks.all[i].value) - logs[*matching.modes[i]], kUsualMiss);
      pairs.push_back({rest[0][i], rest[1][*matching.modes[i]], NAN});
    }
    if (cost < least) std::tie(least, best) = std::pair(cost, pairs);
  }
  return take_in_order(best);
}

std::vector<ModePair> pair_measured(const ModalBody& measured, const ModalBody& other) {
  const Samples samples = sample_both(measured, other);
  return samples[0].front().size() >= kFewestPlaces
             ? pair_samples(samples, measured.playback.elastic, other.playback.elastic)
             : pair_by_frequency(measured.playback.elastic, other.playback.elastic);
}

}  // namespace chladni
