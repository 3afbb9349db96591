#include <dl_creationadapter.h>
#include <dl_dxf.h>

#include <array>
#include <map>
#include <set>
#include <sstream>

#include "model/affine.hpp"
#include "model/curves.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/drawings/drawing.hpp"
#include "readers/drawings/svg_syntax.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

struct Insert {
  std::string block;
  std::string layer;
  Affine place;
};

struct Block {
  Vec2 base;
  std::vector<DrawnLine> lines;
  std::vector<Insert> inserts;
};

// Older files spell a letter outside their code page as \U+00DF.
std::string decoded(std::string name) {
  for (std::size_t at = 0; (at = name.find("\\U+", at)) != std::string::npos && at + 7 <= name.size(); ++at)
    name.replace(at, 7,
                 utf8_of(static_cast<char32_t>(std::strtoul(name.substr(at + 3, 4).c_str(), nullptr, 16))));
  return name;
}

class Collector : public DL_CreationAdapter {
 public:
  explicit Collector(std::string file) : file_(std::move(file)) {}

  Drawing finish() {
    end_curve();
    Drawing drawing;
    drawing.unit_m = unit_m_;
    place("", {}, "0", false, 0, drawing);
    return drawing;
  }

  using DL_CreationAdapter::setVariableInt;
  void setVariableInt(const std::string& name, int value, int /*code*/) override {
    const std::map<int, double> units{{1, 0.0254}, {2, 0.3048}, {4, 1e-3}, {5, 1e-2},
                                      {6, 1},      {13, 1e-6},  {14, 0.1}};
    if (name == "$INSUNITS" && units.contains(value)) unit_m_ = units.at(value);
  }

  void addLayer(const DL_LayerData& data) override {
    if ((data.flags & 1) != 0 || data.off || getAttributes().getColor() < 0)
      hidden_.insert(lower_case(decoded(data.name)));
    if ((data.flags & 1) != 0) frozen_.insert(lower_case(decoded(data.name)));
  }

  void addBlock(const DL_BlockData& data) override {
    end_curve();
    block_ = "block " + lower_case(data.name);
    blocks_[block_].base = {data.bpx, data.bpy};
  }
  void endBlock() override {
    end_curve();
    block_.clear();
  }
  void addInsert(const DL_InsertData& data) override {
    start(true);
    const Affine at = frame_ * Affine::moved({data.ipx, data.ipy}) * Affine::turned(to_radians(data.angle));
    for (int row = 0; row < std::max(data.rows, 1) && !on_paper_; ++row) {
      for (int column = 0; column < std::max(data.cols, 1); ++column) {
        count(10);
        blocks_[block_].inserts.push_back(
            {"block " + lower_case(data.name), layer_,
             at * Affine::moved({column * data.colSp, row * data.rowSp}) * Affine::scaled(data.sx, data.sy)});
      }
    }
  }

  void addLine(const DL_LineData& data) override {
    start(false);
    keep({{data.x1, data.y1}, {data.x2, data.y2}});
  }
  void addArc(const DL_ArcData& data) override {
    start(true);
    keep_ellipse({{data.radius, 0}, {0, data.radius}, {data.cx, data.cy}}, to_radians(data.angle1),
                 to_radians(data.angle2));
  }
  void addCircle(const DL_CircleData& data) override { addArc({data.cx, data.cy, 0, data.radius, 0, 360}); }
  void addEllipse(const DL_EllipseData& data) override {
    start(false);
    const Vec2 major{data.mx, data.my};
    keep_ellipse({major, (is_flipped() ? -data.ratio : data.ratio) * left_of(major), {data.cx, data.cy}},
                 data.angle1, data.angle2);
  }

  void addPolyline(const DL_PolylineData& data) override {
    constexpr int kMeshFlags = 16 | 64;
    start((data.flags & 8) == 0);
    closed_ = (data.flags & 1) != 0;
    on_paper_ = on_paper_ || (data.flags & kMeshFlags) != 0;
  }
  void addVertex(const DL_VertexData& data) override {
    const Vec2 point{data.x, data.y};
    path_.empty() ? path_.push_back(point) : append_arc(path_, point, 4 * std::atan(bulge_));
    bulge_ = data.bulge;
  }

  void addSpline(const DL_SplineData& data) override {
    start(false);
    spline_.degree = data.degree;
    closed_ = (data.flags & 1) != 0;
    periodic_ = (data.flags & 2) != 0;
    tangents_ = {Vec2{data.tangentStartX, data.tangentStartY}, Vec2{data.tangentEndX, data.tangentEndY}};
  }
  void addControlPoint(const DL_ControlPointData& data) override {
    spline_.controls.push_back({data.x, data.y});
    spline_.weights.push_back(data.w > 0 ? data.w : 1);
  }
  void addKnot(const DL_KnotData& data) override { spline_.knots.push_back(data.k); }
  void addFitPoint(const DL_FitPointData& data) override { through_.push_back({data.x, data.y}); }

 private:
  bool is_flipped() { return getExtrusion()->getDirection()[2] < 0; }

  // Some entities are drawn in their own plane, which is mirrored if it faces down.
  void start(bool in_own_plane) {
    end_curve();
    layer_ = decoded(getAttributes().getLayer());
    on_paper_ = getAttributes().isInPaperSpace();
    frame_ = Affine::scaled(in_own_plane && is_flipped() ? -1 : 1, 1);
  }

  void keep(const Polyline& points) {
    count(points.size());
    if (!on_paper_ && points.size() > 1) blocks_[block_].lines.push_back({frame_(points), false, {layer_}});
  }

  void keep_ellipse(const Affine& shape, double from_rad, double to_rad) {
    // Files round the end of a whole turn either way.
    if (std::abs(std::abs(to_rad - from_rad) - 2 * pi) < 1e-3) to_rad = from_rad;
    const double sweep_rad = std::fmod(std::fmod(to_rad - from_rad - 1e-6, 2 * pi) + 2 * pi, 2 * pi) + 1e-6;
    keep(shape(unit_arc(from_rad, std::min(sweep_rad, 2 * pi))));
  }

  void end_curve() {
    if (!spline_.controls.empty()) {
      if (!spline_.is_sound())
        reject("{}: a spline on layer \"{}\" has knots that do not fit its control points", file_, layer_);
      path_ = spline_.sample();
    } else if (!through_.empty()) {
      if (closed_) through_.push_back(through_.front());
      path_ = closed_ && periodic_ ? periodic_spline(through_)
                                   : clamped_spline(through_, tangents_[0], tangents_[1]);
    } else if (closed_ && !path_.empty()) {
      append_arc(path_, Vec2(path_.front()), 4 * std::atan(bulge_));
    }
    keep(path_);
    path_.clear();
    through_.clear();
    spline_ = {};
    closed_ = false;
  }

  void count(std::size_t points) {
    points_ += points;
    if (points_ > 2 * Drawing::kMostPoints)
      reject("{}: passes the limit of {} points", file_, Drawing::kMostPoints);
  }

  // What a block draws on layer 0 takes the layer of its insert. A frozen insert hides all that it holds.
  void place(const std::string& name, const Affine& at, const std::string& layer, bool frozen, int depth,
             Drawing& drawing) {
    constexpr int kDeepest = 16;
    if (depth > kDeepest) reject("{}: {} holds itself, or is nested too deeply", file_, name);
    const Block& block = blocks_[name];
    const Affine moved = at * Affine::moved(-1 * block.base);
    count(1);
    for (const DrawnLine& line : block.lines) {
      count(line.points.size());
      const std::string& own = line.layers.front() == "0" ? layer : line.layers.front();
      drawing.lines.push_back({moved(line.points), frozen || hidden_.contains(lower_case(own)), {own}});
    }
    for (const Insert& insert : block.inserts)
      place(insert.block, moved * insert.place, insert.layer == "0" ? layer : insert.layer,
            frozen || frozen_.contains(lower_case(insert.layer)), depth + 1, drawing);
  }

  std::string file_;
  std::optional<double> unit_m_;
  std::map<std::string, Block> blocks_;
  std::set<std::string> hidden_;  // Names are in lower case, as DXF ignores it.
  std::set<std::string> frozen_;
  std::size_t points_ = 0;
  std::string block_;  // Empty for the drawing itself.
  // The entity that is being read.
  std::string layer_;
  bool on_paper_ = false;
  Affine frame_;
  bool closed_ = false;
  Polyline path_;
  double bulge_ = 0;
  Nurbs spline_;
  Polyline through_;
  bool periodic_ = false;
  std::array<Vec2, 2> tangents_{};
};

}  // namespace

Drawing read_dxf(const std::filesystem::path& file) {
  std::istringstream stream(checked_pairs(file));
  Collector collector(file.string());
  DL_Dxf().in(stream, &collector);
  return collector.finish();
}

}  // namespace chladni
