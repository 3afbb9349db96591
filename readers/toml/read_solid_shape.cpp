#include "readers/toml/read_solid_shape.hpp"

#include <deque>
#include <mutex>

#include "model/orthographic.hpp"
#include "readers/solids/solid_file.hpp"
#include "readers/toml/read_shapes.hpp"

namespace chladni {
namespace {

// The last view is drawn first. Without a file they are in metres.
[[noreturn]] void fail_with_views(const Entry& entry, const FacetTree& tree, const std::vector<Vec3>& marks,
                                  const std::filesystem::path& file, std::string_view complaint) {
  if (tree.surface().facets.empty()) entry.fail(complaint);
  const std::array<LineDrawing, 3> drawings = draw_views(tree);
  for (const std::size_t number : {2, 1, 0}) {
    const OrthographicView& view = kOrthographicViews.at(number);
    const LineDrawing& drawing = drawings.at(number);
    PlanView& plan = entry.show({.origin = entry.origin(), .file = file, .lines = drawing.seen});
    plan.lines.insert(plan.lines.end(), drawing.hidden.begin(), drawing.hidden.end());
    plan.direction = view.name;
    for (const Vec3& mark : marks) plan.marks.push_back(view(mark));
  }
  entry.fail("{}{}", complaint, kSeePicture);
}

double declared_solid_unit(const Entry& name, const SolidFile& solid) {
  constexpr double kSmallestPlausibleM = 0.015;
  const Bounds bounds = bounds_of(solid.surface.vertices);
  const double size = bounds.diagonal();
  const double size_m = size * solid.unit_m.value_or(0);
  if (solid.unit_m && size_m > kSmallestPlausibleM && size_m <= kWidestPlausibleM) return *solid.unit_m;
  fail_with_views(
      name, FacetTree(solid.surface), {}, name.path(),
      fmt::format(
          R"({}. It measures {:.4g} by {:.4g} by {:.4g} of its own units: write {{ file = "{}", units = "{}" }} if that is right)",
          solid.unit_m
              ? fmt::format("is {:.3g} m across by the units that it declares, which is hardly meant", size_m)
              : "does not say what its units are",
          bounds.size()[0], bounds.size()[1], bounds.size()[2], name.text(),
          size > 40  ? "mm"
          : size > 3 ? "in"
                     : "m"));
}

SolidShape in_metres(SolidFile solid, double unit_m) {
  solid.surface.scale(unit_m);
  if (solid.mesh) {
    for (Vec3& node : solid.mesh->nodes_m) node = unit_m * node;
  }
  std::vector<double> volumes_m3 = solid.surface.volumes();
  const double area_m2 = solid.surface.outer_area();
  return {FacetTree(std::move(solid.surface)), solid.has_true_faces,         std::move(volumes_m3), area_m2,
          std::move(solid.named_volumes),      std::move(solid.named_faces), std::move(solid.mesh)};
}

struct FileStamp {
  std::filesystem::path file;
  std::uintmax_t bytes = 0;
  std::filesystem::file_time_type written;

  bool operator==(const FileStamp&) const = default;
};

FileStamp stamp_of(const std::filesystem::path& file) {
  std::error_code ignored;
  return {std::filesystem::absolute(file, ignored), std::filesystem::file_size(file, ignored),
          std::filesystem::last_write_time(file, ignored)};
}

struct ShapeOptions {
  std::optional<double> unit_m;
  bool remesh = false;

  bool operator==(const ShapeOptions&) const = default;
};

struct KeptShape {
  std::vector<FileStamp> stamps;  // The file's, and those of the files that it includes.
  ShapeOptions options;
  std::shared_ptr<const SolidShape> shape{};
  std::vector<std::string> remarks{};
};

KeptShape load_shape(const Entry& name, const ShapeOptions& options) {
  KeptShape kept{{stamp_of(name.path())}, options};
  SolidFile solid;
  try {
    solid = read_solid_file(name.path());
  } catch (const SolidFault& fault) {
    fail_with_views(name, FacetTree(fault.surface()), fault.marks(), name.path(),
                    fmt::format("\"{}\" {}", name.text(), fault.what()));
  }
  for (const std::filesystem::path& file : solid.included) kept.stamps.push_back(stamp_of(file));
  kept.remarks = solid.remarks;
  if (options.remesh) solid.mesh.reset();
  const double unit_m = options.unit_m ? *options.unit_m : declared_solid_unit(name, solid);
  kept.shape = std::make_shared<const SolidShape>(in_metres(std::move(solid), unit_m));
  return kept;
}

KeptShape kept_or_loaded(const Entry& name, const ShapeOptions& options) {
  constexpr std::size_t kMostKept = 2;
  static std::mutex mutex;
  static std::deque<KeptShape> recent;
  const FileStamp stamp = stamp_of(name.path());
  const auto is_current = [](const FileStamp& known) { return known == stamp_of(known.file); };
  const std::lock_guard lock(mutex);
  for (const KeptShape& kept : recent) {
    if (kept.stamps.front() == stamp && kept.options == options &&
        std::ranges::all_of(kept.stamps, is_current))
      return kept;
  }
  recent.push_front(load_shape(name, options));
  if (recent.size() > kMostKept) recent.pop_back();
  return recent.front();
}

}  // namespace

std::shared_ptr<const SolidShape> read_solid_shape(const Entry& entry) {
  if (entry.is_table()) entry.allow_only({"file", "units", "remesh"});
  const Entry& name = entry.is_table() ? entry.at("file") : entry;
  const Entry* remesh = entry.is_table() ? entry.find("remesh") : nullptr;
  const KeptShape kept = kept_or_loaded(name, {stated_unit(entry), remesh != nullptr && remesh->boolean()});
  for (const std::string& remark : kept.remarks) name.warn(fmt::format("\"{}\" {}", name.text(), remark));
  const double size_m = kept.shape->boundary.bounds().diagonal();
  if (!(size_m > 1e-5 && size_m < 1e3))
    entry.fail("is {:.3g} m across, and must be from 0.01 mm to 1 km; are its units right?", size_m);
  if (size_m > 10 * kWidestPlausibleM || size_m < 1e-3)
    entry.warn(fmt::format("is {:.3g} m across; are its units right?", size_m));
  return kept.shape;
}

void fail_on_shape(const Entry& entry, const SolidShape& shape, const std::vector<Vec3>& marks_m,
                   std::string_view complaint) {
  fail_with_views(entry, shape.boundary, marks_m, {}, complaint);
}

}  // namespace chladni
