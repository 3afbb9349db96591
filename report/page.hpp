#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "body/modal_body.hpp"

namespace chladni {

std::string_view page_style();
std::string_view page_script();
std::string_view scene_script();

/// One HTML page that needs no other file. Every argument is text, and is escaped, but for those called
/// `svg`.
class Page {
 public:
  struct Row {
    std::vector<std::string> cells;
    std::vector<std::size_t> modes{};  ///< What each viewer shows when the row is chosen.
    std::string title{};
  };

  explicit Page(const std::string& title);

  void heading(std::string_view text);
  void paragraph(std::string_view text);
  void table(const std::vector<std::string>& headings, const std::vector<Row>& rows);
  /// Figures and sounds that follow one another share a grid. An empty `svg` is left out.
  void figure(const std::string& svg, std::string_view caption);
  /// `full_scale` is the pressure that plays at the top level.
  void sound(std::span<const float> samples, int rate_hz, double full_scale, std::string_view caption);
  /// Each database in space and in the flat, steered by the rows of the next table that name modes.
  void viewers(const std::vector<const ModalBody*>& databases);
  void listing(std::string_view summary, std::string_view text);

  [[nodiscard]] std::string finish();

 private:
  void add(const std::string& html, bool is_card = false);

  std::string html_;
  bool in_cards_ = false;
};

}  // namespace chladni
