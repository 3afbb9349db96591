#pragma once

#include <array>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "design/pairing.hpp"

namespace chladni {

/// A figure of each of the two databases. It is not finite where there is none.
using Both = std::array<double, 2>;

struct ComparedPair {
  ModePair modes;
  Both frequency_hz{};
  Both t60_s{};
  Both level_db{};  ///< At the first listener, just after the hardest strike on the first point.
  Both directivity_db{};

  [[nodiscard]] double shift_cents() const { return 1200 * std::log2(frequency_hz[1] / frequency_hz[0]); }
};

/// A partial of a string on each body, from an exponential fitted to its first second at the first listener.
struct ComparedPartial {
  int number = 1;
  double frequency_hz = 0;
  Both level_db{};
  Both t60_s{};
};

struct Comparison {
  std::array<ModalBody, 2> sides;
  std::string twin;  ///< How the second was made from the first, if it was.
  std::vector<ComparedPair> pairs;
  std::array<std::vector<std::size_t>, 2> unpaired;
  std::optional<int> key;  ///< The note of `partials`.
  std::vector<ComparedPartial> partials;
};

/// If both have a bridge, `key` or the nearest to it that both play is analysed.
Comparison compare(ModalBody a, ModalBody b, int key);

std::string comparison_page(const Comparison& comparison);
void print_comparison(const Comparison& comparison, std::ostream& out);
void print_comparison_json(const Comparison& comparison, std::ostream& out);

}  // namespace chladni
