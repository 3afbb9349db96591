// A solid of any shape, from its model to a body.
#include "solver/solve_model.hpp"

#include "body/nodal/nodal_shapes.hpp"
#include "solver/air/radiate.hpp"
#include "solver/playback_modes.hpp"
#include "solver/solid/solid_modes.hpp"

namespace chladni {
namespace {

Vec3 moved_at(const SolidModes& modes, std::size_t mode, std::size_t place) {
  const float* moved = &modes.displacement[3 * (mode * modes.surface.places.size() + place)];
  return {moved[0], moved[1], moved[2]};
}

// Twice the area, along the outward normal.
Vec3 triangle_vector(const SampledSurface& surface, const std::array<int, 3>& corners) {
  const Vec3& first = surface.positions_m[corners[0]];
  return cross3(surface.positions_m[corners[1]] - first, surface.positions_m[corners[2]] - first);
}

// It refers to the modes.
RadiatingSurface radiating_surface(const SolidModes& modes) {
  std::vector<Vec3> normals;
  for (const std::array<int, 3>& corners : modes.surface.triangles) {
    const Vec3 across = triangle_vector(modes.surface, corners);
    normals.push_back(norm3(across) > 0 ? unit3(across) : across);
  }
  RadiatingSurface surface;
  surface.nodes_m = modes.surface.positions_m;
  surface.triangles = modes.surface.triangles;
  surface.frequency_hz = modes.frequency_hz;
  surface.normal_shape = [&modes, normals](std::size_t mode) {
    std::vector<float> values;
    for (std::size_t i = 0; i < normals.size(); ++i) {
      for (const int place : modes.surface.triangles[i])
        values.push_back(static_cast<float>(dot(normals[i], moved_at(modes, mode, place))));
    }
    return values;
  };
  return surface;
}

// By the axis that has most of the surface's motion.
std::vector<std::string> label_by_axis(const SolidModes& modes) {
  constexpr double kMost = 0.7;
  std::vector<double> areas(modes.surface.places.size());
  for (const std::array<int, 3>& corners : modes.surface.triangles) {
    for (const int place : corners) areas[place] += norm3(triangle_vector(modes.surface, corners));
  }
  std::vector<std::string> labels(modes.rigid, "rigid");
  for (std::size_t mode = modes.rigid; mode < modes.frequency_hz.size(); ++mode) {
    Vec3 squares{};
    for (std::size_t place = 0; place < areas.size(); ++place) {
      const auto [x, y, z] = moved_at(modes, mode, place);
      squares = squares + areas[place] * Vec3{x * x, y * y, z * z};
    }
    const std::size_t axis = std::ranges::max_element(squares) - squares.begin();
    const bool is_clear = squares.at(axis) > kMost * (squares[0] + squares[1] + squares[2]);
    labels.push_back(is_clear ? std::string("along ") + "xyz"[axis] : "mixed");
  }
  return labels;
}

std::unique_ptr<Shapes> surface_shapes(const SolidModes& modes, AirLoad& load) {
  std::unique_ptr<NodalShapes> shapes = std::make_unique<NodalShapes>();
  for (const SampledSurface::Vertex& vertex : modes.surface.vertices) {
    shapes->numbers.push_back(static_cast<int>(shapes->numbers.size()) + 1);
    shapes->positions_m.push_back(modes.surface.positions_m[vertex.place]);
    shapes->normals.push_back(vertex.normal);
  }
  for (const auto& [a, b, c] : modes.surface.vertex_triangles) shapes->quads.push_back({a, b, c, c});
  shapes->displacement.reserve(3 * shapes->numbers.size() * (modes.frequency_hz.size() - modes.rigid));
  for (std::size_t mode = modes.rigid; mode < modes.frequency_hz.size(); ++mode) {
    for (const SampledSurface::Vertex& vertex : modes.surface.vertices) {
      for (const double part : moved_at(modes, mode, vertex.place))
        shapes->displacement.push_back(static_cast<float>(part));
    }
  }
  shapes->directivity = {load.polar_deg, load.azimuth_deg,
                         without_rigid(std::move(load.directivity), modes.frequency_hz.size(), modes.rigid)};
  return shapes;
}

// Whether one mesh serves both.
bool same_shape(const Model& first, const Model& second) {
  const SolidModel& a = first.drawn<SolidModel>();
  const SolidModel& b = second.drawn<SolidModel>();
  const auto same_region = [](const SolidRegion& p, const SolidRegion& q) {
    return p.group == q.group && p.box_m == q.box_m && p.at_m == q.at_m && p.radius_m == q.radius_m;
  };
  return a.shape == b.shape && a.part_of_volume == b.part_of_volume &&
         std::ranges::equal(a.supports, b.supports, {}, &SolidSupport::held, &SolidSupport::held) &&
         std::ranges::equal(a.supports, b.supports, same_region, &SolidSupport::region,
                            &SolidSupport::region) &&
         std::ranges::equal(a.masses, b.masses, same_region, &SolidMass::region, &SolidMass::region) &&
         first.air.density == second.air.density && first.air.sound_speed == second.air.sound_speed;
}

}  // namespace

ModalBody solve_tetrahedra(const Model& model, const Workers& workers, const FindEarlier& /*earlier*/) {
  const SolidModes modes = solve_solid_modes(model, workers);
  Radiation radiation = radiate(radiating_surface(modes), model.listeners, model.air, workers);
  ModalBody body{.record = modes.record};
  body.playback.mass_kg = modes.mass_kg;
  body.playback.ports = modes.ports;
  add_modes_in_air({modes.rigid, modes.frequency_hz, modes.error_cents, modes.loss_factor,
                    label_by_axis(modes), modes.port_shape},
                   model.listeners, model.air, radiation, body);
  body.shapes = surface_shapes(modes, radiation.load);
  return body;
}

LowestModes solve_tetrahedra_lowest(const Model& model, std::span<const Model> variants,
                                    const Workers& workers) {
  std::vector<const SolidModel*> solids;
  std::vector<std::size_t> places;  // Among the variants.
  for (std::size_t i = 0; i < variants.size(); ++i) {
    if (!same_shape(model, variants[i])) continue;
    solids.push_back(&variants[i].drawn<SolidModel>());
    places.push_back(i);
  }
  const SolidModes modes = solve_solid_modes(model, workers, solids);
  const std::vector<double> frequency_hz =
      model.air.loading ? load_by_air(radiating_surface(modes), model.air, workers).frequency_hz
                        : modes.frequency_hz;
  return lowest_in_order(modes.rigid, frequency_hz, label_by_axis(modes), modes.variant_shift, places,
                         variants.size());
}

}  // namespace chladni
