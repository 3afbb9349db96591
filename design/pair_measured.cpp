// Pairing where one side was measured: by its shapes at a few places, or else by names and frequencies.
#include <algorithm>
#include <numeric>

#include "body/mode_figures.hpp"
#include "design/matching.hpp"
#include "design/pairing.hpp"

namespace chladni {
namespace {

using PlacedShapes = std::vector<std::vector<double>>;  // [mode][place]
using Samples = std::array<PlacedShapes, 2>;            // Of the tested side, and of the other.

constexpr std::size_t kFewestPlaces = 3;

double dot_of(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void add_tested(const TestedModes& tested, std::size_t node, const std::array<double, 3>& normal,
                PlacedShapes& shapes) {
  for (std::size_t mode = 0; mode < shapes.size(); ++mode)
    shapes[mode].push_back(std::inner_product(
        normal.begin(), normal.end(), &tested.displacement[3 * (mode * tested.nodes.size() + node)], 0.0));
}

// The nodes are taken where they are if that is on the plate, and are otherwise stretched over it.
void sample_plate(const TestedModes& tested, const Contents& plate, Samples& samples) {
  std::array<double, 3> squares{};
  for (std::size_t i = 0; i < tested.displacement.size(); ++i)
    squares.at(i % 3) += std::pow(tested.displacement[i], 2);
  const std::size_t up = 2 - (std::max_element(squares.rbegin(), squares.rend()) - squares.rbegin());
  Polyline places;
  for (std::size_t node = 0; node < tested.nodes.size(); ++node)
    places.push_back(
        {tested.positions_m[3 * node + (up == 0 ? 1 : 0)], tested.positions_m[3 * node + (up == 2 ? 1 : 2)]});
  const Box own = bounding_box(places);
  const Box box = bounding_box(plate.surface.nodes);
  const double slack = 0.03 * box.diagonal();
  const bool inside = own.low.x > box.low.x - slack && own.low.y > box.low.y - slack &&
                      own.high.x < box.high.x + slack && own.high.y < box.high.y + slack;
  const auto stretch = [&](double Vec2::*axis, Vec2 at) {
    const double extent = own.high.*axis - own.low.*axis;
    return inside ? at.*axis
                  : std::lerp(box.low.*axis, box.high.*axis,
                              extent > 0 ? (at.*axis - own.low.*axis) / extent : 0.5);
  };
  for (std::size_t node = 0; node < places.size(); node += 1 + places.size() / 4000) {
    double distance_m = 0;
    const WeightedSum sum = interpolation_at(
        plate.surface, {stretch(&Vec2::x, places[node]), stretch(&Vec2::y, places[node])}, distance_m);
    if (distance_m > slack) continue;
    std::array<double, 3> normal{};
    normal.at(up) = 1;
    add_tested(tested, node, normal, samples[0]);
    for (std::size_t mode = 0; mode < plate.modes(); ++mode)
      samples[1][mode].push_back(sum.of(&plate.shapes[mode * plate.surface.nodes.size()]));
  }
}

void sample_revolution(const TestedModes& tested, const Revolution& body, Samples& samples) {
  for (std::size_t node = 0; node < tested.nodes.size(); node += 1 + tested.nodes.size() / 4000) {
    const Vec2 across{tested.positions_m[3 * node] - body.position_m[0],
                      tested.positions_m[3 * node + 1] - body.position_m[1]};
    const Meridian::Place place =
        body.meridian.locate(norm(across), tested.positions_m[3 * node + 2] - body.position_m[2]);
    if (place.distance_m > 0.1 * body.meridian.radius_m()) continue;
    const Meridian::Piece& piece = body.meridian.pieces[place.piece];
    const Vec2 normal = unit({piece.to_z - piece.from_z, piece.from_r - piece.to_r});
    const double angle = std::atan2(across.y, across.x);
    add_tested(tested, node, {normal.x * std::cos(angle), normal.x * std::sin(angle), normal.y}, samples[0]);
    for (std::vector<double>& shape : samples[1]) shape.push_back(0);
    for (std::size_t own = 0; own < body.mode.size(); ++own)
      samples[1][body.mode[own]].back() = Meridian::value(body.shape_of(own), place) *
                                          std::cos(body.harmonic[own] * angle - body.phase_rad[own]);
  }
}

Samples sample_both(const Contents& measured, const Contents& other) {
  Samples samples{PlacedShapes(measured.modes()), PlacedShapes(other.modes())};
  if (!measured.tested.positions_m.empty() && other.has_shapes()) {
    if (other.playback.bodies.empty()) sample_plate(measured.tested, other, samples);
    for (const Revolution& body : other.playback.bodies) sample_revolution(measured.tested, body, samples);
    return samples;
  }
  for (std::size_t port = 0; port < measured.playback.ports.size(); ++port) {
    const std::optional<std::size_t> same = other.playback.find_port(measured.playback.ports[port].name);
    if (!same || measured.playback.ports[port].key != kNoKey) continue;
    for (const auto& [side, database, own] :
         {std::tuple(0, &measured.playback, port), std::tuple(1, &other.playback, *same)}) {
      for (std::size_t mode = 0; mode < database->elastic.size(); ++mode)
        samples.at(side)[mode].push_back(database->elastic.port_shape[mode * database->ports.size() + own]);
    }
  }
  return samples;
}

// Twins may lie turned in any way, so a shape is held against the plane that two of them span.
double mac_of(const std::vector<double>& shape, const PlacedShapes& others,
              const std::vector<double>& frequencies, std::size_t mode) {
  const std::vector<double>& first = others[mode];
  const double size = dot_of(first, first);
  if (!(size > 0 && dot_of(shape, shape) > 0)) return 0;
  double held = std::pow(dot_of(shape, first), 2) / size;
  for (const std::size_t twin : {mode - 1, mode + 1}) {
    if (twin >= others.size() || std::abs(frequencies[twin] / frequencies[mode] - 1) > 1e-4) continue;
    const double share = dot_of(others[twin], first) / size;
    const double rest = dot_of(others[twin], others[twin]) - share * share * size;
    if (rest > 1e-6 * size)
      held += std::pow(dot_of(shape, others[twin]) - share * dot_of(shape, first), 2) / rest;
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

std::vector<ModePair> pair_measured(const Contents& measured, const Contents& other) {
  const Samples samples = sample_both(measured, other);
  return samples[0].front().size() >= kFewestPlaces
             ? pair_samples(samples, measured.playback.elastic, other.playback.elastic)
             : pair_by_frequency(measured.playback.elastic, other.playback.elastic);
}

}  // namespace chladni
