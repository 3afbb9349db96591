#include "readers/plans/clutter.hpp"

#include <algorithm>
#include <set>

namespace chladni {
namespace {

// The part of a figure's boundary that is not on another's.
struct Excess {
  double share = 0;       // Of the whole boundary. The rest are shares of this part.
  double ruled = 0;       // On long single lines, or across gaps.
  double straight = 0;    // Those, and the long sides of polylines.
  double running_on = 0;  // On lines that the other figure lies on too.
};

Excess excess_of(const Plan& plan, const Figure& figure, const Figure& other) {
  const std::set<std::optional<std::size_t>> other_lines(other.side_lines.begin(), other.side_lines.end());
  const double diagonal = std::min(figure.box.diagonal(), other.box.diagonal());
  // Of very many short sides, some stand for the rest.
  const std::size_t stride = 1 + figure.outline.size() * other.outline.size() / 200000;
  Excess sums;
  for (std::size_t side = 0; side < figure.outline.size(); ++side) {
    const double length = norm(figure.side_end(side) - figure.outline[side]);
    const double weight = length >= 0.01 * diagonal ? length
                          : side % stride == 0      ? length * static_cast<double>(stride)
                                                    : 0;
    if (weight == 0 || distance_to_boundary(other.outline, mix(figure.outline[side], figure.side_end(side),
                                                               0.5)) < 1e-3 * diagonal)
      continue;
    const std::optional<std::size_t> line = figure.side_lines[side];
    const bool is_ruled = !line || (plan.lines[*line].points.size() == 2 &&
                                    path_length(plan.lines[*line].points) > 0.06 * diagonal);
    sums.share += weight;
    sums.ruled += is_ruled ? weight : 0;
    sums.straight +=
        is_ruled || length > 0.06 * diagonal || (line && plan.lines[*line].points.size() == 5) ? weight : 0;
    sums.running_on += line && other_lines.contains(line) ? weight : 0;
  }
  const double length = sums.share;
  return length > 0 ? Excess{length / perimeter(figure.outline), sums.ruled / length, sums.straight / length,
                             sums.running_on / length}
                    : Excess{};
}

// Whether the suspect leaves the curves of another figure, to go round by straight lines.
bool rules_off_curves(const Plan& plan, const Figure& suspect, const Figure& other) {
  const double share = other.bulk / suspect.bulk;
  if (share > 2 || !boxes_meet(suspect.box, other.box) || !is_curved(other) ||
      (!plan.is_section && is_bar(other, breadth(suspect.outline))))
    return false;
  const Excess curves = excess_of(plan, other, suspect);
  const bool stands_free = curves.share > 0.99;
  if (curves.straight > 0.5 || (stands_free && (!suspect.is_noded() || is_oval(other) || share < 0.2 ||
                                                !contains(suspect.outline, other.outline.front()))))
    return false;
  const Excess detour = excess_of(plan, suspect, other);
  // A short straight piece of an outline is no detour around all that happens to be drawn inside it.
  if (other.closure > suspect.closure && detour.share < 0.08 && share < 0.95) return false;
  if (detour.straight > 0.85) return share > (suspect.closure == Figure::Closure::kDrawn ? 0.4 : 0.1);
  return !stands_free && detour.ruled > 0.1 && share > 0.2 && suspect.closure > other.closure;
}

// Whether the suspect is a few straight lines with gaps between them, around a closed curve of nearly its
// size.
bool is_ruled_around(const Figure& suspect, const Figure& other) {
  return suspect.gap_share > 0.01 && other.closure == Figure::Closure::kDrawn &&
         boxes_meet(suspect.box, other.box) && other.box.diagonal() > 0.7 * suspect.box.diagonal() &&
         !is_curved(suspect) && is_curved(other);
}

bool borrows_lines(const Figure& suspect, const Figure& other) {
  const std::set<std::optional<std::size_t>> lines(other.side_lines.begin(), other.side_lines.end());
  return std::ranges::any_of(
      suspect.side_lines, [&lines](std::optional<std::size_t> line) { return line && lines.contains(line); });
}

// Whether the other figure is most of the suspect, and better closed.
bool is_surer_part(const Plan& plan, const Figure& suspect, const Figure& other, const Nesting& nesting) {
  const double share = other.bulk / suspect.bulk;
  if (!nesting.is_within || nesting.touching < (plan.is_section ? 0.01 : 0.1)) return false;
  const bool closes_firmly =
      other.closure < Figure::Closure::kBridged || suspect.closure == Figure::Closure::kOpen;
  if (suspect.has_wide_gap() && nesting.touching > 0.3 && share > (closes_firmly ? 0.5 : 0.85))
    return suspect.closure == Figure::Closure::kOpen || !rules_off_curves(plan, other, suspect);
  if (other.closure >= suspect.closure) return false;
  const Excess excess = excess_of(plan, suspect, other);
  if (excess.running_on > 0.1) return false;
  const bool is_merged = suspect.closure == Figure::Closure::kMerged;
  if (is_merged && excess.ruled > 0.1) return true;
  // Where the suspect cannot close without the other's own lines, it is built onto that.
  if (other.closure == Figure::Closure::kDrawn && excess.ruled > 0.9 &&
      (suspect.is_noded() || suspect.gap_share > 1e-4) && borrows_lines(suspect, other))
    return true;
  return share > 0.6 && (excess.straight > 0.9 || suspect.box.diagonal() > 1.3 * other.box.diagonal() ||
                         (is_merged && closes_firmly));
}

}  // namespace

bool is_cluttered(const Plan& plan, std::size_t figure, const std::vector<Nesting>& nestings) {
  const Figure& suspect = plan.figures[figure];
  const std::optional<std::size_t> line = suspect.side_lines.front();
  if (line && plan.lines[*line].is_closed() && suspect.closure == Figure::Closure::kDrawn) return false;
  for (std::size_t i = 0; i < nestings.size(); ++i) {
    const Figure& other = plan.figures[i];
    if (i == figure || (nestings[i].follows && nestings[i].touching < 0.1) ||
        other.closure == Figure::Closure::kOpen || other.bulk < 0.05 * suspect.bulk)
      continue;
    if (suspect.auxiliary_share > 0.02 && other.auxiliary_share < 0.02 && nestings[i].touching > 0)
      return true;
    if (is_ruled_around(suspect, other)) return true;
    if (other.bulk < 0.1 * suspect.bulk) continue;
    if (is_surer_part(plan, suspect, other, nestings[i]) || rules_off_curves(plan, suspect, other))
      return true;
  }
  return false;
}

}  // namespace chladni
