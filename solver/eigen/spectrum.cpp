#include "solver/eigen/spectrum.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace chladni {
namespace {

// Larger slices spend their time on keeping the basis orthogonal, smaller ones on factorising.
constexpr double kModesPerSlice = 100;
// A plate has N eigenvalues below about N^2; shear and ribs make the growth slower.
constexpr double kUsualPower = 1.7;
// The lowest slice is shifted below zero by this share of its width, which allows for rigid modes.
constexpr double kShiftBelowZero = 1e-3;

// The factorisation would leave out any other entry.
[[maybe_unused]] bool mass_fits_cells(const Pencil& pencil) {
  std::vector<Eigen::Triplet<double>> pairs;
  for (const CellBlock& cell : pencil.stiffness.cells) {
    for (const int row : cell.unknowns) {
      for (const int column : cell.unknowns) pairs.emplace_back(row, column, 1);
    }
  }
  Eigen::SparseMatrix<double> coupled(pencil.mass.rows(), pencil.mass.cols());
  coupled.setFromTriplets(pairs.begin(), pairs.end());
  return Eigen::SparseMatrix<double>(coupled + pencil.mass).nonZeros() == coupled.nonZeros();
}

}  // namespace

Spectrum::Spectrum(const Pencil& pencil, const Workers& workers)
    : pencil_(pencil), workers_(workers), fronts_(dissect(pencil.stiffness)) {
  assert(pencil.has_unit_mass() || mass_fits_cells(pencil));
}

void Spectrum::count_at(std::vector<double> values) {
  std::erase_if(values, [this](double value) { return counts_.contains(value); });
  if (values.empty()) return;
  std::vector<Index> counts(values.size());
  workers_.share("counting modes", values.size(),
                 [&](std::size_t i) { counts[i] = chladni::count_below(pencil_, fronts_, values[i]); });
  workers_.gather(counts);
  for (std::size_t i = 0; i < values.size(); ++i) counts_[values[i]] = counts[i];
}

Index Spectrum::count_below(double value) {
  count_at({value});
  return counts_.at(value);
}

// A power law through the counts so far.
double Spectrum::estimate_value(double count) const {
  using Count = std::map<double, Index>::const_iterator;
  const Count above = std::ranges::find_if(
      counts_, [count](const auto& known) { return static_cast<double>(known.second) >= count; });
  const Count nearest = above == counts_.end() ? std::prev(above) : above;
  const double known = static_cast<double>(nearest->second) + 1;
  double power = kUsualPower;
  if (above != counts_.end() && above != counts_.begin()) {
    const Count below = std::prev(above);
    power =
        std::log(above->first / below->first) / std::log(known / (static_cast<double>(below->second) + 1));
  }
  return nearest->first * std::pow((count + 1) / known, power);
}

double Spectrum::value_near(double count, double tolerance) const {
  for (const auto& [value, below] : counts_) {
    if (std::abs(static_cast<double>(below) - count) <= tolerance) return value;
  }
  return estimate_value(count + 0.5);
}

double Spectrum::bound_of_lowest(Index count, double guess) {
  constexpr int kMostRounds = 40;
  constexpr int kPatientRounds = 8;
  const Index spare = 10 + count / 10;
  // The second count gives the spectrum's slope, for this search and for cutting the slices.
  std::vector<double> trials{guess, 0.4 * guess};
  for (int round = 0; round < kMostRounds; ++round) {
    count_at(trials);
    for (const auto& [value, below] : counts_) {
      if (below < count) continue;
      // A cluster may be too tight to cut, and then it is taken whole.
      if (below <= count + spare || round >= kPatientRounds) return value;
      break;
    }
    const double next = estimate_value(static_cast<double>(count) + 0.4 * static_cast<double>(spare) + 0.25);
    // Across a wide gap in the spectrum the count stands still, so the steps grow.
    trials = {counts_.rbegin()->second < count ? std::ldexp(next, round * round / 4) : next};
    if (round == 0 && workers_.concurrency() > 1)
      trials.push_back(estimate_value(0.25 * static_cast<double>(2 * count + spare)));
  }
  throw std::runtime_error("the mesh has fewer modes than were asked for");
}

std::vector<Slice> Spectrum::cut_slices(double bound) {
  const double total = static_cast<double>(count_below(bound));
  int wanted = static_cast<int>(std::ceil(total / (1.2 * kModesPerSlice)));
  if (total > 0.4 * kModesPerSlice) {
    const int sharing = std::min(workers_.concurrency(), static_cast<int>(total / (0.2 * kModesPerSlice)));
    wanted = (wanted + sharing - 1) / sharing * sharing;
  }
  std::vector<double> cuts;
  // A few cuts at a time, widely spaced first, so that each is aimed by the counts before it.
  const int batches = wanted > 2 * workers_.concurrency() ? 3 : 1;
  for (int batch = 0; batch < batches; ++batch) {
    for (int i = 1 + batch; i < wanted; i += batches)
      cuts.push_back(value_near(total * i / wanted, 0.08 * total / wanted));
    count_at(cuts);
  }
  cuts.push_back(bound);

  constexpr int kMostRefinements = 6;
  std::vector<Slice> slices;
  for (int round = 0; round <= kMostRefinements; ++round) {
    std::ranges::sort(cuts);
    slices.clear();
    std::vector<double> more;
    Slice slice;
    for (const double cut : cuts) {
      slice = {slice.high, cut, slice.below_high, counts_.at(cut)};
      if (slice.count() < 0)
        throw std::runtime_error("the inertia counts disagree: the matrix is too ill-conditioned");
      if (slice.count() > 0) slices.push_back(slice);
      if (static_cast<double>(slice.count()) > 1.7 * kModesPerSlice && round < kMostRefinements) {
        more.push_back(estimate_value(static_cast<double>(slice.below_low + slice.below_high) / 2 + 0.25));
      }
    }
    if (more.empty()) break;
    count_at(more);
    cuts.insert(cuts.end(), more.begin(), more.end());
  }
  return slices;
}

// Spectra reads the whole factor for each vector and the block solver once for sixteen, so a larger factor
// favours blocks sooner. The rule follows the crossings that `solver_bench --lanczos` measures, within the
// range that it measures them in.
Index Spectrum::most_for_spectra() const {
  double entries = 0;
  for (const Front& front : fronts_) entries += static_cast<double>(front.pivots * front.unknowns.size());
  return std::clamp<Index>(std::lround(3e4 / std::sqrt(entries)), 6, 48);
}

Index Spectrum::solve_below(double bound, const Receiver& receiver, Method method) {
  assert(bound > 0);
  std::vector<Slice> slices = cut_slices(bound);
  std::ranges::stable_sort(slices, std::greater<>(), &Slice::count);
  std::vector<Index> from_spectra(slices.size());
  workers_.share("solving slices of the spectrum", slices.size(), [&](std::size_t index) {
    Slice slice = slices[index];
    if (slice.low == 0) slice.low = -kShiftBelowZero * slice.high;
    const ShiftedFactor factor(pencil_, fronts_, slice.low < 0 ? slice.low : (slice.low + slice.high) / 2,
                               slices.size() == 1 ? workers_.threads : 1);
    const bool by_blocks =
        method == Method::kFaster ? slice.count() > most_for_spectra() : method == Method::kBlockLanczos;
    Eigenpairs pairs = by_blocks ? block_lanczos(factor, slice) : Eigenpairs{};
    from_spectra[index] = slice.count() - pairs.values.size();
    spectra_lanczos(factor, slice, pairs);
    receiver(slice.below_low, pairs);
  });
  workers_.gather(from_spectra);
  return std::reduce(from_spectra.begin(), from_spectra.end());
}

}  // namespace chladni
