// Comparing two bodies: the isotropic twin, the pairing of modes, and what differs.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "body/modal_body.hpp"
#include "readers/toml/model_text.hpp"

namespace chladni {

enum class TwinStiffness {
  kMean,   ///< The bending stiffness, averaged over all directions.
  kGrain,  ///< E_L.
};

/// Gives the panel, the solid or the drum's shell an isotropic material of the same density and loss. Bars
/// keep theirs. Returns a sentence that says so.
std::string make_isotropic(ModelText& text, TwinStiffness stiffness);

/// Pairs the modes of two bodies of one kind by their shapes, the most alike first, and returns them in the
/// order of `a`. One body is stretched onto the other's bounding box. Throws InputError if the shapes cannot
/// be compared. What was recorded or measured pairs with anything.
std::vector<ModePair> pair_modes(const ModalBody& a, const ModalBody& b);

/// By the shapes at tested nodes, or at three or more points of the same names; or else by frequency.
std::vector<ModePair> pair_measured(const ModalBody& measured, const ModalBody& other);

/// By the labels that name one partial on both sides, and the rest in their order, with gaps on either side.
std::vector<ModePair> pair_by_frequency(const ModeSet& measured, const ModeSet& other);

/// Each candidate whose modes are still free, sorted by `a`.
std::vector<ModePair> take_in_order(const std::vector<ModePair>& candidates);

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
