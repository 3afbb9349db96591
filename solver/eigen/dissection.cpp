#include "solver/eigen/dissection.hpp"

#include <metis.h>

#include <algorithm>
#include <array>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

namespace chladni {
namespace {

// Below this many cells, a further cut costs more in copying than it saves in arithmetic.
constexpr std::size_t kSmallestPatch = 4;

class Dissector {
 public:
  explicit Dissector(const CellMatrix& matrix)
      : matrix_(matrix),
        shared_(matrix.cells.size()),
        holders_(matrix.size),
        place_(matrix.cells.size(), -1),
        tally_(matrix.size) {
    std::vector<std::vector<int>> cells_of(matrix.size);
    for (std::size_t cell = 0; cell < matrix.cells.size(); ++cell) {
      for (const int unknown : matrix.cells[cell].unknowns) {
        for (const int other : cells_of[unknown]) {
          ++shared_[cell][other];
          ++shared_[other][static_cast<int>(cell)];
        }
        cells_of[unknown].push_back(static_cast<int>(cell));
        ++holders_[unknown];
      }
    }
  }

  Dissection run() {
    std::vector<int> cells(matrix_.cells.size());
    std::iota(cells.begin(), cells.end(), 0);
    add_patch(cells);
    order_rows();
    return std::move(fronts_);
  }

 private:
  // An unknown on the interface of a patch, and how many of the patch's cells hold it.
  using Interface = std::vector<std::pair<int, int>>;

  // Two halves that share as few unknowns as METIS can find.
  std::vector<std::vector<int>> bisect(const std::vector<int>& cells) {
    for (std::size_t i = 0; i < cells.size(); ++i) place_[cells[i]] = static_cast<idx_t>(i);
    std::vector<idx_t> starts{0};
    std::vector<idx_t> neighbours;
    std::vector<idx_t> weights;
    for (const int cell : cells) {
      for (const auto& [other, count] : shared_[cell]) {
        if (place_[other] < 0) continue;
        neighbours.push_back(place_[other]);
        weights.push_back(count);
      }
      starts.push_back(static_cast<idx_t>(neighbours.size()));
    }
    for (const int cell : cells) place_[cell] = -1;

    std::array<idx_t, METIS_NOPTIONS> options{};
    METIS_SetDefaultOptions(options.data());
    options[METIS_OPTION_UFACTOR] = 200;
    options[METIS_OPTION_NCUTS] = 3;
    options[METIS_OPTION_SEED] = 1;
    idx_t count = static_cast<idx_t>(cells.size());
    idx_t constraints = 1;
    idx_t parts = 2;
    idx_t cut = 0;
    std::vector<idx_t> part(cells.size());
    {
      // METIS seeds and draws from the C library's one generator. Two threads in it would take each other's
      // numbers, and a solve would then round differently from run to run.
      static std::mutex one_generator;
      const std::lock_guard<std::mutex> lock(one_generator);
      METIS_PartGraphRecursive(&count, &constraints, starts.data(), neighbours.data(), nullptr, nullptr,
                               weights.data(), &parts, nullptr, nullptr, options.data(), &cut, part.data());
    }
    if (std::ranges::count(part, part.front()) == count)
      std::fill_n(part.begin(), count / 2, 1 - part.front());
    std::vector<std::vector<int>> halves(2);
    for (std::size_t i = 0; i < cells.size(); ++i) halves[part[i]].push_back(cells[i]);
    return halves;
  }

  Interface add_patch(const std::vector<int>& cells) {
    Front front;
    Interface held;
    if (cells.size() == 1) {
      front.cell = cells.front();
      for (const int unknown : matrix_.cells[front.cell].unknowns) held.emplace_back(unknown, 1);
    } else {
      std::vector<std::vector<int>> parts;
      if (cells.size() > kSmallestPatch) {
        parts = bisect(cells);
      } else {
        for (const int cell : cells) parts.push_back({cell});
      }
      for (const std::vector<int>& part : parts) std::ranges::copy(add_patch(part), std::back_inserter(held));
      front.children = parts.size();
    }
    for (const auto& [unknown, count] : held) tally_[unknown] += count;
    Interface interface;
    for (const auto& [unknown, count] : held) {
      const int total = std::exchange(tally_[unknown], 0);
      if (total == holders_[unknown]) {
        front.unknowns.push_back(unknown);
      } else if (total > 0) {
        interface.emplace_back(unknown, total);
      }
    }
    front.pivots = front.unknowns.size();
    for (const auto& [unknown, count] : interface) front.unknowns.push_back(unknown);
    fronts_.push_back(std::move(front));
    return interface;
  }

  // With every front in the order of elimination, a child's lower triangle lands in its parent's.
  void order_rows() {
    std::vector<int> turn(matrix_.size);
    int next = 0;
    for (const Front& front : fronts_) {
      for (std::size_t i = 0; i < front.pivots; ++i) turn[front.unknowns[i]] = next++;
    }
    std::vector<int> row(matrix_.size);
    std::vector<Front*> unclaimed;
    for (Front& front : fronts_) {
      std::ranges::sort(front.unknowns, {}, [&turn](int unknown) { return turn[unknown]; });
      for (std::size_t i = 0; i < front.unknowns.size(); ++i) row[front.unknowns[i]] = static_cast<int>(i);
      if (front.children == 0) {
        for (const int unknown : matrix_.cells[front.cell].unknowns) front.cell_rows.push_back(row[unknown]);
      }
      for (std::size_t i = 0; i < front.children; ++i) {
        Front& child = *unclaimed.back();
        unclaimed.pop_back();
        for (std::size_t k = child.pivots; k < child.unknowns.size(); ++k)
          child.parent_rows.push_back(row[child.unknowns[k]]);
      }
      unclaimed.push_back(&front);
    }
  }

  const CellMatrix& matrix_;
  std::vector<std::map<int, int>> shared_;  // For each cell, how many unknowns it shares with each neighbour.
  std::vector<int> holders_;                // For each unknown, how many cells hold it.
  std::vector<idx_t> place_;
  std::vector<int> tally_;
  Dissection fronts_;
};

}  // namespace

Dissection dissect(const CellMatrix& matrix) { return Dissector(matrix).run(); }

}  // namespace chladni
