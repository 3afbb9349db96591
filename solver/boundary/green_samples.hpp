// The inner loops of the boundary elements: the Green's function exp(-j k r) / r and its derivatives, for
// sixteen points at a time. None of them divides by 4 pi.
#pragma once

#include <array>
#include <complex>
#include <span>

namespace chladni {

inline constexpr int kBatchPoints = 16;
struct alignas(kBatchPoints * sizeof(float)) BatchValues : std::array<float, kBatchPoints> {};
using Vec3f = std::array<float, 3>;

struct PointBatch {
  std::array<BatchValues, 3> at_m{};
  std::array<BatchValues, 3> normal{};
  BatchValues triangle{};   ///< The number of the one that the point lies on, or -1.
  BatchValues is_closed{};  ///< 1 on a closed surface, and 0 on a sheet.
};

/// Side i runs from corner i to the next.
struct SourceTriangle {
  std::array<Vec3f, 3> corners_m{};
  std::array<Vec3f, 3> along{};
  std::array<Vec3f, 3> outward{};
  Vec3f lengths_m{};
  Vec3f normal{};
  Vec3f centroid_m{};
  float area_m2 = 0;
  float number = 0;
  std::array<int, 3> nodes{};
};

/// Of a node's linear function f, with n the point's normal and n' the source's.
enum StaticIntegral {
  kSingleLayer,  ///< f / r
  kDoubleLayer,  ///< f d/dn' (1 / r)
  kSecondOrder,  ///< f d/dn d/dn' (-r / 2): the hypersingular operator has -k^2 times this.
  kSurfaceCurl,  ///< The three components of (n' x grad f) / r.
  kStaticIntegrals = kSurfaceCurl + 3
};

/// [0] has the triangle that fills the most of a point's view with its front, and [1] with its back.
using WidestTriangles = std::array<BatchValues, 2>;

/// Adds to sums[node][StaticIntegral][point]. Near triangles are integrated in closed form.
WidestTriangles add_static_integrals(const PointBatch& points, std::span<const SourceTriangle> sources,
                                     float* sums);

/// The middle of an edge, which carries a third of each triangle beside it.
struct SourcePoint {
  Vec3f at_m{};
  Vec3f normal{};  ///< The mean of the triangles', so it is shorter on a crease.
  float area_m2 = 0;
  std::array<int, 2> nodes{};
};

/// What the static integrals leave of a W - K and of V + a K', where a is `coupling_m`. On a sheet there is
/// no K and no V. Adds to sums[which of the two][node][real, imaginary][point].
void add_wave_remainders(const PointBatch& points, std::span<const SourcePoint> sources, float wavenumber,
                         std::complex<float> coupling_m, std::array<float*, 2> sums);

/// The strengths of a monopole and of a dipole along the normal, at a SourcePoint.
struct SourceStrength {
  std::complex<float> monopole;
  std::complex<float> dipole;
};

/// The real and imaginary parts of the sum of (monopole + j k d . n dipole) exp(j k d . y), for each
/// direction d.
std::array<BatchValues, 2> sum_plane_waves(const std::array<BatchValues, 3>& directions,
                                           std::span<const SourcePoint> sources,
                                           std::span<const SourceStrength> strengths, float wavenumber);

}  // namespace chladni
