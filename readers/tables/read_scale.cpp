#include "readers/tables/read_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "model/reject.hpp"
#include "readers/tables/table.hpp"

namespace chladni {
namespace {

constexpr double kCopperDensityKgM3 = 8960;
constexpr double kQuarterPi = pi / 4;

constexpr std::array<double PianoKey::*, 11> kSmoothFields{
    &PianoKey::length_m,      &PianoKey::core_diameter_m,  &PianoKey::linear_density_kg_m,
    &PianoKey::detune_cents,  &PianoKey::decay_per_s,      &PianoKey::decay_viscous_m2_s,
    &PianoKey::strike_m,      &PianoKey::hammer_mass_kg,   &PianoKey::felt_stiffness,
    &PianoKey::felt_exponent, &PianoKey::felt_relaxation_s};

// Looks cells up by heading, and remembers which columns were understood.
class RowReader {
 public:
  explicit RowReader(const Table& table) : table_(table) {}

  std::optional<double> get(std::size_t row, const std::vector<std::string>& names, Dimension dimension) {
    const std::optional<Table::Column> column = table_.find(names, dimension);
    if (!column) return std::nullopt;
    if (row == 0) used_.push_back(*column);
    const std::optional<double> value = table_.optional_value(row, *column);
    if (!value && first_blank.empty()) first_blank = fmt::format("{}: {}", table_.origin(row), names.front());
    return value;
  }

  std::string first_blank;

  [[nodiscard]] std::vector<std::string> ignored() const { return table_.other_headings(used_); }

 private:
  const Table& table_;
  std::vector<Table::Column> used_;
};

void read_string(RowReader& cells, std::size_t row, PianoKey& key) {
  const double strike_share = key.strike_m / key.length_m;
  key.length_m = cells.get(row, {"length"}, Dimension::kLength).value_or(key.length_m);
  key.strike_m = cells.get(row, {"strike"}, Dimension::kLength).value_or(strike_share * key.length_m);
  const std::optional<double> core = cells.get(row, {"diameter", "core_diameter"}, Dimension::kLength);
  key.core_diameter_m = core.value_or(key.core_diameter_m);
  const double core_area = kQuarterPi * key.core_diameter_m * key.core_diameter_m;
  const double speed = 2 * key.length_m * key.pitch_hz;

  const std::optional<double> linear = cells.get(row, {"linear_density"}, Dimension::kLinearDensity);
  const std::optional<double> density = cells.get(row, {"density", "effective_density"}, Dimension::kDensity);
  const std::optional<double> outer = cells.get(row, {"outer_diameter"}, Dimension::kLength);
  const std::optional<double> tension = cells.get(row, {"tension"}, Dimension::kForce);
  if (linear) {
    key.linear_density_kg_m = *linear;
  } else if (density) {
    key.linear_density_kg_m = *density * core_area;
  } else if (outer) {
    // A close winding of round wire fills pi/4 of its sleeve.
    const double sleeve_area = std::max(0.0, kQuarterPi * *outer * *outer - core_area);
    key.linear_density_kg_m = kWireDensityKgM3 * core_area + kCopperDensityKgM3 * kQuarterPi * sleeve_area;
  } else if (tension) {
    key.linear_density_kg_m = *tension / (speed * speed);
  } else if (core) {
    key.linear_density_kg_m = kWireDensityKgM3 * core_area;
  }

  const double strings = cells.get(row, {"strings"}, Dimension::kNumber).value_or(key.strings);
  key.strings = strings == 1 || strings == 2 || strings == 3 ? static_cast<int>(strings) : 0;
  key.detune_cents = cells.get(row, {"detune"}, Dimension::kInterval).value_or(key.detune_cents);
  key.decay_per_s =
      cells.get(row, {"decay", "transverse_loss"}, Dimension::kFrequency).value_or(key.decay_per_s);
  if (const std::optional<double> time =
          cells.get(row, {"viscosity", "transverse_viscosity"}, Dimension::kTime)) {
    key.decay_viscous_m2_s = *time * speed * speed;
  }
}

void read_hammer(RowReader& cells, std::size_t row, PianoKey& key) {
  key.hammer_mass_kg = cells.get(row, {"hammer_mass"}, Dimension::kMass).value_or(key.hammer_mass_kg);
  // A new exponent alone keeps the force at half a millimetre of compression.
  const double exponent = cells.get(row, {"felt_exponent"}, Dimension::kNumber).value_or(key.felt_exponent);
  key.felt_stiffness = cells.get(row, {"felt_stiffness"}, Dimension::kNumber)
                           .value_or(key.felt_stiffness * std::pow(5e-4, key.felt_exponent - exponent));
  key.felt_exponent = exponent;
  if (const std::optional<double> dissipation = cells.get(row, {"felt_dissipation"}, Dimension::kNumber)) {
    key.felt_relaxation_s = *dissipation / key.felt_stiffness;
  }
  key.felt_relaxation_s =
      cells.get(row, {"felt_relaxation"}, Dimension::kTime).value_or(key.felt_relaxation_s);
}

const PianoKey& base_key(const Piano& base, int key) { return base.keys.at(key - kLowestPianoKey); }

PianoKey fill_in(PianoKey key, const std::map<int, PianoKey>& given, const Piano& base, bool strings_given) {
  const std::map<int, PianoKey>::const_iterator next = given.lower_bound(key.key);
  if (next != given.end() && next->first == key.key) return next->second;
  const PianoKey& below = (next == given.begin() ? next : std::prev(next))->second;
  const PianoKey& above = next == given.end() ? below : next->second;
  if (strings_given) key.strings = below.strings;
  for (double PianoKey::*field : kSmoothFields) {
    if (below.key == above.key) {
      key.*field *= below.*field / base_key(base, below.key).*field;
      continue;
    }
    const double share = static_cast<double>(key.key - below.key) / (above.key - below.key);
    key.*field = below.*field > 0 && above.*field > 0
                     ? below.*field * std::pow(above.*field / below.*field, share)
                     : std::lerp(below.*field, above.*field, share);
  }
  return key;
}

}  // namespace

Piano read_scale(const std::filesystem::path& file, const Piano& base, std::vector<std::string>& warnings) {
  const Table table(file);
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());
  RowReader cells(table);
  const std::vector<std::string> key_names{"key", "midi_key", "midi"};
  if (!table.find(key_names, Dimension::kNumber)) table.fail_header("needs a column \"key\" of MIDI numbers");
  std::map<int, PianoKey> given;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double number = cells.get(row, key_names, Dimension::kNumber).value_or(0);
    if (number < kLowestPianoKey || number > kHighestPianoKey || number != std::round(number))
      reject("{}: key must be a MIDI number from 21 (A0) to 108 (C8)", table.origin(row));
    PianoKey key = base_key(base, static_cast<int>(number));
    read_string(cells, row, key);
    read_hammer(cells, row, key);
    const std::string fault = given.contains(key.key) ? "is listed twice" : find_fault(key);
    if (!fault.empty()) reject("{}: key {} {}", table.origin(row), key.key, fault);
    given[key.key] = key;
  }
  if (const std::vector<std::string> ignored = cells.ignored(); !ignored.empty()) {
    warnings.push_back(fmt::format("{}: ignoring the columns {}", file.string(), fmt::join(ignored, ", ")));
  }
  if (!cells.first_blank.empty())
    warnings.push_back(cells.first_blank + " is blank; a blank cell counts as a missing column");
  Piano piano{file.filename().string(), {}};
  const bool strings_given = table.find({"strings"}, Dimension::kNumber).has_value();
  for (const PianoKey& key : base.keys) piano.keys.push_back(fill_in(key, given, base, strings_given));
  return piano;
}

}  // namespace chladni
