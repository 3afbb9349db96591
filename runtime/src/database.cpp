#include "chladni/database.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "instruments/instrument.hpp"
#include "require.hpp"

namespace chladni {
namespace {

template <typename Item, typename Field, typename Value>
std::optional<std::size_t> index_of(const std::vector<Item>& items, Field Item::*field, const Value& value) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].*field == value) return i;
  }
  return std::nullopt;
}

void validate_modes(const ModeSet& modes, const ModalDatabase& database, const std::string& name) {
  require(modes.loss_factor.size() == modes.size() && modes.label.size() == modes.size() &&
              modes.port_shape.size() == modes.size() * database.ports.size() &&
              modes.kernel.size() == modes.size() * database.listeners.size() * database.kernel_taps,
          "the arrays of the " + name + " modes disagree in size");
  require(all_within(modes.loss_factor, 0, kLargestLossFactor),
          "a loss factor of the " + name + " modes is impossible");
  require(all_within(modes.port_shape, -1e9, 1e9), "a shape of the " + name + " modes is not finite");
  require(all_within(modes.kernel, -1e9, 1e9), "a radiation kernel of the " + name + " modes is not finite");
}

void validate_body(const Revolution& body, std::size_t elastic_modes) {
  const std::string which = body.name.empty() ? "the body" : "the body \"" + body.name + "\"";
  const std::size_t count = body.mode.size();
  require(!body.meridian.pieces.empty() && body.polar_angles >= 2 && body.heads.size() <= 2 &&
              body.harmonic.size() == count && body.circles.size() == count &&
              body.phase_rad.size() == count && body.shape.size() == count * body.meridian.samples() &&
              body.directivity.size() == 2 * count * body.polar_angles &&
              body.slope.size() == count * body.heads.size(),
          "the arrays of " + which + " disagree in size");
  require(all_within(body.mode, 0, static_cast<double>(elastic_modes) - 1) &&
              std::ranges::is_sorted(body.mode) && all_within(body.harmonic, 0, 1e4) &&
              all_within(body.phase_rad, -1e3, 1e3) && all_within(body.shape, -1e9, 1e9) &&
              all_within(body.directivity, -1e9, 1e9) && all_within(body.slope, 0, 1e18),
          "a mode of " + which + " is impossible");
  require(all_within(body.position_m, -1e6, 1e6) && all_within({body.centroid_m}, -1e6, 1e6) &&
              all_within({body.mass_kg}, 1e-15, 1e15) &&
              all_within({body.inertia_kg_m2, body.contact_modulus_pa}, 0, 1e20) &&
              all_within({body.air_density_kg_m3}, 0, 1e4) && all_within({body.sound_speed_m_s}, 50, 1e4),
          "the place, the mass or the air of " + which + " is impossible");
  for (const Meridian::Piece& piece : body.meridian.pieces) {
    require(all_within({piece.from_r, piece.to_r}, 0, 1e6) &&
                all_within({piece.from_z, piece.to_z}, -1e6, 1e6) &&
                std::hypot(piece.to_r - piece.from_r, piece.to_z - piece.from_z) > 1e-15,
            "the meridian of " + which + " is impossible");
  }
  for (const DrumHead& head : body.heads) {
    require(all_within({head.z_m}, -1e6, 1e6) &&
                all_within({head.radius_m, head.surface_density_kg_m2}, 1e-6, 1e6) &&
                all_within({head.stretch_n_m3}, 0, 1e20),
            "a head of " + which + " is impossible");
  }
  const Snares& snares = body.snares;
  require(snares.mass_kg == 0 ||
              (!body.heads.empty() && all_within({snares.mass_kg}, 1e-4, 10) &&
               all_within({snares.pressure_n}, 0, 1e4) && all_within({snares.frequency_hz}, 1, 1000)),
          "the snares of " + which + " are impossible");
}

}  // namespace

bool ModalDatabase::has_bridge() const {
  return std::ranges::any_of(ports, [](const Port& port) { return port.key != kNoKey; });
}

std::optional<std::size_t> ModalDatabase::find_port(std::string_view name) const {
  return index_of(ports, &Port::name, name);
}

std::optional<std::size_t> ModalDatabase::find_key_port(int key) const {
  return index_of(ports, &Port::key, key);
}

std::optional<std::size_t> ModalDatabase::find_listener(std::string_view name) const {
  return index_of(listeners, &Listener::name, name);
}

void validate(const ModalDatabase& database) {
  require(database.mass_kg >= 0 && std::isfinite(database.mass_kg), "the mass is impossible");
  require(database.kernel_rate_hz >= 48000 && database.kernel_rate_hz <= 768000,
          "the kernels' rate is impossible");
  require(static_cast<double>(database.kernel_taps) <= database.kernel_rate_hz,
          "the kernels last over a second");
  validate_modes(database.elastic, database, "elastic");
  validate_modes(database.rigid, database, "rigid");
  validate_modes(database.diffuse, database, "diffuse");
  for (const ModeSet* modes : {&database.elastic, &database.diffuse}) {
    require(all_within(modes->frequency_hz, 1e-6, 1e12) && std::ranges::is_sorted(modes->frequency_hz),
            "the frequencies are not positive and ascending");
  }
  require(database.direct.empty() ||
              (database.direct.size() ==
                   database.ports.size() * database.listeners.size() * database.kernel_taps &&
               all_within(database.direct, -1e12, 1e12)),
          "the direct sound is impossible");
  require(all_within(database.rigid.frequency_hz, 0, 0), "a rigid mode has a frequency");
  for (const Port& port : database.ports) {
    require(port.key >= kNoKey && port.key < 128 && all_within(port.position_m, -1e6, 1e6),
            "the port \"" + port.name + "\" has an impossible key or position");
    const double length = std::hypot(port.direction[0], port.direction[1], port.direction[2]);
    require(all_within(port.direction, -2, 2) && (length == 0 || std::abs(length - 1) < 1e-5) &&
                all_within({port.radius_m}, 0, 1e6),
            "the port \"" + port.name + "\" has an impossible direction or radius");
  }
  for (const Listener& listener : database.listeners) {
    require(std::abs(listener.delay_s) < 1000 && all_within(listener.position_m, -1e6, 1e6),
            "the listener \"" + listener.name + "\" has an impossible delay or position");
  }
  for (const Revolution& body : database.bodies) validate_body(body, database.elastic.size());
  for (const InstrumentKind* kind : kinds_in(database)) kind->validate(database);
}

double t60_s(double frequency_hz, double loss_factor) {
  if (loss_factor <= 0) return std::numeric_limits<double>::infinity();
  return 3 * std::numbers::ln10 / (std::numbers::pi * frequency_hz * loss_factor);
}

}  // namespace chladni
