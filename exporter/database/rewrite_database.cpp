#include "exporter/database/rewrite_database.hpp"

#include <algorithm>
#include <fstream>
#include <numeric>

#include "exporter/atomic_file.hpp"
#include "exporter/database/write_playback.hpp"
#include "runtime/loader/hdf5_reader.hpp"

namespace chladni {
namespace {

using Order = std::vector<std::size_t>;  // The former place of each row.

template <typename Value>
Order ascending(const std::vector<Value>& values) {
  Order order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&values](std::size_t i) { return values[i]; });
  return order;
}

template <typename... Values>
void reorder(const Order& order, std::vector<Values>&... arrays) {
  const auto one = [&order]<typename Value>(std::vector<Value>& array) {
    const std::vector<Value> former = array;
    const std::size_t row = order.empty() ? 0 : array.size() / order.size();
    for (std::size_t i = 0; i < array.size(); ++i) array[i] = former[order[i / row] * row + i % row];
  };
  (one(arrays), ...);
}

Order sort_modes(ModalDatabase& database) {
  ModeSet& modes = database.elastic;
  Order order = ascending(modes.frequency_hz);
  reorder(order, modes.frequency_hz, modes.loss_factor, modes.label, modes.port_shape, modes.kernel);
  const Order places = ascending(order);
  for (Revolution& body : database.bodies) {
    for (int& mode : body.mode) mode = static_cast<int>(places[mode]);
    reorder(ascending(body.mode), body.mode, body.harmonic, body.circles, body.phase_rad, body.shape,
            body.directivity, body.slope);
  }
  return order;
}

}  // namespace

void rewrite_database(const std::filesystem::path& source, ModalDatabase playback,
                      const std::filesystem::path& file) {
  const Order order = sort_modes(playback);
  validate(playback);
  std::string model_text;
  if (const Hdf5Reader in(source); in.reaches_outside()) {
    in.fail("keeps parts in other files, which would be changed; copy them into it first");
  } else if (in.has("/model")) {
    model_text = in.text("/model/text");
  }
  AtomicFile output(file);
  if (std::ofstream copy(output.draft(), std::ios::binary);
      !(copy << std::ifstream(source, std::ios::binary).rdbuf()).flush())
    throw std::system_error(errno, std::generic_category(), file.string() + ": writing failed");
  Hdf5Writer out(output.draft(), file.string(), Hdf5Writer::Mode::kAmend);
  for (const char* path :
       {"/playback", "/model/text", "/modes/frequency", "/modes/loss_factor", "/modes/label"})
    out.remove(path);
  for (const char* path : {"/modes/shape", "/modes/displacement", "/modes/vacuum_frequency", "/modes/error",
                           "/modes/normal_share", "/modes/material_share", "/modes/material_loss_factor",
                           "/radiation/efficiency", "/radiation/loss_factor", "/radiation/added_mass",
                           "/radiation/directivity", "/removal/cents", "/tested/displacement"})
    out.reorder_rows(path, order);
  write_playback(out, playback, model_text);
  // A solve must not take these modes for its own.
  out.set("/modes", "fingerprint", "calibrated");
  out.close();
  output.commit();
}

}  // namespace chladni
