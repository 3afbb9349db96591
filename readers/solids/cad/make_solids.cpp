#include <fmt/format.h>

#include <BOPAlgo_Builder.hxx>
#include <BRepAdaptor_Curve.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepClass3d.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>

#include "readers/solids/cad/cad_model.hpp"

namespace chladni {
namespace {

using Shapes = std::vector<TopoDS_Shape>;

// Of the diagonal.
constexpr double kSewingGap = 5e-5;
constexpr double kGluingGap = 2e-6;

// The middles of the edges that have one face.
std::vector<Vec3> free_edges(const TopoDS_Shape& shape) {
  TopTools_IndexedDataMapOfShapeListOfShape faces;
  TopExp::MapShapesAndAncestors(shape, TopAbs_EDGE, TopAbs_FACE, faces);
  std::vector<Vec3> middles;
  for (int i = 1; i <= faces.Extent(); ++i) {
    const TopoDS_Edge& edge = TopoDS::Edge(faces.FindKey(i));
    if (faces(i).Extent() != 1 || BRep_Tool::Degenerated(edge) || edge.Orientation() == TopAbs_INTERNAL)
      continue;
    const BRepAdaptor_Curve curve(edge);
    middles.push_back(vector_of(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2)));
  }
  return middles;
}

// Turns what is in a file into solids. Faces are sewn within their groups first, since bodies that touch
// could otherwise be sewn to each other.
class Sewer {
 public:
  explicit Sewer(CadModel& model) : model_(model), gap_(kSewingGap * diagonal_of(model.whole)) {}

  // Returns the faces that are left open.
  Shapes gather(const TopoDS_Shape& shape) {
    if (shape.ShapeType() == TopAbs_FACE) return {shape};
    if (shape.ShapeType() > TopAbs_FACE) return {};
    if (shape.ShapeType() == TopAbs_SOLID && free_edges(shape).empty()) {
      model_.solids.push_back(shape);
      return {};
    }
    Shapes faces;
    for (TopoDS_Iterator child(shape); child.More(); child.Next()) {
      const Shapes open = gather(child.Value());
      faces.insert(faces.end(), open.begin(), open.end());
    }
    return faces.empty() ? faces : sew(faces);
  }

  // A shell inside an odd number of others bounds a cavity.
  void add_sewn_solids() {
    std::vector<std::vector<std::size_t>> around(sewn_.size());
    for (std::size_t outer = 0; outer < sewn_.size() && sewn_.size() > 1; ++outer) {
      BRepClass3d_SolidClassifier classifier(sewn_[outer]);
      const auto is_inside = [&](const TopoDS_Shape& vertex) {
        classifier.Perform(BRep_Tool::Pnt(TopoDS::Vertex(vertex)), gap_);
        return classifier.State() == TopAbs_IN;
      };
      for (std::size_t inner = 0; inner < sewn_.size(); ++inner) {
        if (inner != outer && std::ranges::all_of(parts_of(sewn_[inner], TopAbs_VERTEX), is_inside))
          around[inner].push_back(outer);
      }
    }
    const BRep_Builder builder;
    for (std::size_t outer = 0; outer < sewn_.size(); ++outer) {
      if (around[outer].size() % 2 == 1) continue;
      TopoDS_Solid solid;
      builder.MakeSolid(solid);
      builder.Add(solid, parts_of(sewn_[outer], TopAbs_SHELL).at(0));
      for (std::size_t inner = 0; inner < sewn_.size(); ++inner) {
        if (around[inner].size() == around[outer].size() + 1 && std::ranges::count(around[inner], outer) > 0)
          builder.Add(solid, parts_of(sewn_[inner], TopAbs_SHELL).at(0).Reversed());
      }
      model_.solids.push_back(solid);
    }
  }

  [[nodiscard]] const std::vector<Vec3>& last_gaps() const { return gaps_; }

 private:
  Shapes sew(const Shapes& faces) {
    BRepBuilderAPI_Sewing sewing(gap_);
    for (const TopoDS_Shape& face : faces) sewing.Add(face);
    sewing.Perform();
    const TopoDS_Shape sewn = sewing.SewedShape();
    if (sewn.IsNull()) return faces;
    gaps_ = free_edges(sewn);
    Shapes shells = parts_of(sewn, TopAbs_SHELL);
    if (shells.empty() && faces.size() == 1) {
      // A sphere or a torus is one face.
      TopoDS_Shell shell;
      BRep_Builder().MakeShell(shell);
      BRep_Builder().Add(shell, parts_of(sewn, TopAbs_FACE).at(0));
      shells.push_back(shell);
    }
    TopTools_MapOfShape closed;
    for (const TopoDS_Shape& shell : shells) {
      if (!free_edges(shell).empty()) continue;
      sewn_.push_back(ShapeFix_Solid().SolidFromShell(TopoDS::Shell(shell)));
      TopExp::MapShapes(shell, closed);
    }
    for (NamedShape& named : model_.names) {
      if (named.shape.ShapeType() == TopAbs_FACE && closed.Contains(sewing.Modified(named.shape)))
        named.shape = sewing.Modified(named.shape);
    }
    Shapes open = faces;
    std::erase_if(open, [&](const TopoDS_Shape& face) {
      return closed.Contains(sewing.Modified(face)) || sewing.IsDegenerated(face);
    });
    return open;
  }

  CadModel& model_;
  double gap_;
  Shapes sewn_;
  std::vector<Vec3> gaps_;
};

// A name that all the faces of a solid have is the solid's.
void name_sewn_solids(CadModel& model) {
  std::map<std::string, TopTools_MapOfShape> faces;
  for (const NamedShape& named : model.names) {
    if (named.shape.ShapeType() == TopAbs_FACE) faces[named.name].Add(named.shape);
  }
  for (const TopoDS_Shape& solid : model.solids) {
    const Shapes own = parts_of(solid, TopAbs_FACE);
    for (const std::pair<const std::string, TopTools_MapOfShape>& group : faces) {
      if (std::ranges::all_of(own,
                              [&group](const TopoDS_Shape& face) { return group.second.Contains(face); }))
        model.names.push_back({group.first, solid});
    }
  }
}

void glue(CadModel& model) {
  BOPAlgo_Builder fragments;
  for (const TopoDS_Shape& solid : model.solids) fragments.AddArgument(solid);
  fragments.SetFuzzyValue(kGluingGap * diagonal_of(model.whole));
  fragments.SetNonDestructive(true);
  fragments.Perform();
  if (fragments.HasErrors())
    throw CadFault("has volumes that OpenCASCADE cannot glue; unite them in the CAD program");
  const auto images = [&fragments](const TopoDS_Shape& shape) {
    const TopTools_ListOfShape& modified = fragments.Modified(shape);
    return modified.IsEmpty() ? Shapes{shape} : Shapes(modified.begin(), modified.end());
  };
  Shapes glued;
  TopTools_MapOfShape taken;
  for (const TopoDS_Shape& solid : model.solids) {
    for (const TopoDS_Shape& piece : images(solid)) {
      if (!taken.Add(piece))
        throw CadFault(
            "has volumes that overlap around {}; in the CAD program, unite them or cut one out of the other",
            {centre_of(piece)});
      glued.push_back(piece);
    }
  }
  std::vector<NamedShape> names;
  for (const NamedShape& named : model.names) {
    for (const TopoDS_Shape& piece : images(named.shape)) names.push_back({named.name, piece});
  }
  model.solids = std::move(glued);
  model.names = std::move(names);
}

}  // namespace

void make_solids(CadModel& model) {
  constexpr std::size_t kMostVolumes = 500;
  if (parts_of(model.whole, TopAbs_FACE).empty())
    throw CadFault("has no faces; export the body as a solid, and not as curves or a mesh");
  Sewer sewer(model);
  const Shapes open = sewer.gather(compound_of({model.whole}));
  sewer.add_sewn_solids();
  if (model.solids.empty())
    throw CadFault(
        "is an open surface, with a free edge at {}; close it, or give it a thickness, in the CAD program",
        sewer.last_gaps().empty() ? std::vector{centre_of(model.whole)} : sewer.last_gaps());
  if (!open.empty())
    model.remarks.push_back(fmt::format(
        "has faces that close no volume, which are left out: {} of them, around {}", open.size(),
        place_text(model.scale * centre_of(compound_of(open)), model.scale * diagonal_of(model.whole))));
  if (model.solids.size() > kMostVolumes)
    throw CadFault(fmt::format("has {} volumes, over the limit of {}", model.solids.size(), kMostVolumes));
  name_sewn_solids(model);
  if (model.solids.size() > 1) glue(model);
}

}  // namespace chladni
