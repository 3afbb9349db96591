#include "solver/plate/section.hpp"

#include <Eigen/LU>
#include <algorithm>

namespace chladni {
namespace {

// A homogeneous slice of a layer, in the layer's axes.
struct Slab {
  double bottom = 0;
  double top = 0;
  Eigen::Matrix3d plane = Eigen::Matrix3d::Zero();
  Eigen::Matrix2d shear = Eigen::Matrix2d::Zero();
  double stretch = 0;
  double density = 0;
  double loss_factor = 0;

  // The integral of z^power through the slab.
  [[nodiscard]] double moment(int power) const {
    return (std::pow(top, power + 1) - std::pow(bottom, power + 1)) / (power + 1);
  }
};

// Each takes strains into axes that are turned by the angle.
Eigen::Matrix2d vector_rotation(double angle) {
  return Eigen::Matrix2d{{std::cos(angle), std::sin(angle)}, {-std::sin(angle), std::cos(angle)}};
}

Eigen::Matrix3d strain_rotation(double angle) {
  const double c = std::cos(angle);
  const double s = std::sin(angle);
  return Eigen::Matrix3d{
      {c * c, s * s, c * s}, {s * s, c * c, -c * s}, {-2 * c * s, 2 * c * s, c * c - s * s}};
}

void add_solid(const Solid& solid, double angle, double share, Slab& slab) {
  const double scale = 1 / (1 - solid.nu_LR * solid.nu_LR * solid.E_R / solid.E_L);
  const double coupling = scale * solid.nu_LR * solid.E_R;
  const Eigen::Matrix3d plane{
      {scale * solid.E_L, coupling, 0}, {coupling, scale * solid.E_R, 0}, {0, 0, solid.G_LR}};
  const Eigen::Matrix2d shear{{solid.G_LT, 0}, {0, solid.G_RT}};
  const Eigen::Matrix3d strains = strain_rotation(angle);
  const Eigen::Matrix2d vectors = vector_rotation(angle);
  slab.plane += share * strains.transpose() * plane * strains;
  slab.shear += share * vectors.transpose() * shear * vectors;
  slab.stretch += share * solid.E_T;
  slab.density += share * solid.density;
  slab.loss_factor += share * solid.loss_factor;
}

const Ply& ply_at(const Filling& filling, double z) {
  double remaining = (z - filling.bottom_m) / (filling.top_m - filling.bottom_m);
  for (const Ply& ply : filling.material->plies) {
    remaining -= ply.share;
    if (remaining <= 0) return ply;
  }
  return filling.material->plies.back();
}

// The layer cut at every glue line, with z from its middle and axes along the first filling's grain.
std::vector<Slab> slice(const std::vector<Filling>& fillings) {
  std::vector<double> levels;
  for (const Filling& filling : fillings) {
    levels.push_back(filling.bottom_m);
    for (const Ply& ply : filling.material->plies) {
      levels.push_back(levels.back() + ply.share * (filling.top_m - filling.bottom_m));
    }
  }
  std::ranges::sort(levels);
  const double middle = (levels.front() + levels.back()) / 2;
  std::vector<Slab> slabs;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    if (levels[i] - levels[i - 1] < 1e-9 * (levels.back() - levels.front())) continue;
    const double z = (levels[i - 1] + levels[i]) / 2;
    const auto is_here = [z](const Filling& filling) { return filling.bottom_m < z && z < filling.top_m; };
    const double share = 1.0 / static_cast<double>(std::ranges::count_if(fillings, is_here));
    Slab& slab = slabs.emplace_back(Slab{levels[i - 1] - middle, levels[i] - middle});
    for (const Filling& filling : fillings) {
      if (!is_here(filling)) continue;
      const Ply& ply = ply_at(filling, z);
      add_solid(ply.solid, filling.grain_rad + ply.angle_rad - fillings.front().grain_rad, share, slab);
    }
  }
  return slabs;
}

// The shear stiffness that stores the energy of the shear stress in equilibrium with cylindrical bending
// along each axis. For one material that stress is a parabola and the result is 5/6 G t.
Eigen::Matrix2d transverse_shear(const std::vector<Slab>& slabs, const SectionMatrix& stiffness) {
  const Eigen::Array2d stretching = stiffness.diagonal().segment<2>(kMembrane);
  const Eigen::Array2d neutral = stiffness.block<2, 2>(kMembrane, kCurvature).diagonal().array() / stretching;
  const Eigen::Array2d bending =
      stiffness.diagonal().segment<2>(kCurvature).array() - stretching * neutral.square();
  constexpr std::array<double, 3> kPoints{0.1127016653792583, 0.5, 0.8872983346207417};
  constexpr std::array<double, 3> kWeights{5.0 / 18, 8.0 / 18, 5.0 / 18};
  Eigen::Matrix2d compliance = Eigen::Matrix2d::Zero();
  Eigen::Array2d stress_below = Eigen::Array2d::Zero();
  for (const Slab& slab : slabs) {
    const auto stress_at = [&](double z) -> Eigen::Array2d {
      return stress_below - slab.plane.diagonal().head<2>().array() / (2 * bending) *
                                ((z - neutral).square() - (slab.bottom - neutral).square());
    };
    for (std::size_t k = 0; k < kPoints.size(); ++k) {
      const Eigen::Vector2d stress = stress_at(std::lerp(slab.bottom, slab.top, kPoints[k]));
      compliance +=
          kWeights[k] * slab.moment(0) * (stress * stress.transpose()).cwiseProduct(slab.shear.inverse());
    }
    stress_below = stress_at(slab.top);
  }
  return compliance.inverse();
}

}  // namespace

Section make_section(const std::vector<Filling>& fillings) {
  const std::vector<Slab> slabs = slice(fillings);
  Section section;
  section.thickness_m = slabs.back().top - slabs.front().bottom;
  SectionMatrix own = SectionMatrix::Zero();
  double stretch_compliance = 0;
  double lossy_bending = 0;
  for (const Slab& slab : slabs) {
    const Eigen::Matrix2d moments{{slab.moment(0), slab.moment(1)}, {slab.moment(1), slab.moment(2)}};
    for (Index i = 0; i < 2; ++i) {
      for (Index j = 0; j < 2; ++j) own.block<3, 3>(3 * i, 3 * j) += moments(i, j) * slab.plane;
    }
    own.block<2, 2>(kWarp, kWarp) += moments(1, 1) * slab.shear;
    section.inertia += slab.density * moments;
    stretch_compliance += moments(0, 0) / slab.stretch;
    lossy_bending += slab.loss_factor * moments(1, 1) * slab.plane.trace();
  }
  own.block<2, 2>(kShear, kShear) = transverse_shear(slabs, own);
  own(kStretch, kStretch) = section.thickness_m * section.thickness_m / stretch_compliance;
  section.loss_factor = lossy_bending / own.block<3, 3>(kCurvature, kCurvature).trace();

  const double grain = fillings.front().grain_rad;
  SectionMatrix rotation = SectionMatrix::Identity();
  rotation.block<3, 3>(kMembrane, kMembrane) = rotation.block<3, 3>(kCurvature, kCurvature) =
      strain_rotation(grain);
  rotation.block<2, 2>(kShear, kShear) = rotation.block<2, 2>(kWarp, kWarp) = vector_rotation(grain);
  section.stiffness = rotation.transpose().lazyProduct(own.lazyProduct(rotation).eval());
  return section;
}

}  // namespace chladni
