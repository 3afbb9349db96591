// OpenCASCADE's facets, joined by the model's topology and curved through points of the true faces.
#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>
#include <map>
#include <unordered_map>

#include "readers/solids/cad/cad_model.hpp"

namespace chladni {
namespace {

// Flat facets stay well within a wall of the mean thickness, and turn by about 10 degrees.
void triangulate_faces(const TopoDS_Shape& shape, bool is_closed) {
  constexpr double kAngleRad = 0.35;
  const double size = diagonal_of(shape);
  double deflection = 2e-3 * size;
  if (is_closed) {
    GProp_GProps volume;
    GProp_GProps area;
    BRepGProp::VolumeProperties(shape, volume);
    BRepGProp::SurfaceProperties(shape, area);
    deflection = std::clamp(0.1 * std::abs(volume.Mass()) / area.Mass(), 2e-5 * size, deflection);
  }
  IMeshTools_Parameters parameters;
  parameters.Deflection = parameters.DeflectionInterior = deflection;
  parameters.Angle = parameters.AngleInterior = kAngleRad;
  parameters.MinSize = 1e-5 * size;
  const BRepMesh_IncrementalMesh mesher(shape, parameters);
}

class FacetCollector {
 public:
  // `sides` has no corners, and its inside is behind the face as that is oriented.
  void add_face(const TopoDS_Face& face, Facet sides) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, location);
    if (mesh.IsNull()) return;
    std::vector<int> vertices(mesh->NbNodes() + 1, -1);
    for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next())
      add_edge(TopoDS::Edge(edge.Current()), mesh, location, vertices);
    for (int node = 1; node <= mesh->NbNodes(); ++node) {
      if (vertices[node] < 0) vertices[node] = add_vertex(mesh->Node(node).Transformed(location));
    }
    const bool is_flat = BRepAdaptor_Surface(face, false).GetType() == GeomAbs_Plane;
    ShapeAnalysis_Surface geometry(BRep_Tool::Surface(face));
    std::unordered_map<EdgeKey, Vec3> inner_bulges;
    for (int number = 1; number <= mesh->NbTriangles(); ++number) {
      std::array<int, 3> nodes{};
      mesh->Triangle(number).Get(nodes[0], nodes[1], nodes[2]);
      if (face.Orientation() == TopAbs_REVERSED) std::swap(nodes[1], nodes[2]);
      sides.corners = {vertices[nodes[0]], vertices[nodes[1]], vertices[nodes[2]]};
      if (std::set<int>(sides.corners.begin(), sides.corners.end()).size() < 3) continue;
      surface_.facets.push_back(sides);
      std::array<Vec3, 3>& bulges = surface_.bulges.emplace_back();
      for (std::size_t side = 0; side < 3; ++side) {
        const std::size_t next = (side + 1) % 3;
        const EdgeKey edge = edge_key(sides.corners[side], sides.corners[next]);
        if (!is_flat && !edge_bulges_.contains(edge) && !inner_bulges.contains(edge)) {
          const gp_Pnt2d guess((mesh->UVNode(nodes[side]).XY() + mesh->UVNode(nodes[next]).XY()) / 2);
          inner_bulges[edge] = bulge_on(geometry, guess, edge);
        }
        bulges[side] = edge_bulges_.contains(edge) ? edge_bulges_.at(edge)
                       : is_flat                   ? Vec3{}
                                                   : inner_bulges.at(edge);
      }
    }
  }

  Facets take() { return std::move(surface_); }

 private:
  int add_vertex(const gp_Pnt& point) {
    surface_.vertices.push_back(vector_of(point));
    return static_cast<int>(surface_.vertices.size()) - 1;
  }

  [[nodiscard]] Vec3 chord_middle(EdgeKey edge) const {
    return 0.5 * (surface_.vertices[ends_of(edge)[0]] + surface_.vertices[ends_of(edge)[1]]);
  }

  // A point that is far from its chord comes from a faulty curve or a failed projection.
  [[nodiscard]] Vec3 bulge_to(const gp_Pnt& middle, EdgeKey edge) const {
    const Vec3 bulge = vector_of(middle) - chord_middle(edge);
    const double length = distance(surface_.vertices[ends_of(edge)[0]], surface_.vertices[ends_of(edge)[1]]);
    return norm3(bulge) < 0.2 * length ? bulge : Vec3{};
  }

  Vec3 bulge_on(ShapeAnalysis_Surface& geometry, const gp_Pnt2d& guess, EdgeKey edge) const {
    const auto [x, y, z] = chord_middle(edge);
    return bulge_to(geometry.Value(geometry.NextValueOfUV(guess, {x, y, z}, Precision::Confusion())), edge);
  }

  // Node `along` of an edge, or node 0 of a vertex, is the same for all the faces there.
  int shared_vertex(const TopoDS_Shape& owner, int along, const gp_Pnt& point) {
    const std::pair key(owners_.Add(owner), along);
    if (!shared_.contains(key)) shared_[key] = add_vertex(point);
    return shared_.at(key);
  }

  void add_edge(const TopoDS_Edge& edge, const Handle(Poly_Triangulation) & mesh,
                const TopLoc_Location& location, std::vector<int>& vertices) {
    const Handle(Poly_PolygonOnTriangulation) polygon =
        BRep_Tool::PolygonOnTriangulation(edge, mesh, location);
    const TopoDS_Vertex first = TopExp::FirstVertex(edge);
    const TopoDS_Vertex last = TopExp::LastVertex(edge);
    if (polygon.IsNull() || first.IsNull() || last.IsNull()) return;
    const bool is_point = BRep_Tool::Degenerated(edge);
    const int count = polygon->NbNodes();
    for (int i = 1; i <= count; ++i) {
      const gp_Pnt point = mesh->Node(polygon->Node(i)).Transformed(location);
      vertices.at(polygon->Node(i)) = i == 1 || is_point ? shared_vertex(first, 0, point)
                                      : i == count       ? shared_vertex(last, 0, point)
                                                         : shared_vertex(edge, i, point);
    }
    if (is_point || !polygon->HasParameters()) return;
    const BRepAdaptor_Curve curve(edge);
    for (int i = 1; i < count; ++i) {
      const EdgeKey key = edge_key(vertices[polygon->Node(i)], vertices[polygon->Node(i + 1)]);
      const gp_Pnt middle = curve.Value((polygon->Parameter(i) + polygon->Parameter(i + 1)) / 2);
      edge_bulges_.emplace(key, curve.GetType() == GeomAbs_Line ? Vec3{} : bulge_to(middle, key));
    }
  }

  Facets surface_;
  TopTools_IndexedMapOfShape owners_;
  std::map<std::pair<int, int>, int> shared_;
  std::unordered_map<EdgeKey, Vec3> edge_bulges_;
};

}  // namespace

SolidFile tessellate(const CadModel& model) {
  const std::vector<TopoDS_Shape> bodies = model.solids.empty() ? std::vector{model.whole} : model.solids;
  triangulate_faces(compound_of(bodies), !model.solids.empty());
  TopTools_IndexedMapOfShape solids;
  TopTools_IndexedMapOfShape faces;
  std::vector<Facet> sides;
  for (const TopoDS_Shape& body : bodies) {
    const int volume = solids.Add(body) - 1;
    for (const TopoDS_Shape& face : parts_of(body, TopAbs_FACE)) {
      if (face.Orientation() != TopAbs_FORWARD && face.Orientation() != TopAbs_REVERSED) continue;
      const int number = faces.Add(face) - 1;
      if (number < std::ssize(sides)) {
        sides[number].outside = volume;
      } else {
        sides.push_back({.inside = volume, .face = number});
      }
    }
  }
  FacetCollector collector;
  for (const Facet& each : sides) collector.add_face(TopoDS::Face(faces(each.face + 1)), each);
  SolidFile solid{.surface = collector.take(), .unit_m = model.unit_m, .remarks = model.remarks};
  solid.surface.scale(model.scale);
  for (const auto& [name, shape] : model.names) {
    if (solids.Contains(shape)) solid.named_volumes[name].insert(solids.FindIndex(shape) - 1);
    if (faces.Contains(shape)) solid.named_faces[name].insert(faces.FindIndex(shape) - 1);
  }
  return solid;
}

}  // namespace chladni
