// The steps of the program chladni-cad, from a file to curved facets.
#pragma once

#include <TopoDS_Shape.hxx>
#include <filesystem>
#include <gp_Pnt.hxx>
#include <string>
#include <vector>

#include "readers/solids/cad_answer.hpp"

namespace chladni {

struct NamedShape {
  std::string name;
  TopoDS_Shape shape;  ///< A solid or a face.
};

struct CadModel {
  TopoDS_Shape whole;
  std::vector<TopoDS_Shape> solids{};
  std::vector<NamedShape> names{};
  std::optional<double> unit_m{};
  double scale = 1;  ///< From OpenCASCADE's numbers to the file's.
  std::vector<std::string> remarks{};
};

/// A complaint, whose "{}" stands for the first of the places if there are any.
class CadFault : public InputError {
 public:
  explicit CadFault(const std::string& complaint, std::vector<Vec3> at = {})
      : InputError(complaint), places(std::move(at)) {}

  std::vector<Vec3> places;
};

inline Vec3 vector_of(const gp_Pnt& point) { return {point.X(), point.Y(), point.Z()}; }

/// All but the solids.
CadModel load_cad_file(const std::filesystem::path& file);

/// Finds the solids, sews loose faces into more, and makes those that touch share their faces.
void make_solids(CadModel& model);

/// The faces of the solids with their names, or for a picture all faces if there are no solids.
SolidFile tessellate(const CadModel& model);

double diagonal_of(const TopoDS_Shape& shape);
Vec3 centre_of(const TopoDS_Shape& shape);
/// Each once.
std::vector<TopoDS_Shape> parts_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum type);
TopoDS_Shape compound_of(const std::vector<TopoDS_Shape>& shapes);

}  // namespace chladni
