// What each kind of body provides, and the calls that choose among them.
#pragma once

#include <functional>
#include <span>

#include "body/modal_body.hpp"
#include "body/removal.hpp"
#include "model/model.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// Looks for the result of an earlier solve whose modes bear a fingerprint. It may be empty.
using FindEarlier = std::function<std::optional<ModalBody>(const std::string& fingerprint)>;

/// The elastic modes as they sound, without their radiation, and how they would follow a change of the body.
struct LowestModes {
  std::vector<double> frequency_hz;
  std::vector<std::string> label;
  /// [variant][mode]: the relative change of the frequency, to first order. A list that is empty or missing
  /// would take another solve.
  std::vector<std::vector<double>> variant_shift{};
  RemovalMap removal{};  ///< Of a solid of revolution.
};

struct BodySolver {
  /// Modes, losses, ports and radiation. The kind, the model's text and the instrument are left to the
  /// caller.
  ModalBody (*solve)(const Model& model, const Workers& workers, const FindEarlier& earlier) = nullptr;
  /// A quicker way to the frequencies alone, or null. The variants differ from the model by very little.
  LowestModes (*solve_lowest)(const Model& model, std::span<const Model> variants,
                              const Workers& workers) = nullptr;
};

/// A model's bare body. Throws InputError for one that cannot be solved.
ModalBody solve_model(const Model& model, const Workers& workers, const FindEarlier& earlier = {});

/// Only the lowest `count` frequencies.
LowestModes solve_lowest(Model model, int count, std::span<const Model> variants, const Workers& workers);

// A plate, alone or joined to a box.
ModalBody solve_plate(const Model& model, const Workers& workers, const FindEarlier& earlier);
LowestModes solve_plate_lowest(const Model& model, std::span<const Model> variants, const Workers& workers);

// Solids of revolution and drums.
ModalBody solve_round(const Model& model, const Workers& workers, const FindEarlier& earlier);
LowestModes solve_round_lowest(const Model& model, std::span<const Model> variants, const Workers& workers);

// Solids of any shape.
ModalBody solve_tetrahedra(const Model& model, const Workers& workers, const FindEarlier& earlier);
LowestModes solve_tetrahedra_lowest(const Model& model, std::span<const Model> variants,
                                    const Workers& workers);

}  // namespace chladni
