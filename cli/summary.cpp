#include "cli/console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "model/notes.hpp"
#include "model/partials.hpp"

namespace chladni {
namespace {

void print_places(const ModalDatabase& database) {
  std::vector<std::string> points;
  std::vector<int> keys;
  for (const Port& port : database.ports) {
    if (port.key == kNoKey) {
      points.push_back(port.name);
    } else {
      keys.push_back(port.key);
    }
  }
  std::vector<std::string> listeners;
  for (const Listener& listener : database.listeners) listeners.push_back(listener.name);
  if (!points.empty()) fmt::print("points      {}\n", fmt::join(points, ", "));
  if (!keys.empty())
    fmt::print("keys        {}, from key{} to key{}\n", keys.size(), std::ranges::min(keys),
               std::ranges::max(keys));
  fmt::print("listeners   {}\n", fmt::join(listeners, ", "));
  if (const std::string instrument = describe_instrument(database); !instrument.empty())
    fmt::print("instrument  {}\n", instrument);
}

void print_partials(const ModalDatabase& database) {
  const std::vector<NamedPartial> partials = named_partials(database.elastic);
  if (const std::optional<double> strike_hz = strike_note_hz(database.elastic))
    fmt::print("strike note {:.2f} Hz, {} cents\n", *strike_hz, note_and_cents(*strike_hz));
  if (!partials.empty())
    fmt::print(
        "\n partial         pattern  frequency/Hz  note/cents  from ideal/cents  warble/Hz     T60/s\n");
  for (const NamedPartial& partial : partials) {
    fmt::print(" {:14}  {:7}  {:12.3f}  {:>10}  {:>16}  {:9.3f}  {:8.2f}\n", partial.name, partial.pattern,
               partial.frequency_hz, note_and_cents(partial.frequency_hz),
               partial.cents_from_ideal ? fmt::format("{:+.1f}", *partial.cents_from_ideal) : "-",
               partial.split_hz, partial.t60_s);
  }
}

}  // namespace

void print_summary(const ModalBody& body) {
  const ModalDatabase& database = body.playback;
  const std::optional<SolveRecord>& record = body.record;
  const ModeSet& modes = database.elastic;
  std::error_code error;
  const double bytes = static_cast<double>(std::filesystem::file_size(body.file, error));
  fmt::print("database    {}: {}, format {}, {:.1f} MB\n", body.file, database.kind, database.format_version,
             error ? 0 : bytes / 1e6);
  const bool estimated = record && !record->error_cents.empty();
  if (record && record->cells > 0)
    fmt::print("size        {} cells of degree {}, {} unknowns\n", record->cells, record->degree,
               record->unknowns);
  if (database.mass_kg > 0) fmt::print("mass        {:.5g} kg\n", database.mass_kg);
  fmt::print("modes       {} elastic, {} rigid", modes.size(), database.rigid.size());
  if (record && record->counted_below_hz > 0)
    fmt::print("; none missing: the inertia counts {} below {:.5g} Hz in vacuum", record->counted,
               record->counted_below_hz);
  fmt::print("\n");
  if (record && !record->air.empty()) fmt::print("air         {}\n", record->air);
  for (const std::string& caveat : record ? record->caveats : std::vector<std::string>{})
    fmt::print("note        {}\n", caveat);
  if (const std::string caveat = body.undetermined.caveat(); !caveat.empty())
    fmt::print("note        {}\n", caveat);
  if (record && record->approximate_radiation) fmt::print("radiation   approximate: the Rayleigh integral\n");
  print_places(database);
  print_partials(database);
  const bool decays = !body.undetermined.decays;
  fmt::print("\n mode  frequency/Hz  error/cents  loss factor     T60/s  radiation eff.  label\n");
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    fmt::print("{:5}  {:12.3f}  {:>11}  {:>11}  {:>8}  {:>14}  {}\n", mode + 1, modes.frequency_hz[mode],
               estimated ? fmt::format("{:.2f}", record->error_cents[mode]) : "-",
               decays ? fmt::format("{:.5f}", modes.loss_factor[mode]) : "-",
               decays ? fmt::format("{:.3f}", t60_s(modes.frequency_hz[mode], modes.loss_factor[mode])) : "-",
               record ? fmt::format("{:.4f}", record->radiation_efficiency[mode]) : "-", modes.label[mode]);
  }
}

}  // namespace chladni
