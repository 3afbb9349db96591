#pragma once

#include <cstddef>
#include <vector>

namespace chladni {

/// A dense symmetric block and the unknowns that it couples.
struct CellBlock {
  std::vector<int> unknowns;
  std::vector<double> lower;  ///< The lower triangle, column after column.
};

/// A sparse symmetric matrix kept as the sum of its cells. It is never assembled.
struct CellMatrix {
  std::size_t size = 0;
  std::vector<CellBlock> cells;
};

}  // namespace chladni
