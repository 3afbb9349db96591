#include "cli/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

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
  if (database.piano) fmt::print("instrument  piano, scale {}\n", database.piano->scale);
}

}  // namespace

void print_summary(const std::string& file, const ModalDatabase& database,
                   const std::optional<SolveRecord>& record) {
  const ModeSet& modes = database.elastic;
  std::error_code error;
  const double bytes = static_cast<double>(std::filesystem::file_size(file, error));
  fmt::print("database    {}: {}, format {}, {:.1f} MB\n", file, database.kind, database.format_version,
             error ? 0 : bytes / 1e6);
  if (record)
    fmt::print("size        {} cells of degree {}, {} unknowns\n", record->cells, record->degree,
               record->unknowns);
  fmt::print("mass        {:.5g} kg\n", database.mass_kg);
  fmt::print("modes       {} elastic, {} rigid", modes.size(), database.rigid.size());
  if (record)
    fmt::print("; none missing: the inertia counts {} below {:.5g} Hz in vacuum", record->counted,
               record->counted_below_hz);
  fmt::print("\n");
  print_places(database);
  fmt::print("\n mode  frequency/Hz  error/cents  loss factor     T60/s  radiation eff.  label\n");
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    fmt::print("{:5}  {:12.3f}  {:>11}  {:11.5f}  {:8.3f}  {:>14}  {}\n", mode + 1, modes.frequency_hz[mode],
               record ? fmt::format("{:.2f}", record->error_cents[mode]) : "-", modes.loss_factor[mode],
               t60_s(modes.frequency_hz[mode], modes.loss_factor[mode]),
               record ? fmt::format("{:.4f}", record->radiation_efficiency[mode]) : "-", modes.label[mode]);
  }
}

}  // namespace chladni
