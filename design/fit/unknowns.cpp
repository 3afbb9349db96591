#include "design/fit/unknowns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/reject.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostUnknowns = 100;

// The dimensions in which a text is a quantity: one if it has a unit, and all if it is bare.
std::vector<Dimension> dimensions_of(std::string_view text) {
  std::vector<Dimension> found;
  for (int dimension = 0; dimension <= static_cast<int>(Dimension::kSurfaceDensity); ++dimension) {
    if (parse_quantity(text, static_cast<Dimension>(dimension)))
      found.push_back(static_cast<Dimension>(dimension));
  }
  return found;
}

std::optional<double> any_quantity(std::string_view text) {
  const std::vector<Dimension> dimensions = dimensions_of(text);
  return dimensions.empty() ? std::nullopt : parse_quantity(text, dimensions.front());
}

void set_bounds(const std::string& bounds, Unknown& unknown) {
  constexpr double kFarthest = 100;
  if (bounds.empty()) return;
  const std::vector<std::string_view> ends = split(bounds, ':');
  const auto fail = [&](std::string_view cause) { reject("--vary {}={}: {}", unknown.name, bounds, cause); };
  if (ends.size() != 2) fail("bounds are LOW:HIGH, and either may be left out");
  for (std::size_t end = 0; end < 2; ++end) {
    if (trim(ends[end]).empty()) continue;
    const std::optional<double> value = any_quantity(ends[end]);
    if (!value || (unknown.unit == 0 && *value < 0))
      fail("a bound must be a number, and no less than zero for a size");
    const double ratio = *value == 0 && end == 0 ? 1 / kFarthest : *value / unknown.start;
    if (unknown.unit == 0 && (ratio < 1 / kFarthest || ratio > kFarthest))
      fail(fmt::format(
          "{} is over {} times away from the start of {:g}; bare numbers are SI, so give it a unit",
          ends[end], kFarthest, unknown.start));
    (end == 0 ? unknown.lowest : unknown.highest) =
        unknown.unit > 0 ? (*value - unknown.start) / unknown.unit : std::log(ratio);
  }
  if (unknown.lowest >= unknown.highest) fail("the low bound must lie below the high one");
}

}  // namespace

Unknowns::Unknowns(const std::filesystem::path& model, const std::vector<std::string>& keys, bool remove_only)
    : text_(model) {
  static_cast<void>(text_.model());
  for (const std::string& key : keys) {
    const std::size_t equals = std::min(key.find('='), key.size());
    for (const KeyPath& path : text_.resolve(key.substr(0, equals)))
      add(path, key.substr(std::min(equals + 1, key.size())));
  }
  if (all_.empty() || all_.size() > kMostUnknowns)
    reject("--vary: names {} numbers, and must name from 1 to {}", all_.size(), kMostUnknowns);
  for (Unknown& unknown : all_) {
    if (std::ranges::count(all_, unknown.name, &Unknown::name) > 1)
      throw InputError("--vary: names " + unknown.name + " twice");
    if (remove_only && !unknown.is_material() && unknown.unit == 0)
      unknown.highest = std::min(unknown.highest, 0.0);
    if (unknown.lowest > unknown.highest)
      throw InputError("--vary: " + unknown.name +
                       " is under its low bound already, and may only be reduced");
  }
}

void Unknowns::add(const KeyPath& path, const std::string& bounds) {
  if (path.size() > 1 && path[0] == "body" &&
      (path[1] == "thickness" || path[1] == "profile" || path[1] == "shape") &&
      text_.find({"body", "shape"}) != nullptr)
    reject("--vary {}: a solid's shape is fixed by its file; fit its materials, its grain or its masses",
           fmt::join(path, "."));
  if (path == KeyPath{"body", "profile"}) return add_wall(bounds);
  if (path == KeyPath{"body", "thickness"}) {
    const Model model = text_.model();
    const ThicknessMap* map = model.body->wall().thickness;
    const std::vector<ThicknessReading> readings =
        map != nullptr ? map->readings() : std::vector<ThicknessReading>{};
    std::string list = "[\n";
    for (const auto& [at, thickness_m] : readings)
      list +=
          fmt::format("  [{}, {}, {}],\n", toml_number(at.x), toml_number(at.y), toml_number(thickness_m));
    if (!readings.empty()) text_.set(path, list + "]");
    for (std::size_t i = 1; i <= readings.size(); ++i)
      add_number({"body", "thickness", std::to_string(i), "3"}, bounds);
    if (!readings.empty()) return;
  }
  const Entry* entry = text_.find(path);
  if (entry == nullptr || !entry->is_list() || path.back() != "height") return add_number(path, bounds);
  for (std::size_t i = 0; i < entry->items().size(); ++i) {
    KeyPath item = path;
    item.push_back(std::to_string(i + 1));
    // A feathered end stays so.
    if (entry->items()[i].quantity(Dimension::kLength) > 0) add_number(item, bounds);
  }
}

void Unknowns::add_wall(const std::string& bounds) {
  const Model model = text_.model();
  if (const Polyline* profile = model.body->wall().profile) wall_ = InnerWall::find(*profile);
  if (!wall_)
    reject("{}: has no bell's profile, with a lip and a crown, whose inside could be turned", model.file);
  first_knot_ = all_.size();
  for (std::size_t knot = 1; knot <= InnerWall::kKnots; ++knot) {
    set_bounds(bounds,
               all_.emplace_back(Unknown{
                   fmt::format("wall thickness factor {}", knot), {}, 1, 0, std::log(0.35), std::log(2.5)}));
  }
}

void Unknowns::add_number(const KeyPath& path, const std::string& bounds) {
  Unknown unknown{fmt::format("{}", fmt::join(path, ".")), path, 1, 0, -std::log(4.0), std::log(4.0)};
  const Entry* entry = text_.find(path);
  if (entry == nullptr) {
    const Entry& table = *text_.find(
        {path.begin(), path.end() - (text_.find({path.begin(), path.end() - 1}) != nullptr ? 1 : 2)});
    std::vector<std::string> known;
    for (const Entry& member : table.members()) known.push_back(member.key());
    table.fail(fmt::format("has no \"{}\" to start from; {}", path.back(), suggest(path.back(), known)));
  }
  const std::optional<double> start = entry->is_number() ? entry->quantity(Dimension::kNumber)
                                      : entry->is_text() ? any_quantity(entry->text())
                                                         : std::nullopt;
  if (!start) entry->fail("is not one number, so it cannot be fitted");
  unknown.start = *start;
  const std::string& key = path.back();
  const bool is_place = std::ranges::any_of(path, [](const std::string& step) {
    return step == "outline" || step == "path" || step == "at" || step == "profile" || step == "wall" ||
           step == "from" || step == "to";
  });
  // A component of a solid's direction.
  if (path.size() > 2 && (path[path.size() - 2] == "grain" || path[path.size() - 2] == "radial"))
    unknown.unit = 0.5;
  if (key == "grain" || key == "angle") unknown.unit = 30;
  if (key.starts_with("nu")) unknown.unit = 0.2;
  if (is_place) unknown.unit = std::max(0.2 * std::abs(*start), 0.02);
  if (unknown.unit == 0 && *start <= 0) entry->fail("must start above zero to be fitted");
  unknown.is_modulus = unknown.is_material() && (key.starts_with('E') || key.starts_with('G'));
  set_bounds(bounds, unknown);
  all_.push_back(unknown);
}

ModelText Unknowns::text_at(std::span<const double> coordinates) const {
  ModelText text = text_;
  for (std::size_t i = 0; i < all_.size(); ++i) {
    if (!all_[i].path.empty()) text.set(all_[i].path, toml_number(all_[i].value(coordinates[i])));
  }
  if (!wall_) return text;
  std::string list = "[\n";
  for (const Vec2 point : wall_->profile(of_wall(coordinates)))
    list += fmt::format("  [{:.7g}, {:.7g}],\n", point.x, point.y);
  text.set({"body", "profile"}, list + "]");
  return text;
}

}  // namespace chladni
