#include "readers/solids/solid_file.hpp"

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/solids/element_mesh.hpp"
#include "readers/solids/loose_facets.hpp"
#include "readers/solids/soundness.hpp"

namespace chladni {
namespace {

SolidFile read_by_ending(const std::filesystem::path& file) {
  const std::string ending = extension_of(file);
  if (ending == ".stl") return enclose_volumes(read_stl(file));
  if (ending == ".obj") return enclose_volumes(read_obj(file));
  if (ending == ".msh") return split_elements(read_gmsh(file));
  if (ending == ".inp") return split_elements(read_abaqus(file));
  if (std::ranges::count(split(".step .stp .iges .igs .brep .brp", ' '), ending) > 0) return read_cad(file);
  throw SolidFault(
      ending == ".dxf" || ending == ".svg"
          ? R"(is a flat drawing, which goes with kind = "plate" or "revolved")"
          : "is in no format that a solid is read from; export it as STEP, or else as IGES, BREP, STL, OBJ, "
            "Gmsh's .msh or Abaqus's .inp",
      {}, {});
}

}  // namespace

SolidFile read_solid_file(const std::filesystem::path& file) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored))
    reject("{}: is not a file", file.string());
  SolidFile solid = read_by_ending(file);
  solid.surface.drop_unused_vertices();
  if (solid.has_true_faces) require_no_crossing_faces(solid.surface);
  require_closed(solid.surface);
  require_volume(solid.surface);
  require_one_piece(solid.surface);
  if (!solid.has_true_faces) note_slits(solid);
  return solid;
}

}  // namespace chladni
