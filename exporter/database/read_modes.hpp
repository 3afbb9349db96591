// Reads back the parts of a database that playback does not need.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "model/measurement.hpp"
#include "solver/round_solution.hpp"
#include "solver/solution.hpp"

namespace chladni {

/// How a database's modes were computed, and how far they can be trusted.
struct SolveRecord {
  std::size_t cells = 0;
  int degree = 0;
  std::size_t unknowns = 0;
  std::size_t counted = 0;
  double counted_below_hz = 0;
  std::vector<double>
      error_cents;  ///< For each elastic mode. A drum has neither these nor the figures above.
  std::vector<double> radiation_efficiency;
  bool approximate_radiation = false;
};

SolveRecord solve_record(const Solution& solution);
SolveRecord solve_record(const RoundSolution& solution);

/// Empty for a database that has been stripped to its playback group.
std::optional<SolveRecord> read_solve_record(const std::filesystem::path& file);

/// What reports, comparisons and exports draw on. Whatever a file lacks is empty. The modes are the elastic
/// ones.
struct Contents {
  std::string file;
  ModalDatabase playback;
  std::optional<SolveRecord> record;
  std::string model_text;
  Surface surface;  ///< A plate's plan, or a solid's section.
  Patches patches;
  std::vector<float> removal_cents;  ///< [mode][patch]

  // A plate's.
  std::vector<int> cell_layers;
  std::vector<float> shapes;  ///< [mode][node]
  std::size_t polar_angles = 0;
  std::size_t azimuths = 0;
  std::vector<std::complex<float>> directivity;  ///< [mode][polar angle][azimuth], over the upper half space.

  TestedModes tested;  ///< The nodes and shapes of a modal test.

  [[nodiscard]] std::size_t modes() const { return playback.elastic.size(); }
  [[nodiscard]] bool has_shapes() const { return !shapes.empty() || !playback.bodies.empty(); }
};

Contents read_contents(const std::filesystem::path& file);

/// The modes in vacuum of an earlier solve, if the file is a sound database and they bear this fingerprint.
std::optional<Modes> read_matching_modes(const std::filesystem::path& file, const std::string& fingerprint,
                                         std::size_t materials);

}  // namespace chladni
