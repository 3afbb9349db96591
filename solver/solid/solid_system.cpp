#include "solver/solid/solid_system.hpp"

#include <Eigen/LU>

#include "meshing/refine/imprint.hpp"
#include "solver/eigen/dense.hpp"
#include "solver/solid/surface_patch.hpp"

namespace chladni {
namespace {

using Eigen::Matrix3d;

// Hooke's tensor as c[3 k + l](a, b) = C_kalb, so that the energy is du_k/dx_a c du_l/dx_b.
using Elasticity = std::array<Matrix3d, 9>;

Elasticity elasticity_of(const SolidPart& part) {
  const Solid& solid = part.material.plies.front().solid;
  const double lr = -solid.nu_LR / solid.E_L;
  const double lt = -solid.nu_LT / solid.E_L;
  const double rt = -solid.nu_RT / solid.E_R;
  const Matrix3d normal =
      Matrix3d{{1 / solid.E_L, lr, lt}, {lr, 1 / solid.E_R, rt}, {lt, rt, 1 / solid.E_T}}.inverse();
  const Matrix3d shear{{0, solid.G_LR, solid.G_LT}, {solid.G_LR, 0, solid.G_RT}, {solid.G_LT, solid.G_RT, 0}};
  const std::array<Eigen::Vector3d, 3> axes{Eigen::Vector3d(part.grain.data()),
                                            Eigen::Vector3d(part.radial.data()),
                                            Eigen::Vector3d(cross3(part.grain, part.radial).data())};
  Elasticity tensor;
  tensor.fill(Matrix3d::Zero());
  for (Index m = 0; m < 3; ++m) {
    for (Index n = 0; n < 3; ++n) {
      const Matrix3d first = axes.at(m) * axes.at(m).transpose();
      const Matrix3d second = axes.at(n) * axes.at(n).transpose();
      const Matrix3d mixed = axes.at(m) * axes.at(n).transpose() + axes.at(n) * axes.at(m).transpose();
      for (Index k = 0; k < 3; ++k) {
        for (Index l = 0; l < 3; ++l) {
          // Each shear comes up twice, as (m, n) and as (n, m).
          tensor.at(3 * k + l) +=
              normal(m, n) * first.col(k) * second.row(l) + shear(m, n) / 2 * mixed.col(k) * mixed.row(l);
        }
      }
    }
  }
  return tensor;
}

// The lower triangle, over the cell's functions and axes.
MatrixXd cell_stiffness(const MatrixXd& gradients, const Elasticity& tensor) {
  MatrixXd matrix(gradients.rows(), gradients.rows());
  multiply(gradients, gradients.transpose(), 0, matrix);
  for (Index j = 0; j < matrix.cols(); j += 3) {
    for (Index i = j; i < matrix.rows(); i += 3) {
      const Matrix3d products = matrix.block<3, 3>(i, j);
      for (Index k = 0; k < 9; ++k) matrix(i + k / 3, j + k % 3) = tensor[k].cwiseProduct(products).sum();
    }
  }
  return matrix;
}

// A cell's unknowns, and how its functions and axes depend on them. There is no expansion unless it is held.
struct CellFreedom {
  std::vector<int> unknowns;
  std::optional<MatrixXd> expansion;
};

CellFreedom cell_freedom(const SolidSpace& space, std::size_t cell, int degree, const SparseRows& expansion) {
  const std::span<const int> functions = space.cell_functions(cell, degree);
  CellFreedom freedom;
  std::vector<Eigen::Triplet<double>> terms;
  for (int row = 0; row < 3 * std::ssize(functions); ++row) {
    for (SparseRows::InnerIterator term(expansion, 3 * functions[row / 3] + row % 3); term; ++term) {
      const int unknown = static_cast<int>(term.col());
      // Only the same function's other axes can have named it.
      const std::vector<int>::iterator known =
          std::find(freedom.unknowns.end() - std::min<Index>(3, std::ssize(freedom.unknowns)),
                    freedom.unknowns.end(), unknown);
      terms.emplace_back(row, known - freedom.unknowns.begin(), term.value());
      if (known == freedom.unknowns.end()) freedom.unknowns.push_back(unknown);
    }
  }
  if (freedom.unknowns.size() == 3 * functions.size()) return freedom;
  MatrixXd& own =
      freedom.expansion.emplace(MatrixXd::Zero(3 * std::ssize(functions), std::ssize(freedom.unknowns)));
  for (const Eigen::Triplet<double>& term : terms) own(term.row(), term.col()) = term.value();
  return freedom;
}

// [function][function]: the mass along any one axis, with the added masses.
Eigen::SparseMatrix<double> scalar_mass(const SolidSpace& space, const SolidModel& solid, int degree) {
  const Tetrahedra& mesh = space.mesh();
  std::vector<Eigen::Triplet<double>> terms;
  MatrixXd products(shapes_up_to(degree), shapes_up_to(degree));
  terms.reserve(mesh.cells.size() * products.size());
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const MatrixXd values = space.weighted_values(cell, degree);
    multiply(values, values.transpose(), 0, products);
    const double density = solid.parts[mesh.parts[cell]].material.density();
    const std::span<const int> functions = space.cell_functions(cell, degree);
    for (Index j = 0; j < products.cols(); ++j) {
      for (Index i = 0; i < products.rows(); ++i)
        terms.emplace_back(functions[i], functions[j], density * products(i, j));
    }
  }
  Eigen::SparseMatrix<double> mass(space.functions(degree), space.functions(degree));
  mass.setFromTriplets(terms.begin(), terms.end());
  for (std::size_t i = 0; i < solid.masses.size(); ++i) {
    const SurfacePatch patch = find_patch(mesh, surface_faces(mesh), footing(mesh, solid, i));
    const SparseRows values = space.values_at(patch.places, degree);
    const VectorXd masses_kg =
        solid.masses[i].mass_kg * VectorXd::Map(patch.shares.data(), std::ssize(patch.shares));
    mass += Eigen::SparseMatrix<double>(values.transpose() * masses_kg.asDiagonal() * values);
  }
  return mass;
}

// E' M E, where M is the scalar matrix along each of the three axes. Eigen's products would copy it
// four times.
Eigen::SparseMatrix<double> over_unknowns(const Eigen::SparseMatrix<double>& scalar,
                                          const SparseRows& expansion) {
  using Entry = Eigen::SparseMatrix<double>::InnerIterator;
  const Eigen::SparseMatrix<double> by_unknown = expansion;
  Eigen::SparseMatrix<double> matrix(expansion.cols(), expansion.cols());
  matrix.reserve(3 * scalar.nonZeros());
  std::vector<std::pair<Index, double>> terms;
  for (Index column = 0; column < matrix.cols(); ++column) {
    terms.clear();
    for (Entry right(by_unknown, column); right; ++right) {
      for (Entry entry(scalar, right.row() / 3); entry; ++entry) {
        for (SparseRows::InnerIterator left(expansion, 3 * entry.row() + right.row() % 3); left; ++left)
          terms.emplace_back(left.col(), left.value() * entry.value() * right.value());
      }
    }
    if (!std::ranges::is_sorted(terms)) std::ranges::sort(terms);
    matrix.startVec(column);
    double* sum = nullptr;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if (i == 0 || terms[i].first != terms[i - 1].first) sum = &matrix.insertBack(terms[i].first, column);
      *sum += terms[i].second;
    }
  }
  matrix.finalize();
  return matrix;
}

}  // namespace

CellMatrix coupling_pattern(const SolidSpace& space, int degree) {
  const SparseRows expansion = space.expansion(degree);
  CellMatrix pattern{static_cast<std::size_t>(expansion.cols()), {}};
  for (std::size_t cell = 0; cell < space.mesh().cells.size(); ++cell)
    pattern.cells.push_back({cell_freedom(space, cell, degree, expansion).unknowns, {}});
  return pattern;
}

Pencil assemble_solid(const SolidSpace& space, const SolidModel& solid, int degree, const Workers& workers) {
  std::vector<Elasticity> tensors;
  for (const SolidPart& part : solid.parts) tensors.push_back(elasticity_of(part));
  const SparseRows expansion = space.expansion(degree);
  Pencil pencil{
      {static_cast<std::size_t>(expansion.cols()), std::vector<CellBlock>(space.mesh().cells.size())}, {}};
  const auto add_mass = [&] {
    // It has no assignment that moves.
    over_unknowns(scalar_mass(space, solid, degree), expansion).swap(pencil.mass);
  };
  const auto add_cell = [&](std::size_t cell) {
    MatrixXd matrix =
        cell_stiffness(space.weighted_gradients(cell, degree), tensors[space.mesh().parts[cell]]);
    const CellFreedom freedom = cell_freedom(space, cell, degree, expansion);
    if (freedom.expansion)
      matrix = freedom.expansion->transpose() * MatrixXd(matrix.selfadjointView<Eigen::Lower>()) *
               *freedom.expansion;
    CellBlock& block = pencil.stiffness.cells[cell];
    block.unknowns = freedom.unknowns;
    block.lower.reserve(matrix.rows() * (matrix.rows() + 1) / 2);
    for (Index j = 0; j < matrix.cols(); ++j)
      block.lower.insert(block.lower.end(), matrix.col(j).begin() + j, matrix.col(j).end());
  };
  workers.for_each("", 1 + pencil.stiffness.cells.size(),
                   [&](std::size_t task) { task == 0 ? add_mass() : add_cell(task - 1); });
  return pencil;
}

MatrixXd cell_energies(const CellMatrix& stiffness, const Eigen::Ref<const MatrixXd>& vectors) {
  const MatrixXd rows = vectors.transpose();
  MatrixXd energies = MatrixXd::Zero(std::ssize(stiffness.cells), vectors.cols());
  for (Index cell = 0; cell < energies.rows(); ++cell) {
    const CellBlock& block = stiffness.cells[cell];
    const Index size = std::ssize(block.unknowns);
    if (size == 0) continue;
    // x' K x is twice the form of K's lower triangle with half its diagonal.
    MatrixXd lower = MatrixXd::Zero(size, size);
    const double* entry = block.lower.data();
    for (Index j = 0; j < size; entry += size - j++) std::copy_n(entry, size - j, &lower(j, j));
    lower.diagonal() /= 2;
    const MatrixXd own = rows(Eigen::all, block.unknowns);
    MatrixXd forces(own.rows(), size);
    multiply(own, lower, 0, forces);
    energies.row(cell) = 2 * own.cwiseProduct(forces).rowwise().sum().transpose();
  }
  return energies;
}

MatrixXd rigid_motions(const SolidSpace& space, const SolidModel& solid) {
  // Only the quadratic functions take part. Rotations are scaled to move the body about as far as
  // translations.
  const Vec3 centre_m = 0.5 * (solid.low_m + solid.high_m);
  MatrixXd motions = MatrixXd::Zero(3 * space.functions(2), 6);
  for (std::size_t node = 0; node < space.mesh().nodes_m.size(); ++node) {
    const Vec3 arm = (1 / distance(solid.low_m, solid.high_m)) * (space.mesh().nodes_m[node] - centre_m);
    motions.middleRows<3>(Index{3} * space.node_function(node)) << Matrix3d::Identity(),
        Matrix3d{{0, arm[2], -arm[1]}, {-arm[2], 0, arm[0]}, {arm[1], -arm[0], 0}};
  }
  MatrixXd resistance = MatrixXd::Zero(6, 6);
  for (const auto& [function, directions] : space.held()) {
    if (function >= space.functions(2)) break;
    for (const Vec3& direction : directions) {
      const Eigen::RowVectorXd moved =
          Eigen::RowVector3d(direction.data()) * motions.middleRows<3>(Index{3} * function);
      resistance += moved.transpose() * moved;
    }
  }
  if (!space.held().empty()) {
    const Eigenpairs pairs = symmetric_eigenpairs(resistance);
    motions = motions * pairs.vectors.leftCols((pairs.values.array() < 1e-13 * pairs.values[5]).count());
  }
  SparseRows unheld(motions.rows(), motions.rows());
  unheld.setIdentity();
  const Eigen::SparseMatrix<double> mass = over_unknowns(scalar_mass(space, solid, 2), unheld);
  for (Index k = 0; k < motions.cols(); ++k) {
    motions.col(k) -= motions.leftCols(k) * (motions.leftCols(k).transpose() * (mass * motions.col(k)));
    motions.col(k) /= std::sqrt(motions.col(k).dot(mass * motions.col(k)));
  }
  motions.conservativeResizeLike(MatrixXd::Zero(3 * space.functions(space.degree()), motions.cols()));
  return motions;
}

}  // namespace chladni
