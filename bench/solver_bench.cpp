// Times the eigensolver alone on a plate's mesh and writes its matrix for SciPy, or prints a solid's
// frequencies.
#include <fmt/format.h>

#include <chrono>
#include <fstream>
#include <numbers>

#include "readers/toml/read_model.hpp"
#include "solver/eigen/spectrum.hpp"
#include "solver/plate/plate_system.hpp"
#include "solver/plate/resolution.hpp"
#include "solver/revolved/solve_body.hpp"

namespace chladni {
namespace {

// Records of row, column and value for the lower triangle of each cell. Repeated places add up.
void write_matrix(const CellMatrix& matrix, const char* file) {
  struct Record {
    int row;
    int column;
    double value;
  };
  std::ofstream out(file, std::ios::binary);
  for (const CellBlock& cell : matrix.cells) {
    const double* value = cell.lower.data();
    for (std::size_t j = 0; j < cell.unknowns.size(); ++j) {
      for (std::size_t i = j; i < cell.unknowns.size(); ++i) {
        const Record record{cell.unknowns[i], cell.unknowns[j], *value++};
        out.write(reinterpret_cast<const char*>(&record), sizeof record);
      }
    }
  }
}

// Prints the count, the seconds and the last eigenvalue.
void time_lowest(const Plate& plate, const CellMatrix& matrix, int count, const Workers& workers) {
  const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  Spectrum spectrum(matrix, workers);
  const double guess = std::pow(2 * std::numbers::pi * estimate_frequency_hz(plate, count), 2);
  double last = 0;
  spectrum.solve_below(spectrum.bound_of_lowest(count, guess),
                       [&](Eigen::Index first, const Eigenpairs& pairs) {
                         if (first < count && count <= first + pairs.values.size())
                           last = pairs.values[count - 1 - first];
                       });
  fmt::print("{} {} {}\n", count,
             std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(), last);
}

// Without the radiation, which the peer does not compute.
void solve_modes_alone(const char* model_file) {
  const Model model = read_model(model_file);
  const RoundBody& body = model.round->bodies.front();
  for (const RoundMode& mode :
       list_modes(body, solve_circumferential(body, Workers{available_cores()}), {})) {
    if (mode.frequency_hz > 0) fmt::print("{}\n", mode.frequency_hz);
  }
}

void run(const char* model_file, const char* matrix_file) {
  const Plate plate = read_model(model_file).plate;
  const Workers workers{available_cores()};
  // A coarse mesh, to keep SciPy within minutes.
  const Resolution resolution{3, {0.08}};
  const PlateSystem system =
      assemble_plate(plate, mesh_plate(plate, resolution.sizes), resolution.degree, workers);
  write_matrix(system.stiffness, matrix_file);
  for (const int count : {50, 500}) time_lowest(plate, system.stiffness, count, workers);
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) try {
  if (count != 2 && count != 3) throw std::invalid_argument("usage: solver_bench PLATE MATRIX | REVOLVED");
  count == 3 ? chladni::run(arguments[1], arguments[2]) : chladni::solve_modes_alone(arguments[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
