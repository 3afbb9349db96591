#include "readers/toml/figure_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "readers/plans/bars.hpp"
#include "readers/plans/choose_holes.hpp"
#include "readers/plans/likeness.hpp"
#include "readers/plans/mirror.hpp"
#include "readers/toml/read_mirror.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostNamed = 4;

std::string shapes(std::size_t count, std::string_view kind) {
  return fmt::format("{} {} shape{}", count, kind, count == 1 ? "" : "s");
}

}  // namespace

FigureChoice::FigureChoice(const ShapeFile& file, Closed what) : file_(file) {
  const bool is_plate = what == Closed::kOutline || what == Closed::kOutlineAlone;
  std::optional<MirrorLine> mirror = what == Closed::kHoles ? part_mirror(file) : stated_mirror(file);
  if (!mirror) {
    search(file.lines(), what);
    if (is_plate) mirror = found_mirror(file, plan_);
  }
  if (mirror) {
    file.view().mirror = mirror;
    file.view().is_plain = false;
    search(mirrored(file.lines(), *mirror, false), what);
  }
  chosen_ = picked();
  if (what == Closed::kHoles) return;
  for (std::size_t i = 0; i < plan_.figures.size(); ++i) {
    if (i == chosen_) {
      list(i, PlanView::Role::kBody, "the body");
    } else if (i < ranking_.candidates) {
      list(i, PlanView::Role::kCandidate, "could be the body");
    } else if (is_frame(i)) {
      list(i, PlanView::Role::kFrame, "a frame");
    } else if (is_beside(i)) {
      if (beside_ < kMostNamed || plan_.figures[i].area > 0.05 * chosen().area)
        list(i, PlanView::Role::kOutside, "left out");
      ++beside_;
    }
  }
}

void FigureChoice::search(const std::vector<DrawnLine>& lines, Closed what) {
  plan_ = find_figures(lines);
  plan_.is_section = what == Closed::kProfile;
  plan_.unit_m = file_.known_unit();
  PlanView& view = file_.view();
  view.lines.clear();
  for (const DrawnLine& line : lines) view.lines.push_back(line.points);
  if (!plan_.figures.empty()) {
    if (what != Closed::kHoles) ranking_ = rank_figures(plan_);
    return;
  }
  if (lines.empty()) file_.fail("names a drawing with no lines beside its mirror line");
  const Polyline longest = chain_path(
      view.lines.size() < 5000 ? view.lines : std::vector<Polyline>{view.lines.front()}, 1e-3 * plan_.size);
  view.marks = {longest.front(), longest.back()};
  file_.fail(
      fmt::format("names a drawing whose lines enclose nothing, or only cross themselves; the longest runs "
                  "from ({:g}, {:g}) to ({:g}, {:g})",
                  longest.front().x, longest.front().y, longest.back().x, longest.back().y));
}

std::size_t FigureChoice::figure_numbered(const Entry& number) const {
  const int wanted = number.integer(1, 1000000);
  if (wanted > std::ssize(plan_.figures)) {
    list_all();
    number.fail("{} is more than the drawing's {} figures{}", wanted, plan_.figures.size(), kSeePicture);
  }
  return wanted - 1;
}

std::size_t FigureChoice::picked() const {
  const Entry* key = file_.option("figure");
  if (key == nullptr) {
    // To say whether there are holes is to know of some, so a rectangle around an empty figure is the plate.
    const Entry* holes = file_.option("holes");
    const bool knows_of_holes =
        holes != nullptr && !holes->is_list() && (holes->boolean() || !is_curved(plan_.figures.front()));
    return knows_of_holes && ranking_.doubtful_frame &&
                   choose_holes(plan_, 0, HoleRule::kWanted, true).holes.empty()
               ? *ranking_.doubtful_frame
               : 0;
  }
  if (!key->is_list()) return figure_numbered(*key);
  const Vec2 point = file_.point(*key);
  // A rectangle may be a frame that was not recognised, so it gives way to what is in it.
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < plan_.figures.size(); ++i) {
    const Figure& figure = plan_.figures[i];
    if (!contains(figure.outline, point)) continue;
    if (!found || is_frame(*found)) {
      found = i;
    } else if (const Figure& around = plan_.figures[*found];
               is_rectangle(around) && figure.closure <= Figure::Closure::kTrimmed &&
               !is_accidental(figure) && figure.purpose <= Purpose::kBody && lies_clear_in(figure, around) &&
               !nesting_of(figure, around).follows) {
      found = i;
    }
  }
  if (found) return *found;
  list_all();
  file_.view().marks.push_back(point);
  const Box& box = plan_.figures.front().box;
  key->fail(
      "({:g}, {:g}) lies in no figure. In the drawing's own numbers, figure 1 spans ({:g}, {:g}) to ({:g}, "
      "{:g}){}",
      point.x, point.y, box.low.x, box.low.y, box.high.x, box.high.y, kSeePicture);
}

bool FigureChoice::is_frame(std::size_t figure) const {
  return figure >= ranking_.candidates && figure < ranking_.candidates + ranking_.frames;
}

bool FigureChoice::is_beside(std::size_t figure) const {
  const Figure& other = plan_.figures[figure];
  return other.closure <= Figure::Closure::kCompound && other.area < chosen().area &&
         !nesting_of(other, chosen()).is_within;
}

void FigureChoice::list(std::size_t figure, PlanView::Role role, const std::string& verdict) const {
  std::vector<PlanView::Figure>& listed = file_.view().figures;
  const std::vector<PlanView::Figure>::iterator place =
      std::ranges::lower_bound(listed, figure + 1, {}, &PlanView::Figure::number);
  const PlanView::Figure entry{figure + 1, role, plan_.figures[figure].outline, plan_.figures[figure].layers,
                               verdict};
  if (place != listed.end() && place->number == figure + 1)
    *place = entry;
  else
    listed.insert(place, entry);
}

void FigureChoice::list_all() const {
  file_.view().is_plain = false;
  for (std::size_t i = 0; i < plan_.figures.size(); ++i)
    list(i,
         i < ranking_.candidates ? PlanView::Role::kCandidate
         : is_frame(i)           ? PlanView::Role::kFrame
                                 : PlanView::Role::kOutside,
         is_frame(i) ? "a frame" : "");
}

std::string FigureChoice::describe(std::size_t figure) const {
  const Figure& described = plan_.figures[figure];
  const Vec2 size_mm = 1000 * file_.view().unit_m.value_or(1) * (described.box.high - described.box.low);
  return fmt::format(
      "figure {} ({:.4g} x {:.4g} mm{})", figure + 1, size_mm.x, size_mm.y,
      described.layers.empty()
          ? ""
          : fmt::format(
                " on {}",
                fmt::join(std::span(described.layers).first(std::min(kMostNamed, described.layers.size())),
                          ", ")));
}

void FigureChoice::report() const {
  for (const std::vector<std::string>* remarks : {&plan_.remarks, &chosen().repairs}) {
    for (const std::string& remark : *remarks) file_.warn(fmt::format("{}{}", remark, kSeePicture));
  }
  const Figure& body = chosen();
  for (std::size_t side = 0; side < body.side_lines.size(); ++side) {
    if (!body.side_lines[side] && norm(body.side_end(side) - body.outline[side]) > 1e-4 * body.box.diagonal())
      file_.view().marks.push_back(mix(body.outline[side], body.side_end(side), 0.5));
  }
  if (file_.view().figures.size() > 1) file_.view().is_plain = false;
  if (file_.option("figure") != nullptr) return;
  if (chosen_ != 0)
    return file_.warn(
        fmt::format("takes {0} for the body, though it could be a frame around {1}; say figure = {2} or 1{3}",
                    describe(chosen_), describe(0), chosen_ + 1, kSeePicture));
  std::vector<std::string> others;
  for (std::size_t i = 1; i < std::min<std::size_t>(ranking_.candidates, 4); ++i)
    others.push_back(describe(i));
  if (ranking_.candidates > 4) others.push_back(fmt::format("{} more", ranking_.candidates - 4));
  if (ranking_.frames > 0) others.push_back(describe(ranking_.candidates) + ", which looks like a frame");
  if (!others.empty()) {
    file_.warn(
        fmt::format("takes {} for the body, and not {}. Choose with figure = NUMBER, or figure = [x, y] for "
                    "a point in it{}",
                    describe(0), fmt::join(others, " or "), kSeePicture));
  } else if (beside_ > 0) {
    file_.warn(fmt::format("leaves out {} outside the body{}", shapes(beside_, "small"), kSeePicture));
  } else if (body.box.diagonal() < plan_.size / 2) {
    file_.warn(fmt::format("has lines that reach far beyond {}, and enclose nothing larger{}", describe(0),
                           kSeePicture));
  }
}

std::vector<Polyline> FigureChoice::holes_in_it(bool by_default) const {
  const Entry* key = file_.option("holes");
  const bool is_told = key != nullptr && !key->is_list() && key->boolean();
  InnerFigures inner = choose_holes(plan_, chosen_, is_told ? HoleRule::kWanted : HoleRule::kLikely,
                                    ranking_.candidates + ranking_.frames > 1);
  std::vector<std::string> doubts;
  for (const auto& [figure, reason] : inner.others) {
    list(figure, PlanView::Role::kInner, fmt::format("no hole: {}", reason));
    if (doubts.size() < kMostNamed) doubts.push_back(fmt::format("{} ({})", figure + 1, reason));
  }
  if (!inner.holes.empty() || !inner.others.empty()) file_.view().is_plain = false;
  if (key != nullptr ? !is_told : !by_default) {
    for (const std::size_t figure : inner.holes) list(figure, PlanView::Role::kInner, "could be a hole");
    inner.holes = key != nullptr && key->is_list() ? listed_holes(*key) : std::vector<std::size_t>{};
  } else if (!inner.others.empty()) {
    file_.warn(fmt::format(
        "passes over {}: figure {}{}. To choose the holes, list their numbers, as holes = [NUMBER, ...]{}",
        shapes(inner.others.size(), "inner"), fmt::join(doubts, ", "),
        inner.others.size() > doubts.size() ? " and more" : "", kSeePicture));
  }
  if (key == nullptr && !inner.holes.empty())
    file_.warn(fmt::format(
        "takes {} as {}; say holes = true or false beside its file, or list their numbers{}",
        shapes(inner.holes.size(), "inner"), inner.holes.size() == 1 ? "a hole" : "holes", kSeePicture));
  return as_holes(inner.holes);
}

std::vector<std::size_t> FigureChoice::listed_holes(const Entry& key) const {
  std::vector<std::size_t> holes;
  for (const Entry& number : key.items()) {
    const std::size_t hole = figure_numbered(number);
    if (std::ranges::count(holes, hole) > 0) continue;
    if (!lies_clear_in(plan_.figures[hole], chosen())) {
      list_all();
      number.fail("names {}, which does not lie wholly inside the body{}", describe(hole), kSeePicture);
    }
    holes.push_back(hole);
  }
  return holes;
}

std::vector<Polyline> FigureChoice::holes_alone() const {
  const std::vector<Polyline> holes =
      as_holes(file_.option("figure") != nullptr ? std::vector{chosen_} : all_holes(plan_));
  for (const std::string& remark : plan_.remarks) file_.warn(remark);
  return holes;
}

std::vector<Polyline> FigureChoice::as_holes(const std::vector<std::size_t>& figures) const {
  std::vector<Polyline> holes;
  for (const std::size_t figure : figures) {
    list(figure, PlanView::Role::kHole, "a hole");
    holes.push_back(plan_.figures[figure].outline);
    for (const std::string& repair : plan_.figures[figure].repairs)
      file_.warn(fmt::format("has a hole, figure {}, that {}", figure + 1, repair));
  }
  return holes;
}

}  // namespace chladni
