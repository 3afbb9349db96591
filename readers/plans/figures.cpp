#include "readers/plans/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "readers/plans/geos.hpp"
#include "readers/plans/network.hpp"
#include "readers/plans/untangle.hpp"

namespace chladni {
namespace {

using Closure = Figure::Closure;

double size_without_strays(const std::vector<DrawnLine>& lines) {
  std::vector<double> xs;
  std::vector<double> ys;
  double longest = 0;
  for (const DrawnLine& line : lines) {
    const Box box = bounding_box(line.points);
    xs.insert(xs.end(), {box.low.x, box.high.x});
    ys.insert(ys.end(), {box.low.y, box.high.y});
    longest = std::max(longest, box.diagonal());
  }
  if (lines.empty()) return 0;
  std::ranges::sort(xs);
  std::ranges::sort(ys);
  const auto span = [&](std::size_t skipped) {
    return norm({xs[xs.size() - 1 - skipped] - xs[skipped], ys[ys.size() - 1 - skipped] - ys[skipped]});
  };
  return std::min(span(0), 4 * std::max(span(xs.size() / 4), longest));
}

class Search {
 public:
  explicit Search(Plan& plan)
      : plan_(plan), tolerance_(1e-6 * plan.size), grid_(std::pow(10, std::floor(std::log10(tolerance_)))) {}

  // Returns the outer boundaries of the scribbles.
  std::vector<Polyline> take_lines(const std::vector<DrawnLine>& lines) {
    constexpr std::size_t kMostSegments = 300000;
    std::vector<Polyline> scribbles;
    std::map<Untangled::Repair, std::vector<Vec2>> repairs;
    std::map<std::tuple<std::vector<std::string>, DrawnLine::Stroke, bool>, Purpose> purposes;
    std::size_t segments = 0;
    for (const DrawnLine& line : lines) {
      const double tolerance = std::min(5 * tolerance_, 2e-4 * bounding_box(line.points).diagonal());
      if (path_length(line.points) <= tolerance_) continue;
      Polyline points = line.points;
      if (points.size() > 3 && norm(points.back() - points.front()) <= tolerance_)
        points.back() = points.front();
      const Polyline plain = simplified(points, tolerance);
      if ((segments += plain.size() - 1) > kMostSegments)
        throw TooTangled(fmt::format("they have over {} segments", kMostSegments));
      const Untangled mended =
          plain.size() < 3 || is_simple(plain) ? Untangled{{plain}} : untangle(points, grid_);
      repairs[mended.repair].push_back(points.front());
      if (mended.repair == Untangled::Repair::kScribble) {
        scribbles.insert(scribbles.end(), mended.lines.begin(), mended.lines.end());
        continue;
      }
      const auto [known, is_new] = purposes.try_emplace({line.layers, line.stroke, line.is_bar});
      if (is_new) known->second = purpose_of(line);
      for (const Polyline& piece : mended.lines) {
        if (path_length(piece) <= tolerance_) continue;
        plan_.lines.push_back({simplified(piece, tolerance), line.layer, known->second,
                               mended.repair == Untangled::Repair::kTrimmed});
        if (plan_.lines.back().is_closed()) add_ring(plan_.lines.back().points, Closure::kDrawn);
      }
    }
    note_repairs(repairs[Untangled::Repair::kSplit], "jumps from piece to piece and was split");
    note_repairs(repairs[Untangled::Repair::kScribble], "crosses itself beyond repair");
    return scribbles;
  }

  void add_enclosed(const std::vector<const PlanLine*>& lines) {
    std::vector<Polyline> open;
    std::vector<Polyline> all;
    for (const PlanLine* line : lines) {
      all.push_back(line->points);
      if (!line->is_closed()) open.push_back(line->points);
    }
    Network network(open, tolerance_);
    add_circuits(network);
    std::vector<Polyline> loose = network.loose_lines();
    if (network.bridge_small_gaps(plan_.size)) add_circuits(network);
    add_open_runs(network);
    const bool faced = network.bridge_facing_ends(plan_.size);
    if (network.bridge_own_ends() || faced) add_outsides(network, Closure::kBridged, Closure::kBridged);
    try {
      add_crossings(loose, Closure::kTrimmed);
      if (loose.size() < all.size()) add_crossings(all, Closure::kMerged);
      // Dimensions and centre lines are straight, so curves may close without them.
      if (std::erase_if(loose, [this](const Polyline& line) {
            return line.size() == 2 && path_length(line) > 0.03 * plan_.size;
          }) > 0)
        add_crossings(loose, Closure::kStripped);
    } catch (const TooTangled& cause) {
      plan_.remarks.push_back(
          fmt::format("has lines that are not trimmed where they cross, as {}", cause.what()));
    }
  }

  void add_ring(Polyline ring, Closure closure) {
    if (ring.size() < 4) return;
    if (!is_simple(ring)) return add_boundaries(node_lines({ring}, grid_), closure);
    ring.pop_back();
    add_polygon(ring, closure);
  }

 private:
  void note_repairs(const std::vector<Vec2>& starts, std::string_view what) {
    if (!starts.empty())
      plan_.remarks.push_back(
          fmt::format("has a line from ({:g}, {:g}) that {}{}", starts[0].x, starts[0].y, what,
                      starts.size() > 1 ? fmt::format(", and {} more such", starts.size() - 1) : ""));
  }

  void add_polygon(const Polyline& polygon, Closure closure) {
    Figure& figure = plan_.figures.emplace_back();
    figure.outline = polygon;
    figure.closure = closure;
  }

  void add_boundaries(const std::vector<Polyline>& noded, Closure closure) {
    for (const Polyline& polygon : outer_boundaries(noded)) add_polygon(polygon, closure);
  }

  void add_outsides(const Network& network, Closure of_rings, Closure of_others) {
    for (const Network::Circuit& circuit : network.circuits())
      circuit.is_ring ? add_ring(circuit.lines.front(), of_rings)
                      : add_boundaries(node_lines(circuit.lines, grid_), of_others);
  }

  // Where lines branch, the order of drawing and the smoothness of a curve tell which belong together.
  void add_circuits(Network network) {
    add_outsides(network, Closure::kDrawn, Closure::kCompound);
    for (const Polyline& ring : network.loops_in_order()) add_ring(ring, Closure::kDrawn);
    for (const Polyline& run : network.runs(true)) {
      if (run.front() == run.back() && simplified(run, 1e-3 * path_length(run)).size() > 12)
        add_ring(run, Closure::kDrawn);
    }
    if (network.drop_brackets()) add_outsides(network, Closure::kBared, Closure::kBared);
  }

  void add_open_runs(const Network& network) {
    for (const Polyline& run : network.runs(true)) {
      if (run.front() != run.back() && bounding_box(run).diagonal() > 0.1 * plan_.size)
        add_ring(as_ring(run), Closure::kOpen);
    }
  }

  // A loose end that falls just short of another line is carried on to it, unless it has only just crossed
  // one.
  [[nodiscard]] std::vector<Polyline> with_ends_carried_on(std::vector<Polyline> noded) const {
    const std::vector<Polyline> runs = Network(noded, 0.25 * grid_).runs(false);
    SegmentIndex index(runs);
    const std::size_t count = noded.size();
    for (std::size_t i = 0; i < 2 * runs.size(); ++i) {
      const Polyline& run = runs[i / 2];
      const Vec2 end = i % 2 == 0 ? run.front() : run.back();
      const Vec2 ahead = unit(end - (i % 2 == 0 ? run[1] : run[run.size() - 2]));
      if (run.front() == run.back()) continue;
      std::optional<Vec2> nearest;
      for (const SegmentIndex::Segment* segment :
           index.near(end, std::min(3e-3 * plan_.size, 0.1 * path_length(run)))) {
        const Vec2 foot = mix(segment->from, segment->to, nearest_fraction(segment->from, segment->to, end));
        if (segment->line != i / 2 && dot(ahead, foot - end) >= 0.2 * norm(foot - end) &&
            (!nearest || norm(foot - end) < norm(*nearest - end)))
          nearest = foot;
      }
      if (nearest && norm(*nearest - end) > 0.1 * grid_)
        noded.push_back({end, *nearest + 2 * grid_ * unit(*nearest - end)});
    }
    return noded.size() > count ? node_lines(noded, grid_) : noded;
  }

  void add_crossings(const std::vector<Polyline>& lines, Closure closure) {
    if (lines.size() < 2) return;
    const std::vector<Polyline> noded = with_ends_carried_on(node_lines(lines, grid_));
    Network network(noded, 0.25 * grid_);
    Network bared = network;
    if (bared.drop_brackets()) add_boundaries(bared.runs(false), Closure::kStripped);
    add_boundaries(noded, closure);
    if (closure == Closure::kTrimmed && network.bridge_facing_ends(plan_.size))
      add_boundaries(node_lines(network.runs(false), grid_), Closure::kOpen);
  }

  Plan& plan_;
  double tolerance_;
  double grid_;
};

}  // namespace

Plan find_figures(const std::vector<DrawnLine>& lines) {
  constexpr std::size_t kMostLayers = 40;
  Plan plan;
  plan.size = size_without_strays(lines);
  if (!(plan.size > 1e-30)) return plan;
  Search search(plan);
  const std::vector<Polyline> scribbles = search.take_lines(lines);
  std::map<std::string, std::vector<const PlanLine*>> layers;
  std::vector<const PlanLine*> edges;
  std::vector<const PlanLine*> all;
  for (const PlanLine& line : plan.lines) {
    layers[line.layer].push_back(&line);
    all.push_back(&line);
    if (!is_auxiliary(line.purpose)) edges.push_back(&line);
  }
  search.add_enclosed(edges);
  if (edges.size() < all.size()) search.add_enclosed(all);
  for (const auto& [name, layer] : layers) {
    if (layers.size() > 1 && layers.size() <= kMostLayers) search.add_enclosed(layer);
  }
  if (plan.figures.empty()) {
    for (const Polyline& ring : scribbles) {
      plan.lines.push_back({ring, "", Purpose::kUnknown, true});
      search.add_ring(ring, Closure::kMerged);
    }
  }
  describe_figures(plan);
  return plan;
}

}  // namespace chladni
