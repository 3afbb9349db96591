#include "chladni/load.hpp"

#include "chladni/error.hpp"
#include "hdf5_reader.hpp"
#include "schema.hpp"

namespace chladni {

ModalDatabase load_database(const std::filesystem::path& file) {
  Hdf5Reader reader(file);
  std::string format;
  reader.attribute("/", "format", &format, true);
  if (format != kFormatName) reader.fail("is an HDF5 file, but not a modal database");
  double version = 0;
  reader.attribute("/", "format_version", &version, false);
  reader.require(version >= 1, "its format version is impossible");
  if (version > kFormatVersion) {
    reader.fail("has a newer format version than " + std::to_string(kFormatVersion) +
                ", the latest that this program reads; update Chladni");
  }
  ModalDatabase database;
  database.format_version = static_cast<int>(version);
  transfer_playback(reader, database);
  try {
    validate(database);
  } catch (const InputError& error) {
    reader.require(false, error.what());
  }
  return database;
}

}  // namespace chladni
