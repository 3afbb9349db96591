#include "readers/solids/cad/cad_model.hpp"

#include <BRepBndLib.hxx>
#include <BRep_Builder.hxx>
#include <Bnd_Box.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS_Compound.hxx>

namespace chladni {
namespace {

Bounds shape_bounds(const TopoDS_Shape& shape) {
  Bnd_Box box;
  BRepBndLib::Add(shape, box);
  if (box.IsVoid()) return {{}, {}};
  return {vector_of(box.CornerMin()), vector_of(box.CornerMax())};
}

}  // namespace

double diagonal_of(const TopoDS_Shape& shape) { return shape_bounds(shape).diagonal(); }

Vec3 centre_of(const TopoDS_Shape& shape) { return shape_bounds(shape).centre(); }

std::vector<TopoDS_Shape> parts_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
  TopTools_IndexedMapOfShape found;
  TopExp::MapShapes(shape, type, found);
  std::vector<TopoDS_Shape> parts;
  for (int i = 1; i <= found.Extent(); ++i) parts.push_back(found(i));
  return parts;
}

TopoDS_Shape compound_of(const std::vector<TopoDS_Shape>& shapes) {
  const BRep_Builder builder;
  TopoDS_Compound compound;
  builder.MakeCompound(compound);
  for (const TopoDS_Shape& shape : shapes) builder.Add(compound, shape);
  return compound;
}

}  // namespace chladni
