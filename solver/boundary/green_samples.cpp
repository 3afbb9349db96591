#include "solver/boundary/green_samples.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/boundary/green_samples.cpp"
#include <hwy/foreach_target.h>
// This order matters.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#define CHLADNI_EACH_OF_THREE(i) _Pragma("GCC unroll 3") for (int i = 0; i < 3; ++i)

// NOLINTBEGIN(modernize-avoid-c-arrays, *-member-init): std::array is not compiled for each instruction set.
HWY_BEFORE_NAMESPACE();
namespace chladni::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kBatchPoints>;
using Vector = hn::Vec<Tag>;
constexpr Tag kTag;
constexpr int kWidth = hn::MaxLanes(kTag);
constexpr float kPi = std::numbers::pi_v<float>;

HWY_INLINE Vector all(float value) { return hn::Set(kTag, value); }
HWY_INLINE void add_to(float* sums, long row, Vector value) {
  hn::StoreU(hn::LoadU(kTag, sums + row * kBatchPoints) + value, kTag, sums + row * kBatchPoints);
}

struct Points {
  Vector x, y, z;
};

HWY_INLINE Points load(const std::array<BatchValues, 3>& from, int lane) {
  return {hn::LoadU(kTag, &from[0][lane]), hn::LoadU(kTag, &from[1][lane]), hn::LoadU(kTag, &from[2][lane])};
}
HWY_INLINE Points minus(const Points& a, const Vec3f& b) {
  return {a.x - all(b[0]), a.y - all(b[1]), a.z - all(b[2])};
}
HWY_INLINE Vector dot(const Points& a, const Points& b) {
  return hn::MulAdd(a.x, b.x, hn::MulAdd(a.y, b.y, a.z * b.z));
}
HWY_INLINE Vector dot(const Points& a, const Vec3f& b) {
  return dot(a, Points{all(b[0]), all(b[1]), all(b[2])});
}
HWY_INLINE float dot(const Vec3f& a, const Vec3f& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

struct Complexes {
  Vector real, imaginary;
};

// exp(j angle), from the Taylor series of half the angle.
HWY_INLINE Complexes phasor(Vector angle) {
  const Vector turns = angle * all(0.5F / kPi);
  const Vector half = (turns - hn::Round(turns)) * all(kPi);
  const Vector square = half * half;
  Vector sine = all(-1.0F / 39916800);
  Vector cosine = all(-1.0F / 3628800);
  _Pragma("GCC unroll 5") for (const float term :
                               {1.0F / 362880, -1.0F / 5040, 1.0F / 120, -1.0F / 6, 1.0F}) {
    sine = hn::MulAdd(sine, square, all(term));
  }
  _Pragma("GCC unroll 5") for (const float term : {1.0F / 40320, -1.0F / 720, 1.0F / 24, -0.5F, 1.0F}) {
    cosine = hn::MulAdd(cosine, square, all(term));
  }
  sine = sine * half;
  return {hn::NegMulAdd(sine + sine, sine, all(1)), (sine + sine) * cosine};
}

// Over one triangle, for each corner's function.
struct CornerIntegrals {
  Vector single[3], twofold[3], second[3];
};

HWY_INLINE CornerIntegrals by_midpoints(const Points& at, const Points& normal,
                                        const SourceTriangle& source) {
  const Vector weight = all(source.area_m2 / 6);
  const Vector height = dot(minus(at, source.centroid_m), source.normal);
  const Vector alignment = dot(normal, source.normal);
  CornerIntegrals sides;
  CHLADNI_EACH_OF_THREE(i) {
    const Vec3f& from = source.corners_m[i];
    const Vec3f& to = source.corners_m[(i + 1) % 3];
    const Points gap = minus(at, {(from[0] + to[0]) / 2, (from[1] + to[1]) / 2, (from[2] + to[2]) / 2});
    const Vector inverse = all(1) / hn::Sqrt(dot(gap, gap));
    sides.single[i] = weight * inverse;
    sides.twofold[i] = sides.single[i] * height * inverse * inverse;
    sides.second[i] = all(0.5F) * (alignment * sides.single[i] - dot(gap, normal) * sides.twofold[i]);
  }
  CornerIntegrals corners;
  CHLADNI_EACH_OF_THREE(i) {
    corners.single[i] = sides.single[i] + sides.single[(i + 2) % 3];
    corners.twofold[i] = sides.twofold[i] + sides.twofold[(i + 2) % 3];
    corners.second[i] = sides.second[i] + sides.second[(i + 2) % 3];
  }
  return corners;
}

// The formula of Van Oosterom and Strackee.
HWY_INLINE Vector solid_angle(const Points* gaps, const Vector* ranges, Vector height, float area_m2) {
  const Vector rise = all(2 * area_m2) * hn::Abs(height);
  const Vector run = ranges[0] * ranges[1] * ranges[2] + dot(gaps[0], gaps[1]) * ranges[2] +
                     dot(gaps[1], gaps[2]) * ranges[0] + dot(gaps[2], gaps[0]) * ranges[1];
  const Vector angle =
      hn::Atan(kTag, rise / hn::Max(hn::Abs(run), hn::MulAdd(rise, all(1e-9F), all(1e-36F))));
  return hn::CopySign(all(2) * hn::IfThenElse(run < all(0), all(kPi) - angle, angle), height);
}

// The divergence theorem in the triangle's plane leaves integrals along its sides, of 1 / r and of r.
HWY_INLINE CornerIntegrals in_closed_form(const Points& at, const Points& normal, Vector own_triangle,
                                          const SourceTriangle& source) {
  Points gaps[3];
  Vector ranges[3];
  CHLADNI_EACH_OF_THREE(i) {
    gaps[i] = minus(at, source.corners_m[i]);
    ranges[i] = hn::Sqrt(dot(gaps[i], gaps[i]));
  }
  const Vector height = hn::IfThenZeroElse(own_triangle == all(source.number), dot(gaps[0], source.normal));
  const Vector angle = hn::IfThenZeroElse(own_triangle == all(source.number),
                                          solid_angle(gaps, ranges, height, source.area_m2));
  Vector inside[3], of_inverse[3], of_range[3], facing[3];
  Vector potential = hn::Neg(height * angle);
  Vector sideways = all(0);
  CHLADNI_EACH_OF_THREE(i) {
    const Vector length = all(source.lengths_m[i]);
    const Vector start = hn::Neg(dot(gaps[i], source.along[i]));
    const Vector end = start + length;
    const Vector end_range = ranges[(i + 1) % 3];
    inside[i] = hn::Neg(dot(gaps[i], source.outward[i]));
    const Vector off_line =
        hn::MulAdd(inside[i], inside[i], hn::MulAdd(height, height, all(1e-14F) * length * length));
    // The two ranges less the length, without cancellation.
    const Vector before = ranges[i] + hn::Abs(start);
    const Vector after = end_range + hn::Abs(end);
    const Vector detour = hn::IfThenElse(start < all(0), off_line / before, before) +
                          hn::IfThenElse(end > all(0), off_line / after, after);
    of_inverse[i] = hn::Log1p(kTag, (length + length) / detour);
    of_range[i] = all(0.5F) * (off_line * of_inverse[i] + end * end_range - start * ranges[i]);
    facing[i] = dot(normal, source.outward[i]);
    potential = hn::MulAdd(inside[i], of_inverse[i], potential);
    sideways = hn::MulAdd(facing[i], of_inverse[i], sideways);
  }
  const Vector alignment = dot(normal, source.normal);
  CornerIntegrals corners;
  CHLADNI_EACH_OF_THREE(corner) {
    const int side = (corner + 1) % 3;
    Vector single = inside[side] * potential;
    Vector twofold = inside[side] * angle;
    Vector oblique = inside[side] * sideways + facing[side] * potential;
    CHLADNI_EACH_OF_THREE(i) {
      const Vector cosine = all(dot(source.outward[side], source.outward[i]));
      const Vector sine = all(dot(source.outward[side], source.along[i]));
      single = single - cosine * of_range[i];
      twofold = twofold + cosine * height * of_inverse[i];
      oblique = oblique -
                facing[i] * (cosine * inside[i] * of_inverse[i] + sine * (ranges[(i + 1) % 3] - ranges[i]));
    }
    const Vector slope = all(source.lengths_m[side] / (2 * source.area_m2));
    corners.single[corner] = slope * single;
    corners.twofold[corner] = slope * twofold;
    corners.second[corner] = all(0.5F) * slope * (alignment * (single - height * twofold) - height * oblique);
  }
  return corners;
}

void static_integrals(const PointBatch& points, std::span<const SourceTriangle> sources, float* sums,
                      WidestTriangles& widest) {
  constexpr float kNearSides = 2.5F;
  for (int lane = 0; lane < kBatchPoints; lane += kWidth) {
    const Points at = load(points.at_m, lane);
    const Points normal = load(points.normal, lane);
    Vector widest_angle[2] = {all(0), all(0)};
    Vector widest_number[2] = {all(-1), all(-1)};
    for (const SourceTriangle& source : sources) {
      const float near_m =
          kNearSides * std::max(source.lengths_m[0], std::max(source.lengths_m[1], source.lengths_m[2]));
      const Points gap = minus(at, source.centroid_m);
      const auto is_near = dot(gap, gap) < all(near_m * near_m);
      CornerIntegrals found = by_midpoints(at, normal, source);
      if (!hn::AllFalse(kTag, is_near)) {
        const CornerIntegrals exact =
            in_closed_form(at, normal, hn::LoadU(kTag, &points.triangle[lane]), source);
        CHLADNI_EACH_OF_THREE(i) {
          found.single[i] = hn::IfThenElse(is_near, exact.single[i], found.single[i]);
          found.twofold[i] = hn::IfThenElse(is_near, exact.twofold[i], found.twofold[i]);
          found.second[i] = hn::IfThenElse(is_near, exact.second[i], found.second[i]);
        }
        for (int face = 0; face < 2; ++face) {
          const Vector angle =
              all(face == 0 ? 1 : -1) * (found.twofold[0] + found.twofold[1] + found.twofold[2]);
          widest_number[face] =
              hn::IfThenElse(angle > widest_angle[face], all(source.number), widest_number[face]);
          widest_angle[face] = hn::Max(angle, widest_angle[face]);
        }
      }
      const Vector mean = (found.single[0] + found.single[1] + found.single[2]) * all(0.5F / source.area_m2);
      CHLADNI_EACH_OF_THREE(i) {
        const long row = long{kStaticIntegrals} * source.nodes[i];
        add_to(sums + lane, row + kSingleLayer, found.single[i]);
        add_to(sums + lane, row + kDoubleLayer, found.twofold[i]);
        add_to(sums + lane, row + kSecondOrder, found.second[i]);
        CHLADNI_EACH_OF_THREE(axis) {
          const float side_m = source.corners_m[(i + 1) % 3][axis] - source.corners_m[(i + 2) % 3][axis];
          add_to(sums + lane, row + kSurfaceCurl + axis, mean * all(side_m));
        }
      }
    }
    for (int face = 0; face < 2; ++face) hn::StoreU(widest_number[face], kTag, &widest[face][lane]);
  }
}

void wave_remainders(const PointBatch& points, std::span<const SourcePoint> sources, float wavenumber,
                     std::complex<float> coupling_m, std::array<float*, 2> sums) {
  // The remainders have a cusp at r = 0. On a square lattice, a sum of r is exact to leading order if the
  // point's own term has this share of the squared spacing.
  constexpr float kCuspShare = 0.229F * 0.229F;
  const Complexes a{all(coupling_m.real()), all(coupling_m.imag())};
  for (int lane = 0; lane < kBatchPoints; lane += kWidth) {
    const Points at = load(points.at_m, lane);
    const Points normal = load(points.normal, lane);
    const Vector is_closed = hn::LoadU(kTag, &points.is_closed[lane]);
    for (const SourcePoint& source : sources) {
      const Points gap = minus(at, source.at_m);
      const Vector range = hn::Sqrt(hn::Max(dot(gap, gap), all(kCuspShare * source.area_m2)));
      const Vector inverse = all(1) / range;
      const Vector x = all(wavenumber) * range;
      const Vector half_square = all(0.5F) * x * x;
      const Complexes wave = phasor(hn::Neg(x));
      // (1 + j x) exp(-j x) - 1, then that less x^2 / 2, and (3 + 3 j x - x^2) exp(-j x) - 3 - x^2 / 2.
      const Complexes first{hn::NegMulAdd(x, wave.imaginary, wave.real - all(1)),
                            hn::MulAdd(x, wave.real, wave.imaginary)};
      const Complexes third{all(3) * first.real - half_square * (all(2) * wave.real + all(1)),
                            all(3) * first.imaginary - x * x * wave.imaginary};
      const Vector single = all(source.area_m2 / 2) * inverse;
      const Vector cubed = single * inverse * inverse;
      const Vector own_height = cubed * dot(gap, normal);
      const Vector height = dot(gap, source.normal);
      const Vector aligned = cubed * dot(normal, source.normal);
      const Vector oblique = own_height * height * inverse * inverse;
      const Complexes hyper{oblique * third.real - aligned * (first.real - half_square),
                            oblique * third.imaginary - aligned * first.imaginary};
      const Vector twofold = is_closed * cubed * height;
      const Vector parts[4] = {
          a.real * hyper.real - a.imaginary * hyper.imaginary - twofold * first.real,
          a.real * hyper.imaginary + a.imaginary * hyper.real - twofold * first.imaginary,
          is_closed * single * (wave.real - all(1)) -
              own_height * (a.real * first.real - a.imaginary * first.imaginary),
          is_closed * single * wave.imaginary -
              own_height * (a.real * first.imaginary + a.imaginary * first.real)};
      _Pragma("GCC unroll 4") for (int part = 0; part < 4; ++part) {
        add_to(sums[part / 2] + lane, 2L * source.nodes[0] + part % 2, parts[part]);
        add_to(sums[part / 2] + lane, 2L * source.nodes[1] + part % 2, parts[part]);
      }
    }
  }
}

void plane_waves(const std::array<BatchValues, 3>& directions, std::span<const SourcePoint> sources,
                 std::span<const SourceStrength> strengths, float wavenumber,
                 std::array<BatchValues, 2>& sums) {
  for (int lane = 0; lane < kBatchPoints; lane += kWidth) {
    const Points unit = load(directions, lane);
    const Points wave{unit.x * all(wavenumber), unit.y * all(wavenumber), unit.z * all(wavenumber)};
    Complexes sum{all(0), all(0)};
    for (std::size_t i = 0; i < sources.size(); ++i) {
      const Complexes phase = phasor(dot(wave, sources[i].at_m));
      const Vector across = dot(wave, sources[i].normal);
      const Vector real =
          hn::NegMulAdd(across, all(strengths[i].dipole.imag()), all(strengths[i].monopole.real()));
      const Vector imaginary =
          hn::MulAdd(across, all(strengths[i].dipole.real()), all(strengths[i].monopole.imag()));
      sum.real = sum.real + (real * phase.real - imaginary * phase.imaginary);
      sum.imaginary = sum.imaginary + (real * phase.imaginary + imaginary * phase.real);
    }
    hn::StoreU(sum.real, kTag, &sums[0][lane]);
    hn::StoreU(sum.imaginary, kTag, &sums[1][lane]);
  }
}

}  // namespace
}  // namespace chladni::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
// NOLINTEND(modernize-avoid-c-arrays, *-member-init)

#if HWY_ONCE
namespace chladni {

HWY_EXPORT(static_integrals);
HWY_EXPORT(wave_remainders);
HWY_EXPORT(plane_waves);

WidestTriangles add_static_integrals(const PointBatch& points, std::span<const SourceTriangle> sources,
                                     float* sums) {
  WidestTriangles widest{};
  HWY_DYNAMIC_DISPATCH(static_integrals)(points, sources, sums, widest);
  return widest;
}

void add_wave_remainders(const PointBatch& points, std::span<const SourcePoint> sources, float wavenumber,
                         std::complex<float> coupling_m, std::array<float*, 2> sums) {
  HWY_DYNAMIC_DISPATCH(wave_remainders)(points, sources, wavenumber, coupling_m, sums);
}

std::array<BatchValues, 2> sum_plane_waves(const std::array<BatchValues, 3>& directions,
                                           std::span<const SourcePoint> sources,
                                           std::span<const SourceStrength> strengths, float wavenumber) {
  std::array<BatchValues, 2> sums{};
  HWY_DYNAMIC_DISPATCH(plane_waves)(directions, sources, strengths, wavenumber, sums);
  return sums;
}

}  // namespace chladni
#endif
