// Times the eigensolver alone on a plate's mesh and writes its matrix for SciPy, prints a solid's
// frequencies, or compares the two Lanczos methods.
#include <fmt/format.h>

#include <chrono>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <numbers>

#include "meshing/mesh.hpp"
#include "model/plate_model.hpp"
#include "readers/toml/read_model.hpp"
#include "solver/eigen/spectrum.hpp"
#include "solver/plate/plate_system.hpp"
#include "solver/plate/solve_modes.hpp"
#include "solver/revolved/section_system.hpp"
#include "solver/revolved/solve_body.hpp"
#include "solver/solid/solid_modes.hpp"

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
void time_lowest(const Plate& plate, const Pencil& pencil, int count, const Workers& workers) {
  const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  Spectrum spectrum(pencil, workers);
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

// Prints the processor time that each method takes over the lowest slice, with its factorisation.
void compare_methods(const std::string& name, const Pencil& pencil, double guess_hz) {
  const Workers alone;
  Spectrum spectrum(pencil, alone);
  double bound = to_eigenvalue(guess_hz);
  for (Eigen::Index before = 0; before < 48; bound *= 1.6) {
    const Eigen::Index count = spectrum.count_below(bound);
    if (count == before || 2 * count < 3 * before) continue;
    before = count;
    std::array<double, 2> best_ms{HUGE_VAL, HUGE_VAL};
    for (std::size_t turn = 0; turn < 6; ++turn) {
      const std::clock_t start = std::clock();
      spectrum.solve_below(
          bound, [](Eigen::Index, const Eigenpairs&) {},
          turn % 2 == 0 ? Spectrum::Method::kSpectra : Spectrum::Method::kBlockLanczos);
      best_ms.at(turn % 2) =
          std::min(best_ms.at(turn % 2), 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    fmt::print(
        "{}, {} unknowns, {} modes: Spectra {:.1f} ms, block Lanczos {:.1f} ms, ratio {:.2f}; {} is used\n",
        name, pencil.stiffness.size, count, best_ms[0], best_ms[1], best_ms[0] / best_ms[1],
        count > spectrum.most_for_spectra() ? "block Lanczos" : "Spectra");
  }
}

// On the elements that a plate gets for the default count of modes, or on a solid's second harmonic.
void compare_methods(const char* model_file) {
  const Model model = read_model(model_file);
  const std::string name = std::filesystem::path(model_file).stem();
  if (model.kind == "revolved") {
    const Revolved& body = std::get<Revolved>(model.drawn<RoundModel>().bodies.front().shape);
    const Mesh mesh =
        mesh_profile(body.profile, body.material.plies, bounding_box(body.profile.points).diagonal() / 30);
    compare_methods(name, SectionSystem(body, mesh, 4).harmonic(2), 100);
    return;
  }
  const double top_hz = estimate_frequency_hz(model.drawn<PlateModel>().plate, ModeRequest::kDefaultCount);
  const Resolution resolution = choose_resolution(model.drawn<PlateModel>().plate, top_hz, {});
  compare_methods(
      name,
      assemble_plate(model.drawn<PlateModel>().plate,
                     mesh_plate(model.drawn<PlateModel>().plate, resolution.sizes), resolution.degree, {}),
      top_hz / 10);
}

// Without the radiation, which the peer does not compute.
void solve_modes_alone(const char* model_file) {
  const Model model = read_model(model_file);
  const RoundBody& body = model.drawn<RoundModel>().bodies.front();
  for (const RoundMode& mode :
       list_modes(body, solve_circumferential(body, Workers{available_cores()}), {})) {
    if (mode.frequency_hz > 0) fmt::print("{}\n", mode.frequency_hz);
  }
}

// The same for a solid, after its unknowns and its degree.
void solve_solid_alone(const char* model_file, bool cubic) {
  const Model model = read_model(model_file);
  const Workers workers{available_cores()};
  const SolidModes modes =
      cubic ? solve_solid_at_degree(model, 3, workers) : solve_solid_modes(model, workers);
  fmt::print("{} {}\n{}\n", modes.record.unknowns, modes.record.degree,
             fmt::join(std::span(modes.frequency_hz).subspan(modes.rigid), "\n"));
}

void run(const char* model_file, const char* matrix_file) {
  const Plate plate = read_model(model_file).drawn<PlateModel>().plate;
  const Workers workers{available_cores()};
  // A coarse mesh, to keep SciPy within minutes.
  const Resolution resolution{3, {0.08}};
  const PlateSystem system =
      assemble_plate(plate, mesh_plate(plate, resolution.sizes), resolution.degree, workers);
  write_matrix(system.stiffness, matrix_file);
  for (const int count : {50, 500}) time_lowest(plate, system, count, workers);
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) try {
  if (count > 2 && std::string_view(arguments[1]) == "--lanczos") {
    for (int i = 2; i < count; ++i) chladni::compare_methods(arguments[i]);
    return 0;
  }
  if (const std::string_view flag = count == 3 ? arguments[1] : ""; flag == "--solid" || flag == "--cubic") {
    chladni::solve_solid_alone(arguments[2], flag == "--cubic");
    return 0;
  }
  if (count != 2 && count != 3)
    throw std::invalid_argument(
        "usage: solver_bench PLATE MATRIX | REVOLVED | --solid|--cubic MODEL | --lanczos MODEL...");
  count == 3 ? chladni::run(arguments[1], arguments[2]) : chladni::solve_modes_alone(arguments[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
