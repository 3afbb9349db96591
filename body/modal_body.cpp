#include "body/modal_body.hpp"

#include "chladni/error.hpp"
#include "chladni/response.hpp"

namespace chladni {

SurfaceMesh ModalBody::mesh() const {
  if (!has_surface()) throw InputError(file + ": holds no mode shapes; export it as csv, json or faust");
  return shapes->mesh(playback);
}

std::vector<Beam> ModalBody::beams() const {
  std::vector<Beam> known = shapes ? shapes->beams(playback) : std::vector<Beam>{};
  known.resize(modes());
  return known;
}

Order ModalBody::sort_modes() {
  ModeSet& set = playback.elastic;
  Order order = ascending(set.frequency_hz);
  if (std::ranges::is_sorted(order)) return order;
  reorder_rows(order, set.frequency_hz, set.loss_factor, set.label, set.port_shape, set.kernel);
  if (record)
    reorder_rows(order, record->vacuum_frequency_hz, record->error_cents, record->material_loss_factor,
                 record->radiation_loss_factor, record->radiation_efficiency, record->added_mass);
  if (shapes) shapes->reorder(order, playback);
  return order;
}

void ModalBody::ensure_a_port() {
  if (!playback.ports.empty() || !has_surface()) return;
  SurfaceMotion motion = shapes->motion_near(shapes->telling_point(playback), playback);
  motion.port.name = "probe";
  playback.ports = {motion.port};
  playback.elastic.port_shape = motion.shape;
  playback.rigid.port_shape.assign(playback.rigid.size(), 0);
}

std::complex<double> ringing_pa(const ModalDatabase& database, std::size_t mode, std::size_t listener) {
  const double frequency_hz = database.elastic.frequency_hz[mode];
  if (frequency_hz > kHighestRadiatedHz) return 0;
  return std::complex<double>(0, 2 * pi * frequency_hz) *
         mode_radiation(database, database.elastic, mode, listener, frequency_hz);
}

}  // namespace chladni
