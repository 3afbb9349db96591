#include "readers/toml/read_instrument.hpp"

#include <algorithm>

#include "model/reject.hpp"
#include "readers/sound/sound_file.hpp"
#include "readers/tables/table.hpp"

namespace chladni {
namespace {

constexpr double kLongestS = 10;

// Straight lines between the rows, which need not be evenly spaced.
ForceSignal read_force_table(const Entry& entry, const std::filesystem::path& file) {
  constexpr double kRateHz = 192000;
  const Table table(file);
  for (const std::string& warning : table.warnings()) entry.warn("from " + warning);
  const std::optional<Table::Column> time = table.find({"time", "t"}, Dimension::kTime);
  const std::optional<Table::Column> force = table.find({"force", "f"}, Dimension::kForce);
  if (!time || !force) table.fail_header("needs the columns time and force");
  ForceSignal signal{{}, kRateHz};
  const double start_s = table.value(0, *time);
  for (std::size_t row = 1; row < table.rows(); ++row) {
    const double from_s = table.value(row - 1, *time) - start_s;
    const double to_s = table.value(row, *time) - start_s;
    if (!(to_s > from_s && to_s <= kLongestS))
      reject("{}: the times must rise, over at most {:g} s; are they in ms? Then head them \"time (ms)\"",
             table.origin(row), kLongestS);
    const double from_n = table.value(row - 1, *force);
    const double to_n = table.value(row, *force);
    for (double now_s = 0; (now_s = static_cast<double>(signal.newtons.size()) / kRateHz) < to_s;)
      signal.newtons.push_back(
          static_cast<float>(std::lerp(from_n, to_n, (now_s - from_s) / (to_s - from_s))));
  }
  return signal;
}

}  // namespace

ForceSignal read_force_signal(const Entry& entry) {
  if (entry.is_table()) entry.allow_only({"file", "scale"});
  const std::filesystem::path file = (entry.is_table() ? entry.at("file") : entry).path();
  ForceSignal signal;
  if (is_sound_file(file)) {
    const Recording recording = read_sound_file(file);
    for (const std::string& warning : recording.warnings) entry.warn("names " + warning);
    signal = {recording.channels.front(), recording.rate_hz};
  } else {
    signal = read_force_table(entry, file);
  }
  if (static_cast<double>(signal.newtons.size()) > kLongestS * signal.rate_hz)
    entry.fail("lasts more than the limit of {:g} s", kLongestS);
  if (const Entry* scale = entry.is_table() ? entry.find("scale") : nullptr) {
    const float factor = static_cast<float>(scale->quantity(Dimension::kForce, -1e7, 1e7));
    for (float& force : signal.newtons) force *= factor;
  }
  if (std::ranges::all_of(signal.newtons, [](float force) { return force == 0; }))
    entry.fail("holds no force");
  if (std::ranges::any_of(signal.newtons, [](float force) { return !(std::abs(force) <= 1e8F); }))
    entry.fail("passes 100 MN; are its units right?");
  return signal;
}

}  // namespace chladni
