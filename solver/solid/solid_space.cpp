#include "solver/solid/solid_space.hpp"

#include <numeric>
#include <set>

#include "meshing/refine/imprint.hpp"

namespace chladni {
namespace {

// deal.II judges a cell by its corners, and those of a thin curved cell can span a negative volume.
Tetrahedra with_upright_corners(Tetrahedra mesh) {
  for (std::array<int, 10>& cell : mesh.cells) {
    const auto side = [&](std::size_t corner) {
      return mesh.nodes_m[cell.at(corner)] - mesh.nodes_m[cell[0]];
    };
    if (dot(cross3(side(1), side(2)), side(3)) < 0)
      cell = {cell[1], cell[0], cell[2], cell[3], cell[4], cell[6], cell[5], cell[8], cell[7], cell[9]};
  }
  return mesh;
}

std::vector<ShapeValue> joined(std::vector<ShapeValue> first, const std::vector<ShapeValue>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

// The edges and the faces, numbered.
struct SolidSpace::Entities {
  struct Edge {
    int number = 0;
    int middle_node = 0;
  };
  std::map<std::array<int, 2>, Edge> edges;
  std::map<std::array<int, 3>, int> faces;

  explicit Entities(const Tetrahedra& mesh) {
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      for (std::size_t i = 0; i < 6; ++i)
        edges.emplace(edge_name(mesh.cells[cell], i),
                      Edge{static_cast<int>(edges.size()), mesh.cells[cell].at(4 + i)});
      for (int opposite = 0; opposite < 4; ++opposite)
        faces.emplace(CellFace{cell, opposite}.name(mesh), faces.size());
    }
  }

  static std::array<int, 2> edge_name(const std::array<int, 10>& cell, std::size_t edge) {
    return in_order<2>({cell.at(Tetrahedra::kEdges.at(edge)[0]), cell.at(Tetrahedra::kEdges.at(edge)[1])});
  }

  // Among the functions that a degree adds, the first of a face, and of the inside of a cell.
  [[nodiscard]] int face_start(int face, int degree) const {
    return static_cast<int>(edges.size()) + face * added_to_face(degree);
  }
  [[nodiscard]] int inside_start(std::size_t cell, int degree) const {
    return face_start(static_cast<int>(faces.size()), degree) + static_cast<int>(cell) * added_inside(degree);
  }
};

SolidSpace::SolidSpace(Tetrahedra mesh, const SolidModel& solid, int degree)
    : mesh_(with_upright_corners(std::move(mesh))),
      degree_(degree),
      elements_(place_quadratic_elements(mesh_, 2 * degree + 1)) {
  const Entities entities(mesh_);
  number_functions(entities);
  std::vector<std::vector<ShapeValue>> quadratic;
  for (const Barycentric& point : elements_.points) quadratic.push_back(quadratic_shapes(point));
  Ranks order{0, 1, 2, 3};
  do {
    for (std::size_t point = 0; point < quadratic.size(); ++point)
      shapes_[order].push_back(
          joined(quadratic[point], hierarchic_shapes(order, degree + 1, elements_.points[point])));
  } while (std::ranges::next_permutation(order).found);

  for (std::size_t i = 0; i < solid.supports.size(); ++i)
    hold(entities, held_group(mesh_, solid, i), solid.supports[i].held);
  std::vector<Eigen::Triplet<double>> terms;
  int unknowns = 0;
  for (const FreedomTerm& term : resolve_constraints(functions_.at(degree + 1), held_)) {
    terms.emplace_back(term.freedom, term.unknown, term.weight);
    unknowns = std::max(unknowns, term.unknown + 1);
  }
  expansion_.resize(3 * functions(degree + 1), unknowns);
  expansion_.setFromTriplets(terms.begin(), terms.end());
}

void SolidSpace::number_functions(const Entities& entities) {
  functions_[2] = static_cast<int>(mesh_.nodes_m.size());
  for (int own = 3; own <= degree_ + 1; ++own)
    functions_[own] = functions_[own - 1] + entities.inside_start(mesh_.cells.size(), own);
  for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
    for (const int node : mesh_.cells[cell]) cell_functions_.push_back(node_function(node));
    for (int own = 3; own <= degree_ + 1; ++own) {
      const auto add = [&](int start, int count) {
        for (int i = 0; i < count; ++i) cell_functions_.push_back(functions_[own - 1] + start + i);
      };
      for (std::size_t i = 0; i < 6; ++i)
        add(entities.edges.at(Entities::edge_name(mesh_.cells[cell], i)).number, 1);
      for (int opposite = 0; opposite < 4; ++opposite)
        add(entities.face_start(entities.faces.at(CellFace{cell, opposite}.name(mesh_)), own),
            added_to_face(own));
      add(entities.inside_start(cell, own), added_inside(own));
    }
  }
}

void SolidSpace::hold(const Entities& entities, const Tetrahedra::Group& group,
                      const std::vector<Vec3>& directions) {
  std::vector<std::array<int, 2>> edges = group.edges;
  std::set<int> functions;
  for (const std::array<int, 3>& face : group.faces) {
    for (std::size_t i = 0; i < 3; ++i) edges.push_back({face.at(i), face.at((i + 1) % 3)});
    for (int own = 3; own <= degree_ + 1; ++own) {
      for (int i = 0; i < added_to_face(own); ++i)
        functions.insert(functions_[own - 1] + entities.face_start(entities.faces.at(in_order(face)), own) +
                         i);
    }
  }
  for (const std::array<int, 2>& ends : edges) {
    const Entities::Edge& edge = entities.edges.at(in_order(ends));
    for (const int node : {ends[0], ends[1], edge.middle_node}) functions.insert(node_function(node));
    for (int own = 3; own <= degree_ + 1; ++own) functions.insert(functions_[own - 1] + edge.number);
  }
  for (const int node : group.corners) functions.insert(node_function(node));
  for (const int function : functions)
    held_[function].insert(held_[function].end(), directions.begin(), directions.end());
}

SolidSpace::Ranks SolidSpace::ranks(std::size_t cell) const {
  const std::span<const int> corners = std::span(mesh_.cells[cell]).first(4);
  Ranks order{};
  for (std::size_t i = 0; i < 4; ++i)
    order.at(i) =
        static_cast<int>(std::ranges::count_if(corners, [&](int other) { return other < corners[i]; }));
  return order;
}

double SolidSpace::volume_m3(std::size_t cell) const {
  const double* weights = &elements_.volumes_m3[cell * elements_.points.size()];
  return std::accumulate(weights, weights + elements_.points.size(), 0.0);
}

std::span<const int> SolidSpace::cell_functions(std::size_t cell, int degree) const {
  return std::span(cell_functions_).subspan(cell * shapes_up_to(degree_ + 1), shapes_up_to(degree));
}

SparseRows SolidSpace::expansion(int degree) const {
  const Index rows = 3 * functions(degree);
  const int* columns = expansion_.innerIndexPtr();
  const int terms = expansion_.outerIndexPtr()[rows];
  return expansion_.topLeftCorner(rows, terms == 0 ? 0 : *std::max_element(columns, columns + terms) + 1);
}

MatrixXd SolidSpace::weighted_values(std::size_t cell, int degree) const {
  const std::vector<std::vector<ShapeValue>>& shapes = shapes_.at(ranks(cell));
  MatrixXd values(shapes_up_to(degree), shapes.size());
  for (Index point = 0; point < values.cols(); ++point) {
    const double root = std::sqrt(elements_.volumes_m3[cell * shapes.size() + point]);
    for (Index i = 0; i < values.rows(); ++i) values(i, point) = root * shapes[point][i].value;
  }
  return values;
}

MatrixXd SolidSpace::weighted_gradients(std::size_t cell, int degree) const {
  const std::vector<std::vector<ShapeValue>>& shapes = shapes_.at(ranks(cell));
  MatrixXd gradients(3 * shapes_up_to(degree), shapes.size());
  for (Index point = 0; point < gradients.cols(); ++point) {
    const double root = std::sqrt(elements_.volumes_m3[cell * shapes.size() + point]);
    const std::array<Vec3, 3>& axes = elements_.slopes[cell * shapes.size() + point];
    for (Index i = 0; i < shapes_up_to(degree); ++i) {
      const Vec3 slope = root * shapes[point][i].slope;
      std::ranges::copy(slope[0] * axes[0] + slope[1] * axes[1] + slope[2] * axes[2],
                        &gradients(3 * i, point));
    }
  }
  return gradients;
}

SparseRows SolidSpace::values_at(const std::vector<CellPlace>& places, int degree) const {
  std::map<Barycentric, std::vector<ShapeValue>> quadratic;  // deal.II's are slow, and places recur.
  std::vector<Eigen::Triplet<double>> terms;
  for (int row = 0; row < std::ssize(places); ++row) {
    const CellPlace& place = places[row];
    std::vector<ShapeValue>& known = quadratic[place.at];
    if (known.empty()) known = quadratic_shapes(place.at);
    const std::vector<ShapeValue> shapes =
        joined(known, hierarchic_shapes(ranks(place.face.cell), degree, place.at));
    const std::span<const int> own = cell_functions(place.face.cell, degree);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      if (std::abs(shapes[i].value) > 1e-14) terms.emplace_back(row, own[i], shapes[i].value);
    }
  }
  SparseRows values(std::ssize(places), functions(degree));
  values.setFromTriplets(terms.begin(), terms.end());
  return values;
}

}  // namespace chladni
