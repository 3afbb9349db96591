#include "solver/joined/solve_assembly.hpp"

#include <fmt/format.h>

#include "body/shapes.hpp"
#include "model/reject.hpp"
#include "solver/air/radiate.hpp"
#include "solver/eigen/dense.hpp"
#include "solver/joined/box_faces.hpp"
#include "solver/joined/joined_parts.hpp"
#include "solver/plate/plate_ports.hpp"
#include "solver/plate/solve_modes.hpp"
#include "solver/radiation/air_load.hpp"

namespace chladni {
namespace {

constexpr int kFewestModes = 24;
constexpr double kFittingsLoss = 0.04;

// The joints mix in modes from well above the band.
Part solve_part(const Plate& plate, ModeRequest request, const Workers& workers) {
  if (request.count) request.count = kFewestModes + *request.count * 5 / 4;
  if (request.up_to_hz) *request.up_to_hz *= 1.25;
  if (request.up_to_hz && estimate_mode_count(plate, *request.up_to_hz) < kFewestModes)
    std::tie(request.count, request.up_to_hz) = std::pair(kFewestModes, std::nullopt);
  Part part{solve_modes(plate, request, workers), {}, {}};
  part.loss_factor = material_losses(plate, part.modes);
  part.added_mass.resize(part.modes.size());
  return part;
}

std::vector<double> added_mass_alone(const Plate& plate, const Modes& modes, const Air& air,
                                     const Workers& workers) {
  if (!air.baffle) return load_by_air(sheet_surface(plate, modes), air, workers).added_mass;
  return air_load(modes, air, shortest_wavelength_m(plate, modes.frequency_hz.back()), workers).added_mass;
}

// Each mode of either plate moves on the whole box, while the rest of that stands still.
void load_on_box(const Plate& top_plate, const Assembly& assembly, const Air& air, const Workers& workers,
                 Part& top, Part& back) {
  std::vector<double> frequency_hz = top.modes.frequency_hz;
  frequency_hz.insert(frequency_hz.end(), back.modes.frequency_hz.begin(), back.modes.frequency_hz.end());
  const Order order = ascending(frequency_hz);
  const auto part_of = [&](std::size_t mode) {
    return order[mode] < top.modes.size() ? std::pair(&top, order[mode])
                                          : std::pair(&back, order[mode] - top.modes.size());
  };
  RadiatingSurface box =
      box_surface(top_plate, assembly, top.modes.surface, back.modes.surface, [&](std::size_t mode) {
        const auto [part, own] = part_of(mode);
        BoxMotion motion;
        (part == &top ? motion.top : motion.back)
            .assign(part->modes.shape(own).begin(), part->modes.shape(own).end());
        return motion;
      });
  reorder_rows(order, frequency_hz);
  box.frequency_hz = frequency_hz;
  const std::vector<double> added_mass = load_by_air(box, air, workers).added_mass;
  for (std::size_t mode = 0; mode < added_mass.size(); ++mode)
    part_of(mode).first->added_mass[part_of(mode).second] = added_mass[mode];
}

// The parts meet the mass of the air outside before they are joined, each mode at its frequency in vacuum.
void add_outer_air(const Plate& top_plate, const Assembly& assembly, Air air, const Workers& workers,
                   Part& top, Part& back) {
  air.loading = false;
  if (assembly.cavity && !air.baffle) {
    load_on_box(top_plate, assembly, air, workers, top, back);
  } else {
    top.added_mass = added_mass_alone(top_plate, top.modes, air, workers);
    if (assembly.back) back.added_mass = added_mass_alone(*assembly.back, back.modes, air, workers);
  }
  for (Part* part : {&top, &back}) {
    for (double& added : part->added_mass) added = loaded_mass(added) - 1;
  }
}

// [value][mode]
MatrixXd columns_of(const std::vector<float>& values, const Modes& modes) {
  const Index count = std::ssize(modes.frequency_hz);
  return Eigen::Map<const Eigen::MatrixXf>(values.data(), std::ssize(values) / count, count).cast<double>();
}

std::vector<float> flat(const MatrixXd& matrix) { return {matrix.data(), matrix.data() + matrix.size()}; }

// A hole's flow is laid on the top around its rim, and the back's spread over all of it.
MatrixXd add_sources(MatrixXd shapes, const Plate& top_plate, const Part& top, const Part& back,
                     const JoinedParts& parts, const MatrixXd& vectors) {
  const VectorXd areas = node_areas(top.modes.surface);
  for (Index hole = 0; hole < parts.holes; ++hole) {
    const Polyline& rim = top_plate.loops[1 + hole].points;
    const double reach_m = std::abs(breadth(rim)) / 4 + 0.02 * breadth(top_plate.loops.front().points);
    VectorXd near(areas.size());
    for (Index node = 0; node < near.size(); ++node)
      near[node] = std::exp(-std::pow(distance_to_boundary(rim, top.modes.surface.nodes[node]) / reach_m, 2));
    shapes.noalias() += near / near.dot(areas) * vectors.row(parts.first_hole + hole);
  }
  if (back.modes.size() == 0) return shapes;
  const VectorXd volumes =
      columns_of(back.modes.shapes, back.modes).transpose() * node_areas(back.modes.surface);
  shapes.rowwise() +=
      volumes.transpose() * vectors.middleRows(parts.first_of_back, volumes.size()) / areas.sum();
  return shapes;
}

RadiatingSurface moving_box(const Plate& top_plate, const Assembly& assembly, const Modes& joined,
                            const Part& back, const JoinedParts& parts, const MatrixXd& vectors) {
  Eigen::MatrixXf of_back(0, vectors.cols());
  if (assembly.back) {
    of_back = (columns_of(back.modes.shapes, back.modes) *
               vectors.middleRows(parts.first_of_back, parts.first_of_air - parts.first_of_back))
                  .cast<float>();
  }
  const auto motion = [of_top = columns_of(joined.shapes, joined).cast<float>().eval(), of_back,
                       flows = vectors.middleRows(parts.first_hole, parts.holes).eval()](std::size_t mode) {
    const auto column = [mode]<typename Matrix>(const Matrix& matrix) {
      return std::vector(matrix.data() + mode * matrix.rows(), matrix.data() + (mode + 1) * matrix.rows());
    };
    return BoxMotion{column(of_top), column(of_back), column(flows)};
  };
  RadiatingSurface box = box_surface(top_plate, assembly, joined.surface, back.modes.surface, motion);
  box.frequency_hz = joined.frequency_hz;
  return box;
}

// Each figure of a mode is that of the parts' modes, weighted by their shares of its energy.
void add_figures(const Assembly& assembly, const Part& top, const Part& back, const JoinedParts& parts,
                 const VectorXd& vector, double eigenvalue, AssembledModes& out) {
  Modes& modes = out.modes;
  const std::size_t materials = top.modes.material_share.size() / top.modes.size();
  const VectorXd motion = vector.cwiseProduct(parts.mass * vector);
  const double in_air =
      motion.segment(parts.first_of_air, parts.first_hole + parts.holes - parts.first_of_air).sum();
  const double in_back = motion.segment(parts.first_of_back, parts.first_of_air - parts.first_of_back).sum();
  double loss_factor = kFittingsLoss * vector.dot(parts.fittings * vector) / eigenvalue +
                       (assembly.cavity ? assembly.cavity->loss_factor * in_air : 0);
  modes.frequency_hz.push_back(std::sqrt(eigenvalue) / (2 * pi));
  modes.labels.emplace_back(in_air > std::max(in_back, 1 - in_air - in_back) ? "air"
                            : in_back > 1 - in_air - in_back                 ? "back"
                                                                             : "top");
  for (std::vector<double>* figures : {&modes.error_cents, &modes.normal_share}) figures->push_back(0);
  modes.material_share.resize(modes.size() * materials);
  for (Index row = 0; row < parts.first_of_air; ++row) {
    const bool of_top = row < parts.first_of_back;
    const Part& part = of_top ? top : back;
    const Index own = of_top ? row : row - parts.first_of_back;
    const double share = std::pow(2 * pi * part.modes.frequency_hz[own] * vector[row], 2) / eigenvalue;
    loss_factor += share * part.loss_factor[own];
    modes.error_cents.back() += share * part.modes.error_cents[own];
    modes.normal_share.back() += vector[row] * vector[row] * part.modes.normal_share[own];
    for (std::size_t i = 0; i < materials && of_top; ++i)
      modes.material_share[(modes.size() - 1) * materials + i] +=
          share * top.modes.material_share[own * materials + i];
  }
  out.loss_factor.push_back(loss_factor);
}

std::vector<std::string> list_caveats(const JoinedParts& parts, const Part& top, const Part& back,
                                      const Air& air, double band_hz) {
  std::vector<std::string> caveats{fmt::format(
      "The joined body's modes are not counted. By their inertia, its top's are complete to {:.0f} Hz{}. "
      "The errors include an estimate for the parts' higher modes, which are left out.",
      top.modes.frequency_hz.back(),
      back.modes.size() > 0 ? fmt::format(" and its back's to {:.0f} Hz", back.modes.frequency_hz.back())
                            : "")};
  if (!parts.cavity) return caveats;
  const double air_hz = parts.cavity->complete_below() * air.sound_speed / (2 * pi);
  caveats.push_back(fmt::format(
      "The air in the box is taken as even through its depth, and has its modes up to {:.0f} Hz.{}", air_hz,
      air_hz < band_hz ? " Above that, modes of the air are missing from this list." : ""));
  return caveats;
}

}  // namespace

AssembledModes solve_assembly(const Plate& top_plate, const Assembly& assembly, const Air& air,
                              const ModeRequest& request, const Workers& workers,
                              const std::optional<Saddle>& saddle) {
  ModeRequest of_the_top = request;
  of_the_top.with_in_plane = true;
  Part top = solve_part(top_plate, of_the_top, workers);
  Part back = assembly.back ? solve_part(*assembly.back, request, workers) : Part{};
  if (air.loading) add_outer_air(top_plate, assembly, air, workers, top, back);
  workers.report("joining the parts");
  const JoinedParts parts(top_plate, assembly, air, top, back,
                          request.up_to_hz.value_or(top.modes.counted_below_hz),
                          saddle ? saddle->strings() : 0);
  const Eigenpairs pairs = symmetric_eigenpairs(parts.stiffness, parts.mass);
  // Air that goes in at one hole and out at another meets no spring.
  const Index first = std::max<Index>(0, parts.holes - 1);
  const double top_hz = request.up_to_hz.value_or(HUGE_VAL);
  const Index count = std::min<Index>(request.count.value_or(ModeRequest::kMostModes),
                                      (pairs.values.array() <= std::pow(2 * pi * top_hz, 2)).count() - first);
  if (count < 1) reject("{} holds no modes: the first lies above {:g} Hz", request.origin, top_hz);
  const MatrixXd vectors = pairs.vectors.middleCols(first, count);

  AssembledModes out;
  Modes& modes = out.modes;
  for (Index i = 0; i < count; ++i) {
    add_figures(assembly, top, back, parts, vectors.col(i), pairs.values[first + i], out);
    modes.error_cents.back() += truncation_cents(parts, air, vectors.col(i), pairs.values[first + i]);
  }
  modes.fingerprint = "assembled";
  modes.surface = top.modes.surface;
  modes.cell_layers = top.modes.cell_layers;
  modes.unknowns = top.modes.unknowns + back.modes.unknowns;
  modes.mass_kg = top.modes.mass_kg + back.modes.mass_kg + assembly.fittings_kg();
  modes.caveats =
      list_caveats(parts, top, back, air, count == request.count ? modes.frequency_hz.back() : top_hz);
  const MatrixXd of_top = vectors.topRows(parts.first_of_back);
  const MatrixXd shapes = columns_of(top.modes.shapes, top.modes) * of_top;
  modes.shapes = flat(shapes);
  modes.in_plane = flat(columns_of(top.modes.in_plane, top.modes) * of_top);
  const std::size_t nodes = modes.surface.nodes.size();
  modes.stored_in_plane.resize(modes.size(), nodes);
  for (std::size_t mode = 0; mode < modes.size(); ++mode)
    modes.stored_in_plane.set(mode, std::span(modes.in_plane).subspan(2 * mode * nodes, 2 * nodes));
  if (assembly.cavity && air.baffle)
    out.sources = flat(add_sources(shapes, top_plate, top, back, parts, vectors));
  if (assembly.cavity) out.outside = moving_box(top_plate, assembly, modes, back, parts, vectors);
  if (assembly.bridge) out.strings = vectors.transpose() * parts.strings;
  if (!assembly.bridge && saddle) out.strings = of_top.transpose() * saddle_shapes(top.modes, *saddle);
  return out;
}

}  // namespace chladni
