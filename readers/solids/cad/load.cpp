#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESModel.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <map>

#include "model/text.hpp"
#include "readers/solids/cad/cad_model.hpp"

namespace chladni {
namespace {

// Empty for the names that programs make up.
std::string given_name(std::string_view text) {
  std::string name(trim(text));
  const std::string plain = lower_case(name);
  for (const std::string_view start : {"open cascade", "=>", "nauo"}) {
    if (plain.starts_with(start)) return "";
  }
  for (const std::string_view word :
       {"none", "solid", "shell", "face", "compound", "compsolid", "assembly"}) {
    if (plain == word) return "";
  }
  return name.find_first_not_of("0123456789") == std::string::npos ? "" : name;
}

void add_name(const TDF_Label& label, const TopoDS_Shape& shape, CadModel& model) {
  Handle(TDataStd_Name) attribute;
  if (!label.FindAttribute(TDataStd_Name::GetID(), attribute)) return;
  const std::string name = given_name(TCollection_AsciiString(attribute->Get()).ToCString());
  if (name.empty() || shape.IsNull()) return;
  std::vector<TopoDS_Shape> members = parts_of(shape, TopAbs_SOLID);
  if (members.empty()) members = parts_of(shape, TopAbs_FACE);
  for (const TopoDS_Shape& member : members) model.names.push_back({name, member});
}

// A solid has its own name, its part's, that part's in the assembly, and those of the assemblies around it.
void collect_names(const TDF_Label& label, const TopLoc_Location& place, CadModel& model) {
  add_name(label, XCAFDoc_ShapeTool::GetShape(label).Moved(place), model);
  if (TDF_Label part; XCAFDoc_ShapeTool::GetReferredShape(label, part))
    return collect_names(part, place * XCAFDoc_ShapeTool::GetLocation(label), model);
  TDF_LabelSequence inner;
  XCAFDoc_ShapeTool::IsAssembly(label) ? XCAFDoc_ShapeTool::GetComponents(label, inner)
                                       : XCAFDoc_ShapeTool::GetSubShapes(label, inner);
  for (const TDF_Label& each : inner) collect_names(each, place, model);
}

template <typename Reader>
CadModel transfer_document(Reader& reader) {
  Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main());
  reader.SetColorMode(false);
  reader.SetLayerMode(false);
  if (!reader.Transfer(document)) throw CadFault("has no shape that can be read");
  TDF_LabelSequence roots;
  XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
  CadModel model;
  std::vector<TopoDS_Shape> shapes;
  for (const TDF_Label& root : roots) {
    shapes.push_back(XCAFDoc_ShapeTool::GetShape(root));
    collect_names(root, {}, model);
  }
  model.whole = compound_of(shapes);
  return model;
}

// Those of solids and faces, which all their copies in an assembly share.
void add_step_names(const STEPControl_Reader& reader, CadModel& model) {
  const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
  std::map<const TopoDS_TShape*, std::string> names;
  for (int i = 1; i <= process->NbMapped(); ++i) {
    const Handle(StepRepr_RepresentationItem) item =
        Handle(StepRepr_RepresentationItem)::DownCast(process->Mapped(i));
    if (item.IsNull() || item->Name().IsNull()) continue;
    const std::string name = given_name(item->Name()->ToCString());
    if (!name.empty()) names[TransferBRep::ShapeResult(process, item).TShape().get()] = name;
  }
  for (const TopAbs_ShapeEnum type : {TopAbs_SOLID, TopAbs_FACE}) {
    for (const TopoDS_Shape& shape : parts_of(model.whole, type)) {
      if (names.contains(shape.TShape().get()))
        model.names.push_back({names.at(shape.TShape().get()), shape});
    }
  }
}

// Both readers convert to millimetres.
void declare_unit(double unit_mm, CadModel& model) {
  model.unit_m = unit_mm / 1000;
  model.scale = 1 / unit_mm;
}

CadModel load_step(const std::filesystem::path& file) {
  STEPCAFControl_Reader reader;
  reader.SetGDTMode(false);
  reader.SetViewMode(false);
  if (reader.ReadFile(file.c_str()) != IFSelect_RetDone)
    throw CadFault("is not a STEP file, or is cut short");
  CadModel model = transfer_document(reader);
  add_step_names(reader.Reader(), model);
  TColStd_SequenceOfAsciiString lengths;
  TColStd_SequenceOfAsciiString angles;
  TColStd_SequenceOfAsciiString solid_angles;
  reader.ChangeReader().FileUnits(lengths, angles, solid_angles);
  if (lengths.IsEmpty()) return model;
  const std::map<std::string, double> sizes_mm{{"micrometre", 1e-3}, {"centimetre", 10}, {"decimetre", 100},
                                               {"metre", 1000},      {"meter", 1000},    {"kilometre", 1e6},
                                               {"inch", 25.4},       {"foot", 304.8}};
  const std::string name = lower_case(lengths.First().ToCString());
  declare_unit(sizes_mm.contains(name) ? sizes_mm.at(name) : 1, model);
  return model;
}

CadModel load_iges(const std::filesystem::path& file) {
  IGESCAFControl_Reader reader;
  reader.SetReadVisible(true);
  if (reader.ReadFile(file.c_str()) != IFSelect_RetDone)
    throw CadFault("is not an IGES file, or is cut short");
  CadModel model = transfer_document(reader);
  if (const double unit_mm = reader.IGESModel()->GlobalSection().UnitValue(); unit_mm > 0)
    declare_unit(unit_mm, model);
  return model;
}

CadModel load_brep(const std::filesystem::path& file) {
  CadModel model;
  if (!BRepTools::Read(model.whole, file.c_str(), BRep_Builder()) || model.whole.IsNull())
    throw CadFault("is not a BREP file of OpenCASCADE, or is cut short");
  BRepTools::Clean(model.whole);
  return model;
}

}  // namespace

CadModel load_cad_file(const std::filesystem::path& file) {
  const std::string ending = extension_of(file);
  return ending.starts_with(".st")   ? load_step(file)
         : ending.starts_with(".ig") ? load_iges(file)
                                     : load_brep(file);
}

}  // namespace chladni
