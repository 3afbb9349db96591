#include "solver/eigen/panel_matrix.hpp"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/eigen/panel_matrix.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The loops over a panel must unroll, or its vectors leave the registers.
#define CHLADNI_UNROLL _Pragma("GCC unroll 16")

HWY_BEFORE_NAMESPACE();
namespace chladni::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;
constexpr Tag kTag;
constexpr Index kPanel = PanelMatrix::kPanel;
constexpr Index kLanes = hn::MaxLanes(kTag);
// Only AVX-512 has the registers for a whole block of a panel.
constexpr Index kVectors = kLanes == 8 ? 2 : 1;
constexpr Index kPrefetchAhead = 256;

// Where each row of a panel finds its sixteen values. Rows past the end, whose entries are zero, get `spare`.
template <typename Value>
HWY_INLINE std::array<Value*, kPanel> places_of(const PanelMatrix& matrix, const int* places, Index row,
                                                Value* tall, double* spare) {
  std::array<Value*, kPanel> found{};
  for (Index i = 0; i < kPanel; ++i) {
    found[i] = row + i >= matrix.rows()
                   ? spare
                   : tall + kBlockWidth * (places != nullptr ? places[row + i] : row + i);
  }
  return found;
}

template <bool kScatter, typename Tall, typename Short>
HWY_INLINE void multiply_panel(const double* entries, Index count, const std::array<Tall*, kPanel>& tall,
                               Short* short_block, Index lane) {
  // NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members are not compiled for this instruction set.
  Vector held[kPanel][kVectors];
  Vector passing[kVectors];
  // NOLINTEND(modernize-avoid-c-arrays)
  CHLADNI_UNROLL for (Index i = 0; i < kPanel * kVectors; ++i) {
    held[i / kVectors][i % kVectors] = hn::LoadU(kTag, tall[i / kVectors] + lane + i % kVectors * kLanes);
  }
  for (Index column = 0; column < count; ++column, entries += kPanel) {
    __builtin_prefetch(entries + kPrefetchAhead);
    Short* values = short_block + column * kBlockWidth + lane;
    CHLADNI_UNROLL for (Index v = 0; v < kVectors; ++v) passing[v] = hn::LoadU(kTag, values + v * kLanes);
    CHLADNI_UNROLL for (Index i = 0; i < kPanel; ++i) {
      const Vector entry = hn::Set(kTag, entries[i]);
      CHLADNI_UNROLL for (Index v = 0; v < kVectors; ++v) {
        if constexpr (kScatter) {
          held[i][v] = hn::MulAdd(entry, passing[v], held[i][v]);
        } else {
          passing[v] = hn::MulAdd(entry, held[i][v], passing[v]);
        }
      }
    }
    if constexpr (!kScatter) {
      CHLADNI_UNROLL for (Index v = 0; v < kVectors; ++v) hn::StoreU(passing[v], kTag, values + v * kLanes);
    }
  }
  if constexpr (kScatter) {
    CHLADNI_UNROLL for (Index i = 0; i < kPanel * kVectors; ++i) {
      hn::StoreU(held[i / kVectors][i % kVectors], kTag, tall[i / kVectors] + lane + i % kVectors * kLanes);
    }
  }
}

template <bool kScatter, typename Tall, typename Short>
HWY_INLINE void multiply(const PanelMatrix& matrix, const PanelMatrix::Part& part, Tall* tall,
                         Short* short_block) {
  std::array<double, kBlockWidth> spare{};
  for (Index row = 0; row < matrix.rows(); row += kPanel) {
    const std::array<Tall*, kPanel> places = places_of(matrix, part.places, row, tall, spare.data());
    for (Index lane = 0; lane < kBlockWidth; lane += kVectors * kLanes) {
      multiply_panel<kScatter>(matrix.panel(row) + part.first * kPanel, part.count, places, short_block,
                               lane);
    }
  }
}

void gather_kernel(const PanelMatrix& matrix, const PanelMatrix::Part& part, const double* tall,
                   double* short_block) {
  multiply<false>(matrix, part, tall, short_block);
}

void scatter_kernel(const PanelMatrix& matrix, const PanelMatrix::Part& part, const double* short_block,
                    double* tall) {
  multiply<true>(matrix, part, tall, short_block);
}

void sparse_kernel(const double* rows, const Eigen::SparseMatrix<double>& matrix, double* product) {
  constexpr Index kCount = kBlockWidth / kLanes;
  const int* starts = matrix.outerIndexPtr();
  const int* places = matrix.innerIndexPtr();
  const double* entries = matrix.valuePtr();
  for (Index column = 0; column < matrix.cols(); ++column, product += kBlockWidth) {
    Vector sums[kCount];  // NOLINT(modernize-avoid-c-arrays): as above.
    CHLADNI_UNROLL for (Vector& sum : sums) sum = hn::Zero(kTag);
    for (int k = starts[column]; k < starts[column + 1]; ++k) {
      const Vector entry = hn::Set(kTag, entries[k]);
      CHLADNI_UNROLL for (Index v = 0; v < kCount; ++v) {
        sums[v] = hn::MulAdd(entry, hn::LoadU(kTag, rows + kBlockWidth * places[k] + v * kLanes), sums[v]);
      }
    }
    CHLADNI_UNROLL for (Index v = 0; v < kCount; ++v) hn::StoreU(sums[v], kTag, product + v * kLanes);
  }
}

}  // namespace chladni::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chladni {

HWY_EXPORT(gather_kernel);
HWY_EXPORT(scatter_kernel);
HWY_EXPORT(sparse_kernel);

VectorBlock times_sparse(const VectorBlock& rows, const Eigen::SparseMatrix<double>& matrix) {
  if (!matrix.isCompressed()) return rows * matrix;
  VectorBlock product(kBlockWidth, matrix.cols());
  HWY_DYNAMIC_DISPATCH(sparse_kernel)(rows.data(), matrix, product.data());
  return product;
}

PanelMatrix::PanelMatrix(Index rows, Index columns)
    : rows_(rows), columns_(columns), values_(new double[(rows + kPanel - 1) / kPanel * kPanel * columns]) {}

// One vector is bound by memory, so it needs no kernel for each instruction set.
template <bool kScatter, typename Tall, typename Short>
void multiply_one(const PanelMatrix& matrix, const PanelMatrix::Part part, Tall* tall, Short* short_vector) {
  using Column = Eigen::Matrix<double, PanelMatrix::kPanel, 1>;
  for (Index row = 0; row < matrix.rows(); row += PanelMatrix::kPanel) {
    const Index height = std::min(PanelMatrix::kPanel, matrix.rows() - row);
    Column held = Column::Zero();
    for (Index i = 0; i < height; ++i) held[i] = tall[part.places[row + i]];
    const double* entries = matrix.panel(row) + part.first * PanelMatrix::kPanel;
    for (Index column = 0; column < part.count; ++column, entries += PanelMatrix::kPanel) {
      __builtin_prefetch(entries + HWY_NAMESPACE::kPrefetchAhead);
      if constexpr (kScatter) {
        held += short_vector[column] * Column::Map(entries);
      } else {
        short_vector[column] += held.dot(Column::Map(entries));
      }
    }
    if constexpr (kScatter) {
      for (Index i = 0; i < height; ++i) tall[part.places[row + i]] = held[i];
    }
  }
}

void PanelMatrix::gather(const Part& part, const double* tall, double* short_block) const {
  part.width == 1 ? multiply_one<false>(*this, part, tall, short_block)
                  : HWY_DYNAMIC_DISPATCH(gather_kernel)(*this, part, tall, short_block);
}

void PanelMatrix::scatter(const Part& part, const double* short_block, double* tall) const {
  part.width == 1 ? multiply_one<true>(*this, part, tall, short_block)
                  : HWY_DYNAMIC_DISPATCH(scatter_kernel)(*this, part, short_block, tall);
}

}  // namespace chladni
#endif
