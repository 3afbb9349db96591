// What the readers of solids give, in the file's own numbers.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "chladni/error.hpp"
#include "model/place_text.hpp"
#include "model/solid_shape.hpp"

namespace chladni {

struct SolidFile {
  Facets surface;
  bool has_true_faces = false;
  std::optional<double> unit_m{};  ///< If it declares one.
  SolidShape::Names named_volumes{};
  SolidShape::Names named_faces{};
  std::optional<Tetrahedra> mesh{};
  std::vector<std::string> remarks{};  ///< What was mended or left out. Each follows the file's name.
  std::vector<std::filesystem::path> included{};
};

/// A fault of the geometry, with what a picture of it needs. Its text follows the file's name.
class SolidFault : public InputError {
 public:
  SolidFault(const std::string& complaint, Facets surface, std::vector<Vec3> marks)
      : InputError(complaint),
        picture_(std::make_shared<Picture>(Picture{std::move(surface), std::move(marks)})) {}

  [[nodiscard]] const Facets& surface() const { return picture_->surface; }
  [[nodiscard]] const std::vector<Vec3>& marks() const { return picture_->marks; }

 private:
  struct Picture {
    Facets surface;
    std::vector<Vec3> marks;
  };
  std::shared_ptr<const Picture> picture_;
};

/// By the name's ending. The volumes are closed and in one piece. Throws SolidFault or another InputError.
SolidFile read_solid_file(const std::filesystem::path& file);

/// STEP, IGES or BREP.
SolidFile read_cad(const std::filesystem::path& file);

}  // namespace chladni
