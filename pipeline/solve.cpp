#include "pipeline/solve.hpp"

#include <fmt/format.h>

#include "exporter/database/database_file.hpp"
#include "pipeline/mount.hpp"
#include "solver/solve_model.hpp"

namespace chladni {

ModalBody solve(const Model& model, const Workers& workers, const std::filesystem::path& reuse) {
  ModalBody body = solve_model(model, workers, std::bind_front(read_matching_database, reuse));
  body.file = model.file;
  if (const double excess = body.record ? model.modes.excess(body.record->error_cents) : 0; excess > 1) {
    body.warnings.push_back(fmt::format(
        "{}: an error is estimated at {:.2g} times the accuracy, and a finer mesh would not fit or not help",
        model.file, excess));
  }
  mount(model.instrument, body);
  return body;
}

}  // namespace chladni
