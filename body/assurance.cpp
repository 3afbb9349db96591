#include "body/assurance.hpp"

namespace chladni {
namespace {

// For each mode, the first that has its frequency and the one after the last.
std::vector<std::array<std::size_t, 2>> multiplets(const std::vector<double>& frequency_hz,
                                                   double same_within) {
  std::vector<std::array<std::size_t, 2>> ranges;
  for (const double hz : frequency_hz) {
    const auto count_below = [&](double factor) {
      return static_cast<std::size_t>(std::ranges::lower_bound(frequency_hz, factor * hz) -
                                      frequency_hz.begin());
    };
    ranges.push_back({count_below(1 - same_within), count_below(1 + same_within)});
  }
  return ranges;
}

}  // namespace

std::vector<ModePair> alike_samples(std::array<SampledShapes, 2> shapes, const ModeSet& a, const ModeSet& b,
                                    double same_within) {
  std::ranges::for_each(shapes, normalise);
  const std::vector<std::array<std::size_t, 2>> of_a = multiplets(a.frequency_hz, same_within);
  const std::vector<std::array<std::size_t, 2>> of_b = multiplets(b.frequency_hz, same_within);
  std::vector<ModePair> candidates;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) {
      // Among more than two, each holds less of a mixture.
      const std::size_t members =
          std::max({of_a[i][1] - of_a[i][0], of_b[j][1] - of_b[j][0], std::size_t{2}});
      if (unit_mac(shapes[0][i], shapes[1][j]) <= kLeastMac * 2 / static_cast<double>(members)) continue;
      std::array<double, 2> sums{};
      for (std::size_t k = of_a[i][0]; k < of_a[i][1]; ++k) sums[0] += unit_mac(shapes[0][k], shapes[1][j]);
      for (std::size_t k = of_b[j][0]; k < of_b[j][1]; ++k) sums[1] += unit_mac(shapes[0][i], shapes[1][k]);
      if (const double mac = std::min(1.0, std::ranges::max(sums)); mac > kLeastMac)
        candidates.push_back({i, j, mac});
    }
  }
  return candidates;
}

}  // namespace chladni
