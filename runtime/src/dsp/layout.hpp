// How the runtime lays its numbers out for vector instructions.
#pragma once

#include <array>
#include <cstddef>
#include <new>
#include <vector>

namespace chladni {

/// Samples that are computed together. State stays in registers, and a matrix is read once, for this many.
inline constexpr std::size_t kBlock = 8;
/// Floats in a tile: the widest vector. Narrower instruction sets take a tile in several steps.
inline constexpr std::size_t kLanes = 16;
/// Independent recurrences that are stepped side by side, to hide the latency of each.
inline constexpr std::size_t kInterleave = 4;
inline constexpr std::size_t kGroup = kLanes * kInterleave;

constexpr std::size_t round_up(std::size_t value, std::size_t multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

struct alignas(kLanes * sizeof(float)) Tile : std::array<float, kLanes> {};
/// One tile for each sample of a block.
using TileBlock = std::array<Tile, kBlock>;
using Samples = std::array<float, kBlock>;

inline float sum_of_lanes(const Tile& tile) {
  std::array<float, 4> quarters{};
  for (std::size_t i = 0; i < 4; ++i) quarters[i] = (tile[i] + tile[i + 4]) + (tile[i + 8] + tile[i + 12]);
  return (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
}

/// The sums of `term(i)` over whole tiles, lane by lane, which vectorises.
template <typename Term>
Tile sum_by_lane(std::size_t first, std::size_t end, Term term) {
  Tile sums{};
  for (; first < end; first += kLanes) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) sums[lane] += term(first + lane);
  }
  return sums;
}

template <typename Value>
struct TileAllocator {
  using value_type = Value;
  TileAllocator() = default;
  template <typename Other>
  explicit TileAllocator(const TileAllocator<Other>& /*other*/) {}
  Value* allocate(std::size_t count) {
    return static_cast<Value*>(::operator new (count * sizeof(Value), std::align_val_t{alignof(Tile)}));
  }
  void deallocate(Value* values, std::size_t /*count*/) {
    ::operator delete (values, std::align_val_t{alignof(Tile)});
  }
  bool operator==(const TileAllocator&) const = default;
};

using Floats = std::vector<float, TileAllocator<float>>;

/// A matrix stored in strips of one tile's width, in the order in which a product reads it.
class TiledMatrix {
 public:
  TiledMatrix() = default;
  TiledMatrix(std::size_t rows, std::size_t columns)
      : rows_(rows), used_columns_(columns), columns_(round_up(columns, kLanes)), values_(rows_ * columns_) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t used_columns() const { return used_columns_; }
  /// Rounded up to whole tiles.
  [[nodiscard]] std::size_t columns() const { return columns_; }
  /// Row after row of the tile that holds a column, from that column on. Without rows, it may be null.
  [[nodiscard]] const float* strip(std::size_t column) const {
    return values_.data() + (rows_ > 0 ? place(0, column) : 0);
  }
  float& operator()(std::size_t row, std::size_t column) { return values_[place(row, column)]; }
  float operator()(std::size_t row, std::size_t column) const { return values_[place(row, column)]; }

 private:
  [[nodiscard]] std::size_t place(std::size_t row, std::size_t column) const {
    return (column / kLanes * rows_ + row) * kLanes + column % kLanes;
  }

  std::size_t rows_ = 0;
  std::size_t used_columns_ = 0;
  std::size_t columns_ = 0;
  Floats values_;
};

}  // namespace chladni
