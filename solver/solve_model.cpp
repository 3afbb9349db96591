#include "solver/solve_model.hpp"

#include <map>

#include "model/air.hpp"

namespace chladni {
namespace {

const BodySolver& solver_for(const Model& model) {
  static const std::map<std::string, BodySolver> solvers{
      {"plate", {solve_plate, solve_plate_lowest}}, {"revolved", {solve_round, solve_round_lowest}},
      {"drum", {solve_round, solve_round_lowest}},  {"solid", {solve_tetrahedra, solve_tetrahedra_lowest}},
      {"kit", {solve_round, solve_round_lowest}},
  };
  return solvers.at(model.kind);
}

}  // namespace

ModalBody solve_model(const Model& model, const Workers& workers, const FindEarlier& earlier) {
  ModalBody body = solver_for(model).solve(model, workers, earlier);
  body.model_text = model.text;
  body.playback.kind = model.kind;
  if (body.record) body.record->air = describe_air(model.air);
  body.sort_modes();
  return body;
}

LowestModes solve_lowest(Model model, int count, std::span<const Model> variants, const Workers& workers) {
  model.modes.count = count;
  model.modes.up_to_hz.reset();
  if (solver_for(model).solve_lowest != nullptr)
    return solver_for(model).solve_lowest(model, variants, workers);
  const ModeSet modes = solve_model(model, workers).playback.elastic;
  return {modes.frequency_hz, modes.label};
}

}  // namespace chladni
