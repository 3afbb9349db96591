#include "instruments/instrument.hpp"

#include "require.hpp"

namespace chladni {

PreparedBody prepare_body(const ModalDatabase& database, const PlayerSettings& settings,
                          const std::vector<std::size_t>& string_ports, const ModeSet* only) {
  std::vector<std::size_t> point_ports;
  for (const std::string& name : settings.driven_points) {
    require(database.find_port(name).has_value(), "the database has no point \"" + name + "\"");
    point_ports.push_back(*database.find_port(name));
  }
  std::vector<const ModeSet*> sets{&database.rigid, &database.elastic, &database.diffuse};
  if (only != nullptr) sets = {only};
  if (string_ports.empty() && point_ports.empty()) sets.clear();
  // The continuation assumes a plate's even density of modes, which a round body and a recording lack.
  const bool continued =
      settings.statistical_modes && !sets.empty() && database.bodies.empty() && !database.replay;
  const ModeSet statistical =
      continued ? continue_modes(database, highest_mode_hz(settings.rate_hz)) : ModeSet{};
  sets.push_back(&statistical);
  PreparedBody prepared{select_body_modes(database, sets, string_ports, point_ports, settings.rate_hz), {}};
  prepared.radiation = design_radiation(database, prepared.body);
  for (BodyMode& mode : prepared.body.modes) mode.kernels = nullptr;
  return prepared;
}

}  // namespace chladni
