#include "body/shapes.hpp"

#include <variant>

namespace chladni {
namespace {

// Is handed the datasets as a writer would be, and moves their rows in place.
class RowMover : public Archive {
 public:
  explicit RowMover(const Order& order) : order_(order) {}

  [[nodiscard]] bool reads() const override { return false; }
  void transfer(const Dataset& dataset, Values values) override {
    if (std::ranges::count(kDatasetsByMode, dataset.path) > 0)
      std::visit([this](auto* rows) { reorder_rows(order_, *rows); }, values);
  }
  void attribute(const std::string& /*path*/, const char* /*name*/, Scalar /*value*/,
                 bool /*optional*/) override {}

 private:
  const Order& order_;
};

}  // namespace

void Shapes::reorder(const Order& order, ModalDatabase& playback) {
  RowMover mover(order);
  transfer(mover, playback);
}

}  // namespace chladni
