#include "readers/solids/solid_file.hpp"

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/solids/soundness.hpp"

namespace chladni {

SolidFile read_solid_file(const std::filesystem::path& file) {
  SolidFile solid = read_cad(file);
  require_closed(solid.surface);
  require_one_piece(solid.surface);
  return solid;
}

}  // namespace chladni
