// The one reader and the one writer of the modal database of docs/database.md.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "body/modal_body.hpp"

namespace chladni {

enum class Detail {
  kWhole,
  kWithoutShapes,  ///< Which are most of a large file.
};

/// Whatever the file lacks is left empty. Throws InputError.
ModalBody read_database(const std::filesystem::path& file, Detail detail = Detail::kWhole);

/// Adds all the rest of its file to a body that has only its playback. Throws InputError.
void read_beyond_playback(ModalBody& body, Detail detail = Detail::kWhole);

/// As `read_database`, if the file is a sound database whose modes bear this fingerprint.
std::optional<ModalBody> read_matching_database(const std::filesystem::path& file,
                                                const std::string& fingerprint);

/// That part alone, for those who load only the playback.
Undetermined read_undetermined(const std::filesystem::path& file);

/// A database that a body was read from, and how `sort_modes` has moved its modes since.
struct Amendment {
  std::filesystem::path source;
  Order order;
};

/// Whole or not at all. With an amendment, all but the playback is carried over, a user's own groups too.
void write_database(const ModalBody& body, const std::filesystem::path& file,
                    const std::optional<Amendment>& amended = std::nullopt);

}  // namespace chladni
