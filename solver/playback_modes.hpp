// From a discretisation's modes, with the rigid ones first, to those of a body.
#pragma once

#include "solver/air/radiate.hpp"
#include "solver/solve_model.hpp"

namespace chladni {

/// The rows of the elastic modes, of an array that has one for each of `modes`.
template <typename Value>
std::vector<Value> without_rigid(std::vector<Value> rows, std::size_t modes, std::size_t rigid) {
  rows.erase(rows.begin(), rows.begin() + static_cast<long>(rows.size() / modes * rigid));
  return rows;
}

struct VacuumModes {
  std::size_t rigid = 0;
  std::vector<double> frequency_hz;
  std::vector<double> error_cents;
  std::vector<double> loss_factor;
  std::vector<std::string> labels;
  std::vector<double> port_shape;  ///< [mode][port]
};

/// Gives a body that has its ports and its record the modes, the listeners, and the record's lists.
void add_modes_in_air(const VacuumModes& modes, const std::vector<AirPoint>& listeners, const Air& air,
                      const Radiation& radiation, ModalBody& body);

/// `shifts` is [mode][place], for those of the variants that `places` names.
LowestModes lowest_in_order(std::size_t rigid, const std::vector<double>& frequency_hz,
                            const std::vector<std::string>& labels, const std::vector<double>& shifts,
                            const std::vector<std::size_t>& places, std::size_t variants);

}  // namespace chladni
