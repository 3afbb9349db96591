// The order in which a cell matrix is factorised: nested dissection of its cells.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/eigen/pencil.hpp"

namespace chladni {

/// A patch of cells. Its inner unknowns are eliminated here, and its interface is handed to the patch that
/// holds it.
struct Front {
  std::vector<int> unknowns;  ///< The pivots, then the interface, in the order of their elimination.
  std::size_t pivots = 0;
  std::size_t children = 0;  ///< How many of the latest unclaimed fronts make up this one; 0 for a cell.
  std::size_t cell = 0;
  std::vector<int> cell_rows;    ///< For a cell, the row of this front for each of the cell's unknowns.
  std::vector<int> parent_rows;  ///< The row of the parent for each unknown of the interface; ascending.
};

/// Children before their parents; the last is the whole body.
using Dissection = std::vector<Front>;

Dissection dissect(const CellMatrix& matrix);

}  // namespace chladni
