#include "readers/plans/choose_body.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "readers/plans/appendages.hpp"
#include "readers/plans/clutter.hpp"
#include "readers/plans/frames.hpp"
#include "readers/plans/likeness.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostContenders = 40;
constexpr std::size_t kMostCandidates = 12;

class Ranker {
 public:
  explicit Ranker(Plan& plan)
      : plan_(plan), figures_(plan.figures), count_(std::min(figures_.size(), kMostContenders)) {
    for (Figure& figure : figures_) {
      const Vec2 size = figure.box.high - figure.box.low;
      figure.bulk = plan.is_section ? size.x * size.y : figure.area;
    }
    for (std::size_t outer = 0; outer < count_; ++outer) {
      nestings_.emplace_back(count_);
      for (std::size_t inner = outer + 1; inner < count_; ++inner)
        nestings_[outer][inner] = nesting_of(figures_[inner], figures_[outer]);
    }
    for (std::size_t i = 0; i < count_; ++i) cluttered_.push_back(is_cluttered(plan, i, nestings_[i]));
    for (std::size_t i = 0; i < count_; ++i) framings_.push_back(framing_of(plan, i, nestings_, cluttered_));
  }

  Ranking rank() {
    const std::size_t best = likeliest();
    std::vector<std::size_t> order = candidates(best);
    if (!plan_.is_section) offer_without_appendages(order);
    Ranking ranking{order.size()};
    for (std::size_t i = 0; i < count_; ++i) {
      if (framings_[i] == Framing::kNone || cluttered_[i] || !nestings_[i][best].is_within) continue;
      if (framings_[i] == Framing::kDoubtful && !ranking.doubtful_frame)
        ranking.doubtful_frame = order.size();
      order.push_back(i);
      ++ranking.frames;
    }
    const std::set<std::size_t> listed(order.begin(), order.end());
    for (std::size_t i = 0; i < figures_.size(); ++i) {
      if (!listed.contains(i) && figures_[i].closure != Figure::Closure::kOpen &&
          (i >= count_ || !cluttered_[i]))
        order.push_back(i);
    }
    std::vector<Figure> sorted;
    for (const std::size_t i : order) sorted.push_back(std::move(figures_[i]));
    figures_ = std::move(sorted);
    return ranking;
  }

 private:
  [[nodiscard]] bool is_framed() const {
    return std::ranges::count(framings_, Framing::kNone) < std::ssize(framings_);
  }

  // By area, weighted by what else is known.
  [[nodiscard]] std::size_t likeliest() const {
    std::vector<double> scores;
    for (std::size_t i = 0; i < count_; ++i) {
      const Figure& figure = figures_[i];
      double weight = framings_[i] != Framing::kNone ? 0 : cluttered_[i] ? 1e-3 : 1;
      if (figure.closure == Figure::Closure::kOpen) weight *= is_curved(figure) ? 0.6 : 0.3;
      if (is_auxiliary(figure.purpose) || is_accidental(figure)) weight *= 0.3;
      if (figure.purpose == Purpose::kBody) weight *= 2.5;
      if ((is_framed() || plan_.is_section) && is_rectangle(figure)) weight *= 0.3;
      scores.push_back(weight * figure.bulk);
    }
    return std::ranges::max_element(scores) - scores.begin();
  }

  [[nodiscard]] std::vector<std::size_t> candidates(std::size_t best) const {
    std::vector<std::size_t> order{best};
    std::vector<std::size_t> contenders(count_);
    std::iota(contenders.begin(), contenders.end(), 0);
    std::stable_partition(contenders.begin(), contenders.end(),
                          [this](std::size_t i) { return !cluttered_[i]; });
    for (const std::size_t i : contenders) {
      if (order.size() >= (cluttered_[i] ? kMostCandidates / 3 : kMostCandidates)) break;
      const Figure& figure = figures_[i];
      const auto is_detail_of = [&](std::size_t outer) {
        const Nesting& nesting = nestings_[outer][i];
        const bool is_most_of_it =
            outer == best && nesting.touching > 0.3 &&
            figure.area >
                (figure.closure == Figure::Closure::kDrawn && figures_[outer].is_noded() ? 0.3 : 0.55) *
                    figures_[outer].area &&
            figure.closure != Figure::Closure::kOpen && figures_[outer].closure != Figure::Closure::kDrawn;
        const bool is_a_view = outer == best && nesting.touching == 0 && figure.purpose <= Purpose::kBody &&
                               !is_oval(figure) && holds_something(plan_, nestings_[i]);
        return nesting.is_within && (nesting.follows || !(is_most_of_it || is_a_view)) && !cluttered_[outer];
      };
      const bool is_unlikely =
          (figure.closure == Figure::Closure::kOpen && !is_curved(figure)) ||
          (cluttered_[i] && figure.has_wide_gap()) ||
          ((cluttered_[i] || is_accidental(figure)) && is_rectangle(figure) && is_framed());
      if (i != best && framings_[i] == Framing::kNone && figure.bulk > 0.15 * figures_[best].bulk &&
          !is_unlikely && std::ranges::none_of(order, is_detail_of))
        order.push_back(i);
    }
    return order;
  }

  // A neck goes by default only from a plan of a whole instrument. A lone outline is taken as it is drawn.
  void offer_without_appendages(std::vector<std::size_t>& order) {
    bool is_plan = is_framed() || figures_[order.front()].closure != Figure::Closure::kDrawn;
    for (const std::size_t i : order) {
      const std::optional<Polyline> shaved = without_hairs(figures_[i].outline);
      if (!shaved) continue;
      figures_[i] = cut_down(figures_[i], *shaved,
                             "has hairs on its outline, as from traced dimension lines, which were cut off");
      is_plan = is_plan || i == order.front();
    }
    const Figure& whole = figures_[order.front()];
    const std::optional<Polyline> body = without_neck(whole.outline);
    if (!body) return;
    const Figure cut = cut_down(whole, *body, "has a neck, which was cut off at its root");
    // The plan may show where the neck joins.
    const std::vector<std::size_t>::iterator drawn =
        std::find_if(order.begin() + 1, order.end(), [&](std::size_t i) {
          return std::abs(figures_[i].area / cut.area - 1) < 0.03 &&
                 nesting_of(figures_[i], whole).touching > 0.5;
        });
    const std::size_t neckless = drawn != order.end() ? *drawn : figures_.size();
    if (drawn != order.end())
      order.erase(drawn);
    else
      figures_.push_back(cut);
    order.insert(order.begin() + (is_plan ? 0 : 1), neckless);
  }

  static Figure cut_down(Figure figure, const Polyline& outline, const std::string& repair) {
    figure.outline = outline;
    figure.area = std::abs(signed_area(outline));
    figure.box = bounding_box(outline);
    figure.side_lines.clear();
    figure.repairs.push_back(repair);
    return figure;
  }

  const Plan& plan_;
  std::vector<Figure>& figures_;
  std::size_t count_;                           // Of the largest figures, which alone are weighed.
  std::vector<std::vector<Nesting>> nestings_;  // [outer][inner]
  std::vector<bool> cluttered_;
  std::vector<Framing> framings_;
};

}  // namespace

Ranking rank_figures(Plan& plan) { return Ranker(plan).rank(); }

}  // namespace chladni
