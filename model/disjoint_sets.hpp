#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace chladni {

/// Union-find. The root of a set is its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  int root(int member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  void join(int a, int b) {
    const int first = root(a);
    const int second = root(b);
    parents_[std::max(first, second)] = std::min(first, second);
  }
  /// Each member's set, counted from 0 in the order of the roots.
  std::vector<int> numbers() {
    std::vector<int> sets(parents_.size());
    int count = 0;
    for (int member = 0; member < std::ssize(sets); ++member)
      sets[member] = root(member) == member ? count++ : sets[root(member)];
    return sets;
  }

 private:
  std::vector<int> parents_;
};

}  // namespace chladni
