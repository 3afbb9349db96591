#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "readers/plans/choose_body.hpp"
#include "readers/toml/shape_file.hpp"

namespace chladni {

/// The figures of a file, and the one of them that the model means. It tells the user of every guess.
class FigureChoice {
 public:
  /// A plate's drawing is first made whole, if it shows a half.
  FigureChoice(const ShapeFile& file, Closed what);

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const Figure& chosen() const { return plan_.figures[chosen_]; }

  /// Warns of repairs and of what was passed over. The file's scale must be known by now.
  void report() const;
  /// Those in the chosen figure, by the key `holes`. Without that key there are none unless `by_default`.
  [[nodiscard]] std::vector<Polyline> holes_in_it(bool by_default) const;
  /// Those of a file of holes: the one that the model picks, or else all.
  [[nodiscard]] std::vector<Polyline> holes_alone() const;

 private:
  void search(const std::vector<DrawnLine>& lines, Closed what);
  [[nodiscard]] std::size_t picked() const;
  [[nodiscard]] std::size_t figure_numbered(const Entry& number) const;
  [[nodiscard]] bool is_frame(std::size_t figure) const;
  /// Whether it is a smaller shape outside the chosen one.
  [[nodiscard]] bool is_beside(std::size_t figure) const;
  [[nodiscard]] std::vector<std::size_t> listed_holes(const Entry& key) const;
  [[nodiscard]] std::vector<Polyline> as_holes(const std::vector<std::size_t>& figures) const;
  /// Enters a figure in the picture.
  void list(std::size_t figure, PlanView::Role role, const std::string& verdict) const;
  void list_all() const;
  [[nodiscard]] std::string describe(std::size_t figure) const;

  const ShapeFile& file_;
  Plan plan_;
  Ranking ranking_;
  std::size_t chosen_ = 0;
  std::size_t beside_ = 0;  // How many small shapes lie outside it.
};

}  // namespace chladni
