#include "design/comparison.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "body/nodal/nodal_shapes.hpp"
#include "model/reject.hpp"

namespace chladni {

std::vector<ModePair> take_in_order(const std::vector<ModePair>& candidates) {
  std::array<std::set<std::size_t>, 2> taken;
  std::vector<ModePair> pairs;
  for (const ModePair& pair : candidates) {
    if (taken[0].contains(pair.a) || taken[1].contains(pair.b)) continue;
    taken[0].insert(pair.a);
    taken[1].insert(pair.b);
    pairs.push_back(pair);
  }
  std::ranges::sort(pairs, {}, &ModePair::a);
  return pairs;
}

std::vector<ModePair> pair_modes(const ModalBody& a, const ModalBody& b) {
  const auto is_measured = [](const ModalBody& one) {
    return one.playback.kind == "recording" || one.playback.kind == "measured";
  };
  const auto is_nodal = [](const ModalBody& one) {
    return dynamic_cast<const NodalShapes*>(one.shapes.get()) != nullptr;
  };
  // Beside a body of another kind, a solid's nodes serve as a modal test's do.
  if (is_measured(a) || (is_nodal(a) && !is_nodal(b) && !is_measured(b))) return pair_measured(a, b);
  if (is_measured(b) || (is_nodal(b) && !is_nodal(a))) {
    std::vector<ModePair> pairs = pair_measured(b, a);
    for (ModePair& pair : pairs) std::swap(pair.a, pair.b);
    return take_in_order(pairs);
  }
  for (const ModalBody* one : {&a, &b}) {
    if (!one->has_surface()) throw InputError(one->file + ": holds no mode shapes to pair");
  }
  const Shapes& first = *a.shapes;
  const Shapes& second = *b.shapes;
  if (a.playback.kind != b.playback.kind || typeid(first) != typeid(second))
    reject(R"({}: is of kind "{}", and {} of kind "{}"; their shapes cannot be paired)", a.file,
           a.playback.kind, b.file, b.playback.kind);
  std::vector<ModePair> candidates = first.alike_modes(a.playback, second, b.playback);
  std::ranges::stable_sort(candidates, std::greater<>(), &ModePair::mac);
  return take_in_order(candidates);
}

}  // namespace chladni
