#include <dl_creationadapter.h>
#include <dl_dxf.h>
#include <array>
#include <map>
#include <sstream>

#include "model/affine.hpp"
#include "model/curves.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/drawings/dxf_blocks.hpp"
#include "readers/drawings/dxf_pairs.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

// Older files spell a letter outside their code page as \U+00DF.
std::string decoded(std::string name) {
  for (std::size_t at = 0; (at = name.find("\\U+", at)) != std::string::npos && at + 7 <= name.size(); ++at)
    name.replace(at, 7,
                 utf8_of(static_cast<char32_t>(std::strtoul(name.substr(at + 3, 4).c_str(), nullptr, 16))));
  return name;
}

// An arc of the unit circle.
Polyline arc_between(double from_rad, double to_rad) {
  // Files round the end of a whole turn either way.
  if (std::abs(std::abs(to_rad - from_rad) - 2 * pi) < 1e-3) to_rad = from_rad;
  const double sweep_rad = std::fmod(std::fmod(to_rad - from_rad - 1e-6, 2 * pi) + 2 * pi, 2 * pi) + 1e-6;
  return unit_arc(from_rad, std::min(sweep_rad, 2 * pi));
}

// By its control points, or else by points that it passes through.
struct DxfSpline {
  Nurbs plan;
  Polyline heights;  // Of the control points, as x.
  SpaceLine through;
  std::array<Eigen::Vector3d, 2> tangents{Eigen::Vector3d::Zero(), Eigen::Vector3d::Zero()};
  bool periodic = false;

  [[nodiscard]] SpaceLine controlled() const {
    SpaceLine points = lift(plan.sample(), Eigen::Affine3d::Identity());
    const Polyline side = Nurbs{plan.degree, heights, plan.weights, plan.knots}.sample();
    for (std::size_t i = 0; i < points.size(); ++i) points[i].z() = side[i].x;
    return points;
  }

  [[nodiscard]] SpaceLine fitted(bool closed) const {
    SpaceLine spanning = through;
    spanning.insert(spanning.end(), {through.front() + tangents[0], through.back() + tangents[1]});
    const Plane plane = plane_of(spanning);
    Polyline flat = plane.flatten(through);
    if (closed) flat.push_back(flat.front());
    const Polyline ends = plane.flatten({tangents[0], tangents[1]});
    return lift(closed && periodic ? periodic_spline(flat) : clamped_spline(flat, ends[0], ends[1]),
                plane.axes);
  }
};

class Collector : public DL_CreationAdapter {
 public:
  explicit Collector(std::string file) { dxf_.file = std::move(file); }

  Drawing finish() {
    end_curve();
    Drawing drawing = dxf_.assemble();
    drawing.unit_m = unit_m_;
    drawing.has_faces = has_faces_;
    return drawing;
  }

  using DL_CreationAdapter::setVariableInt;
  void setVariableInt(const std::string& name, int value, int /*code*/) override {
    const std::map<int, double> units{{1, 0.0254}, {2, 0.3048},  {4, 1e-3},  {5, 1e-2},
                                      {6, 1},      {9, 2.54e-5}, {13, 1e-6}, {14, 0.1}};
    if (name == "$INSUNITS" && units.contains(value)) unit_m_ = units.at(value);
  }

  void addLayer(const DL_LayerData& data) override {
    dxf_.layers[lower_case(decoded(data.name))] = {data.off || getAttributes().getColor() < 0,
                                                   (data.flags & 1) != 0,
                                                   lower_case(getAttributes().getLinetype())};
  }

  void addBlock(const DL_BlockData& data) override {
    end_curve();
    block_ = "block " + lower_case(data.name);
    dxf_.blocks[block_].base = {data.bpx, data.bpy, data.bpz};
  }
  void endBlock() override {
    end_curve();
    block_.clear();
  }
  void addInsert(const DL_InsertData& data) override {
    start();
    const Eigen::Affine3d at = axes_ * Eigen::Translation3d(data.ipx, data.ipy, data.ipz) *
                               Eigen::AngleAxisd(to_radians(data.angle), Eigen::Vector3d::UnitZ());
    for (int row = 0; row < std::max(data.rows, 1) && !on_paper_; ++row) {
      for (int column = 0; column < std::max(data.cols, 1); ++column) {
        dxf_.count(20);
        dxf_.blocks[block_].inserts.push_back(
            {"block " + lower_case(data.name), style_,
             at * Eigen::Translation3d(column * data.colSp, row * data.rowSp, 0) *
                 Eigen::Scaling(data.sx, data.sy, data.sz)});
      }
    }
  }

  void addLine(const DL_LineData& data) override {
    start();
    keep({{data.x1, data.y1, data.z1}, {data.x2, data.y2, data.z2}});
  }
  void addArc(const DL_ArcData& data) override {
    start();
    const Affine circle{{data.radius, 0}, {0, data.radius}, {data.cx, data.cy}};
    keep(lift(circle(arc_between(to_radians(data.angle1), to_radians(data.angle2))), axes_, data.cz));
  }
  void addCircle(const DL_CircleData& data) override {
    addArc({data.cx, data.cy, data.cz, data.radius, 0, 360});
  }
  void addEllipse(const DL_EllipseData& data) override {
    start();
    const Eigen::Vector3d major(data.mx, data.my, data.mz);
    const Eigen::Vector3d normal = axes_.linear().col(2);
    Eigen::Affine3d ellipse(Eigen::Translation3d(data.cx, data.cy, data.cz));
    ellipse.linear() << major, data.ratio * normal.cross(major), normal;
    keep(lift(arc_between(data.angle1, data.angle2), ellipse));
  }

  void addPolyline(const DL_PolylineData& data) override {
    constexpr int kMeshFlags = 16 | 64;
    start();
    closed_ = (data.flags & 1) != 0;
    in_space_ = (data.flags & 8) != 0;
    elevation_ = data.elevation;
    has_faces_ = has_faces_ || (data.flags & kMeshFlags) != 0;
    on_paper_ = on_paper_ || (data.flags & kMeshFlags) != 0;
  }
  void addVertex(const DL_VertexData& data) override {
    const Vec2 point{data.x, data.y};
    if (in_space_) return corners_.push_back({data.x, data.y, data.z});
    path_.empty() ? path_.push_back(point) : append_arc(path_, point, 4 * std::atan(bulge_));
    bulge_ = data.bulge;
  }

  void addSpline(const DL_SplineData& data) override {
    start();
    spline_.plan.degree = data.degree;
    closed_ = (data.flags & 1) != 0;
    spline_.periodic = (data.flags & 2) != 0;
    spline_.tangents = {Eigen::Vector3d(data.tangentStartX, data.tangentStartY, data.tangentStartZ),
                        Eigen::Vector3d(data.tangentEndX, data.tangentEndY, data.tangentEndZ)};
  }
  void addControlPoint(const DL_ControlPointData& data) override {
    spline_.plan.controls.push_back({data.x, data.y});
    spline_.heights.push_back({data.z, 0});
    spline_.plan.weights.push_back(data.w > 0 ? data.w : 1);
  }
  void addKnot(const DL_KnotData& data) override { spline_.plan.knots.push_back(data.k); }
  void addFitPoint(const DL_FitPointData& data) override {
    spline_.through.emplace_back(data.x, data.y, data.z);
  }

 private:
  void start() {
    end_curve();
    style_ = {decoded(getAttributes().getLayer()), lower_case(getAttributes().getLinetype())};
    on_paper_ = getAttributes().isInPaperSpace();
    axes_ = object_axes(Eigen::Vector3d(getExtrusion()->getDirection()));
  }

  void keep(const SpaceLine& points) {
    dxf_.count(points.size());
    if (!on_paper_ && points.size() > 1) dxf_.blocks[block_].lines.push_back({points, style_});
  }

  void end_curve() {
    if (!spline_.plan.controls.empty()) {
      if (!spline_.plan.is_sound())
        reject(
            "{}: the spline from ({:g}, {:g}) on layer \"{}\" has knots that do not fit its control points",
            dxf_.file, spline_.plan.controls.front().x, spline_.plan.controls.front().y, style_.layer);
      keep(spline_.controlled());
    } else if (!spline_.through.empty()) {
      keep(spline_.fitted(closed_));
    } else if (!corners_.empty()) {
      if (closed_) corners_.push_back(Eigen::Vector3d(corners_.front()));
      keep(corners_);
    } else if (!path_.empty()) {
      if (closed_) append_arc(path_, Vec2(path_.front()), 4 * std::atan(bulge_));
      keep(lift(path_, axes_, elevation_));
    }
    path_.clear();
    corners_.clear();
    spline_ = {};
    closed_ = in_space_ = false;
  }

  DxfBlocks dxf_;
  std::optional<double> unit_m_;
  bool has_faces_ = false;
  std::string block_;  // Empty for the drawing itself.
  // The entity that is being read.
  DxfBlocks::Style style_;
  bool on_paper_ = false;
  Eigen::Affine3d axes_ = Eigen::Affine3d::Identity();
  bool closed_ = false;
  bool in_space_ = false;
  SpaceLine corners_;  // Of a polyline in space.
  Polyline path_;      // Of one in its own plane.
  double elevation_ = 0;
  double bulge_ = 0;
  DxfSpline spline_;
};

}  // namespace

Drawing read_dxf(const std::filesystem::path& file) {
  const CheckedPairs pairs = checked_pairs(file);
  std::istringstream stream(pairs.text);
  Collector collector(file.string());
  DL_Dxf().in(stream, &collector);
  Drawing drawing = collector.finish();
  drawing.has_faces = drawing.has_faces || pairs.has_faces;
  return drawing;
}

}  // namespace chladni
