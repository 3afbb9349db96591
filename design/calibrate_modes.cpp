#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "design/calibrate.hpp"
#include "design/comparison.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/tables/table.hpp"

namespace chladni {
namespace {

struct Row {
  std::string origin;
  std::optional<double> frequency_hz;
  std::optional<double> t60_s;
  std::optional<double> loss_factor;
  std::optional<double> mode;
  std::string label;

  [[nodiscard]] Correction of(std::size_t index, const ModeSet& computed) const {
    Correction correction{index, frequency_hz, loss_factor};
    if (!loss_factor && t60_s)
      correction.loss_factor =
          chladni::t60_s(frequency_hz.value_or(computed.frequency_hz[index]), 1) / *t60_s;
    if (!(correction.loss_factor.value_or(0) >= 0 &&
          correction.loss_factor.value_or(0) <= kLargestLossFactor))
      reject("{}: the decay is impossible; T60 is in seconds, and a loss factor lies from 0 to 1.9", origin);
    return correction;
  }
};

std::vector<Row> read_rows(const std::filesystem::path& file, std::vector<std::string>& warnings) {
  const Table table(file, 1);
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());
  const std::optional<Table::Column> frequency = table.find({"frequency", "f"}, Dimension::kFrequency);
  const std::optional<Table::Column> t60 = table.find({"t60"}, Dimension::kTime);
  const std::optional<Table::Column> loss = table.find({"loss_factor", "loss"}, Dimension::kNumber);
  const std::optional<Table::Column> mode = table.find({"mode"}, Dimension::kNumber);
  const std::optional<Table::Column> label = table.find({"label", "partial"}, Dimension::kNumber);
  if (!frequency && !((t60 || loss) && (mode || label)))
    table.fail_header("needs a column headed frequency_hz, or t60_s or loss_factor beside mode or label");
  std::vector<Row> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto value = [&](const std::optional<Table::Column>& column) {
      return column ? table.optional_value(row, *column) : std::nullopt;
    };
    rows.push_back({table.origin(row), value(frequency), value(t60), value(loss), value(mode),
                    label ? lower_case(table.text(row, *label)) : ""});
    if (!(rows.back().frequency_hz.value_or(1) >= 1e-3 && rows.back().frequency_hz.value_or(1) <= 1e6))
      throw InputError(table.origin(row) + ": the frequency must be from 0.001 to 1e6 Hz");
  }
  std::ranges::stable_sort(rows, {}, &Row::frequency_hz);
  return rows;
}

// The logarithm of a factor, straight between the corrected modes over the logarithm of the frequency.
double trend_at(const std::vector<Vec2>& known, double at) {
  if (known.empty()) return 0;
  const std::vector<Vec2>::const_iterator after = std::ranges::lower_bound(known, at, {}, &Vec2::x);
  if (after == known.begin() || after == known.end()) return after == known.end() ? known.back().y : after->y;
  return std::lerp((after - 1)->y, after->y, (at - (after - 1)->x) / (after->x - (after - 1)->x));
}

void correct_figure(const ModeSet& former, std::vector<Correction> corrections,
                    std::optional<double> Correction::*figure, bool spread, std::vector<double>& values) {
  std::erase_if(corrections, [figure](const Correction& correction) { return !(correction.*figure); });
  std::ranges::sort(corrections, {}, &Correction::mode);
  std::vector<Vec2> known;
  for (const Correction& correction : corrections) {
    const double change = std::log(*(correction.*figure) / values[correction.mode]);
    if (std::isfinite(change)) known.push_back({std::log(former.frequency_hz[correction.mode]), change});
  }
  for (std::size_t mode = 0; mode < values.size(); ++mode) {
    if (spread) values[mode] *= std::exp(trend_at(known, std::log(former.frequency_hz[mode])));
    for (const Correction& correction : corrections) {
      const bool twin = std::abs(former.frequency_hz[correction.mode] / former.frequency_hz[mode] - 1) < 1e-4;
      if (twin) values[mode] = *(correction.*figure);
      if (correction.mode == mode) break;
    }
  }
}

}  // namespace

std::vector<Correction> corrections_from(const ModalBody& measured, const ModalBody& computed) {
  const ModeSet& modes = measured.playback.elastic;
  std::vector<Correction> corrections;
  for (const ModePair& pair : pair_modes(measured, computed))
    corrections.push_back({pair.b, modes.frequency_hz[pair.a],
                           modes.loss_factor[pair.a] > 0 && !measured.undetermined.decays
                               ? std::optional(modes.loss_factor[pair.a])
                               : std::nullopt});
  return corrections;
}

std::vector<Correction> read_corrections(const std::filesystem::path& file, const ModeSet& computed,
                                         std::vector<std::string>& warnings) {
  std::vector<Correction> corrections;
  std::vector<Row> peaks;
  ModeSet measured;
  const auto is_taken = [&corrections](std::size_t mode) {
    return std::ranges::count(corrections, mode, &Correction::mode) > 0;
  };
  for (const Row& row : read_rows(file, warnings)) {
    if (row.mode) {
      if (*row.mode < 1 || *row.mode > static_cast<double>(computed.size()) ||
          *row.mode != std::round(*row.mode) || is_taken(std::lround(*row.mode) - 1))
        reject("{}: a mode is a whole number from 1 to {}, and is named once", row.origin, computed.size());
      corrections.push_back(row.of(std::lround(*row.mode) - 1, computed));
    } else if (row.frequency_hz) {
      peaks.push_back(row);
      measured.frequency_hz.push_back(*row.frequency_hz);
      measured.label.push_back(row.label);
    } else {
      if (std::ranges::count(computed.label, row.label) == 0)
        reject("{}: no mode is labelled \"{}\"", row.origin, row.label);
      for (std::size_t mode = 0; mode < computed.size(); ++mode) {
        if (computed.label[mode] == row.label) corrections.push_back(row.of(mode, computed));
      }
    }
  }
  for (const ModePair& pair : pair_by_frequency(measured, computed)) {
    if (is_taken(pair.b)) continue;
    corrections.push_back(peaks[pair.a].of(pair.b, computed));
    peaks[pair.a].origin.clear();
  }
  std::vector<double> stray;
  for (const Row& peak : peaks) {
    if (!peak.origin.empty() && *peak.frequency_hz < computed.frequency_hz.back())
      stray.push_back(*peak.frequency_hz);
  }
  if (!stray.empty())
    warnings.push_back(
        fmt::format("{}: no computed mode matches {:.1f} Hz", file.string(), fmt::join(stray, ", ")));
  return corrections;
}

void correct(ModeSet& modes, const std::vector<Correction>& corrections, bool spread) {
  const ModeSet former{modes.frequency_hz, {}, {}, {}, {}};
  correct_figure(former, corrections, &Correction::frequency_hz, spread, modes.frequency_hz);
  correct_figure(former, corrections, &Correction::loss_factor, spread, modes.loss_factor);
  for (double& loss_factor : modes.loss_factor) loss_factor = std::min(loss_factor, kLargestLossFactor);
}

}  // namespace chladni
