#include "readers/toml/body_tables.hpp"

#include "readers/toml/materials.hpp"
#include "readers/toml/read_shapes.hpp"

namespace chladni {
namespace {

void require_held(const Plate& plate, const Entry& table) {
  if (std::ranges::count(plate.loops.front().edges, EdgeKind::kFree, &Edge::kind) > 0)
    table.fail("needs a plate that is held all round; set its edge to \"supported\" or \"clamped\"");
}

SoundBox read_cavity(const Entry& table, const Plate& top) {
  table.allow_only({"depth", "open", "loss"});
  const Polyline& outline = top.loops.front().points;
  SoundBox cavity{table.origin(), read_size(table.at("depth"), 2 * bounding_box(outline).diagonal())};
  if (const Entry* open = table.find("open")) cavity.open = open->boolean();
  table.take("loss", Dimension::kNumber, 0, 1, cavity.loss_factor);
  require_held(top, table);
  return cavity;
}

Post read_post(const Entry& table, const Plate& top, const Assembly& assembly, const Materials& materials) {
  table.allow_only({"at", "diameter", "material"});
  if (!assembly.cavity) table.fail("needs a [box] to stand in");
  const Vec2 at = read_point_on(table.at("at"), top);
  const double length_m =
      assembly.cavity->depth_m + top.arching.at(at) + (assembly.back ? assembly.back->arching.at(at) : 0);
  if (!(length_m > 0)) table.fail("has no room between the top and the back");
  const double area_m2 = pi / 4 * std::pow(read_size(table.at("diameter"), length_m), 2);
  const Material& material =
      table.find("material") != nullptr ? materials.named(table.at("material")) : top.material;
  return {at, material.plies.front().solid.E_L * area_m2 / length_m, material.density() * area_m2 * length_m};
}

StandingBridge read_standing_bridge(const Entry& table, const Plate& top) {
  table.allow_only({"feet", "height", "mass", "rocking", "spread"});
  const std::vector<Entry>& feet = table.at("feet").items(2, "[[x, y], [x, y]], the bass foot first");
  const double extent_m = bounding_box(top.loops.front().points).diagonal();
  StandingBridge bridge{{read_point_on(feet[0], top), read_point_on(feet[1], top)},
                        read_size(table.at("height"), extent_m),
                        table.at("mass").quantity(Dimension::kMass, 1e-5, 10),
                        table.at("rocking").quantity(Dimension::kFrequency, 20, 1e5)};
  bridge.spread_m = table.find("spread") != nullptr ? read_size(table.at("spread"), extent_m)
                                                    : norm(bridge.feet[1] - bridge.feet[0]);
  if (norm(bridge.feet[1] - bridge.feet[0]) < 1e-3 * extent_m) table.at("feet").fail("must stand apart");
  require_held(top, table);
  return bridge;
}

}  // namespace

std::optional<Assembly> read_assembly(const Entry& document, const Plate& top) {
  Assembly assembly;
  if (const Entry* box = document.find("box")) assembly.cavity = read_cavity(*box, top);
  if (const Entry* back = document.find("back")) {
    if (!assembly.cavity) back->fail("needs a [box] with the depth of the sides");
    assembly.back = read_back(document, top);
    require_held(*assembly.back, *back);
  }
  if (document.find("post") != nullptr) {
    const Materials materials(document);
    for (const Entry* post : document.tables("post"))
      assembly.posts.push_back(read_post(*post, top, assembly, materials));
  }
  if (const Entry* bridge = document.find("standing_bridge"))
    assembly.bridge = read_standing_bridge(*bridge, top);
  return assembly.cavity || assembly.bridge ? std::optional(assembly) : std::nullopt;
}

}  // namespace chladni
