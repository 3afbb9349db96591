#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace chladni {

using Order = std::vector<std::size_t>;  ///< The former place of each row.

template <typename Value>
Order ascending(const std::vector<Value>& values) {
  Order order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&values](std::size_t i) { return values[i]; });
  return order;
}

/// Each array has one row of any length for each place of the order.
template <typename... Values>
void reorder_rows(const Order& order, std::vector<Values>&... arrays) {
  const auto one = [&order]<typename Value>(std::vector<Value>& array) {
    const std::vector<Value> former = array;
    const std::size_t row = order.empty() ? 0 : array.size() / order.size();
    for (std::size_t i = 0; i < array.size(); ++i) array[i] = former[order[i / row] * row + i % row];
  };
  (one(arrays), ...);
}

}  // namespace chladni
