#include "design/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "chladni/error.hpp"
#include "readers/toml/materials.hpp"

namespace chladni {
namespace {

// The mean over all directions of the stiffness in plane stress, which no ply's angle can change.
double mean_stiffness_pa(const Solid& s) {
  const double scale = 1 / (1 - s.nu_LR * s.nu_LR * s.E_R / s.E_L);
  return (scale * (3 * s.E_L + 3 * s.E_R + 2 * s.nu_LR * s.E_R) + 4 * s.G_LR) / 8;
}

struct TwinMaterial {
  std::string name;
  std::string figures;  // For the user.
  bool already = false;
};

// Appends its table to the text.
TwinMaterial add_twin_material(ModelText& text, const Material& material, TwinStiffness stiffness) {
  const Solid& first = material.plies.front().solid;
  const bool already = material.plies.size() == 1 && first.E_L == first.E_R && first.E_L == first.E_T;
  const double nu = already ? first.nu_LR : 0.3;
  double modulus_pa = 0;
  double loss_factor = 0;
  double level = -1;
  for (const Ply& ply : material.plies) {
    // Each ply counts as it does in bending.
    const double weight = (std::pow(level + 2 * ply.share, 3) - std::pow(level, 3)) / 2;
    level += 2 * ply.share;
    modulus_pa += weight * (stiffness == TwinStiffness::kMean ? (1 - nu * nu) * mean_stiffness_pa(ply.solid)
                                                              : ply.solid.E_L);
    loss_factor += weight * ply.solid.loss_factor;
  }
  std::string name = "isotropic-twin";
  while (text.find({"materials", name}) != nullptr) name += "-2";
  text.append(fmt::format("[materials.{}]\ndensity = {}\nE = {}\nnu = {}\nloss = {}\n", name,
                          toml_number(material.density()), toml_number(modulus_pa), nu,
                          toml_number(loss_factor)));
  return {name, fmt::format("{}: E = {:.4g} GPa, nu = {:g}", material.name, modulus_pa / 1e9, nu), already};
}

// Each material that the body or a [[part]] names gets a twin of its own.
std::vector<TwinMaterial> replace_parts(ModelText& text, TwinStiffness stiffness) {
  const Materials materials(*text.find({}));
  std::vector<KeyPath> paths;
  if (!text.find({})->tables("part").empty()) paths = text.resolve("part.material");
  paths.insert(paths.begin(), {"body", "material"});
  std::vector<TwinMaterial> twins;
  std::map<std::string, std::string> twin_names;
  for (const KeyPath& path : paths) {
    if (text.find(path) == nullptr) continue;
    const Material& material = materials.named(*text.find(path));
    if (!twin_names.contains(material.name))
      twin_names[material.name] = twins.emplace_back(add_twin_material(text, material, stiffness)).name;
    text.set(path, toml_string(twin_names[material.name]));
  }
  return twins;
}

// Returns whether there are any.
bool pin_bars_material(ModelText& text, const Material& material) {
  bool has_bars = false;
  for (const char* bars : {"rib", "bridge"}) {
    if (text.find({bars}) == nullptr || (text.find({bars})->is_list() && text.find({bars})->items().empty()))
      continue;
    has_bars = true;
    for (const KeyPath& path : text.resolve(std::string(bars) + ".material")) {
      if (text.find(path) == nullptr) text.set(path, toml_string(material.name));
    }
  }
  return has_bars;
}

}  // namespace

std::string make_isotropic(ModelText& text, TwinStiffness stiffness) {
  const Model model = text.model();
  const DrawnBody::Wall wall = model.body->wall();
  std::vector<TwinMaterial> twins;
  bool has_bars = false;
  if (text.find({"body", "shape"}) != nullptr) {
    twins = replace_parts(text, stiffness);
  } else if (wall.material != nullptr) {
    has_bars = pin_bars_material(text, *wall.material);
    if (wall.thickness != nullptr && text.find({"body", "thickness"}) == nullptr)
      text.set({"body", "thickness"}, toml_number(wall.thickness->thinnest_m()));
    twins = {add_twin_material(text, *wall.material, stiffness)};
    text.set({text.find({"shell"}) != nullptr ? "shell" : "body", "material"},
             toml_string(twins.front().name));
  } else {
    throw InputError(model.file + ": has no panel, solid or [shell] to make isotropic");
  }
  std::vector<std::string> figures;
  for (const TwinMaterial& twin : twins) figures.push_back(twin.figures);
  const bool already = std::ranges::all_of(twins, &TwinMaterial::already);
  return fmt::format(
      "The isotropic twin has {} in place of {}, with the same density and loss.{}{}",
      stiffness == TwinStiffness::kMean ? "an equal mean stiffness" : "the stiffness along the grain, E_L,",
      fmt::join(figures, "; and of "), has_bars ? " The bars are unchanged." : "",
      !already            ? ""
      : twins.size() == 1 ? " That material was isotropic already."
                          : " They were isotropic already.");
}

}  // namespace chladni
