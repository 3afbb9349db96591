#include "readers/toml/materials.hpp"

#include <algorithm>
#include "model/text.hpp"

namespace chladni {
namespace {

constexpr double kDefaultLossFactor = 0.01;

double read_modulus(const Entry& entry) {
  const double modulus = entry.positive(Dimension::kPressure);
  if (modulus < 1e5 && entry.is_number())
    entry.fail("{0:g} is in pascals, softer than any solid; did you mean \"{0:g} {1}\"?", modulus,
               modulus < 500 ? "GPa" : "MPa");
  return entry.quantity(Dimension::kPressure, 1e3, 1e16);
}

double read_density(const Entry& entry) {
  const double density = entry.positive(Dimension::kDensity);
  // Each unit is suggested where it would make a solid of 30 to 30,000 kg/m3.
  if (density <= 0.9 && entry.is_number())
    entry.fail("{0:g} is in kg/m3, lighter than air; did you mean \"{0:g} {1}\"?", density,
               density < 3e-8   ? "t/mm3"
               : density < 3e-5 ? "kg/mm3"
                                : "g/cm3");
  return entry.quantity(Dimension::kDensity, 0.9, 1e7);
}

void read_isotropic(const Entry& table, Solid& solid) {
  const double modulus = read_modulus(table.at("E"));
  const double nu = table.at("nu").quantity(Dimension::kNumber);
  if (nu <= -1 || nu >= 0.5)
    table.at("nu").fail("{:g} is impossible: a Poisson ratio lies between -1 and 0.5", nu);
  solid.E_L = solid.E_R = solid.E_T = modulus;
  solid.G_LR = solid.G_LT = solid.G_RT = modulus / (2 * (1 + nu));
  solid.nu_LR = solid.nu_LT = solid.nu_RT = nu;
}

double read_poisson(const Entry& entry, double loaded_modulus, double other_modulus) {
  const double nu = entry.quantity(Dimension::kNumber);
  const double limit = std::sqrt(loaded_modulus / other_modulus);
  if (std::abs(nu) >= limit)
    entry.fail(
        "{:g} is impossible: with these moduli the material is not positive definite "
        "unless it is below {:.3g} in size",
        nu, limit);
  return nu;
}

void read_orthotropic(const Entry& table, Solid& solid) {
  solid.E_L = read_modulus(table.at("E_L"));
  solid.E_R = read_modulus(table.at("E_R"));
  solid.E_T = read_modulus(table.at("E_T"));
  solid.G_LR = read_modulus(table.at("G_LR"));
  solid.G_LT = read_modulus(table.at("G_LT"));
  solid.G_RT = read_modulus(table.at("G_RT"));
  solid.nu_LR = read_poisson(table.at("nu_LR"), solid.E_L, solid.E_R);
  solid.nu_LT = read_poisson(table.at("nu_LT"), solid.E_L, solid.E_T);
  solid.nu_RT = read_poisson(table.at("nu_RT"), solid.E_R, solid.E_T);
  // The determinant of the compliance of the three normal strains, scaled to a unit diagonal.
  const double lr = solid.nu_LR * std::sqrt(solid.E_R / solid.E_L);
  const double lt = solid.nu_LT * std::sqrt(solid.E_T / solid.E_L);
  const double rt = solid.nu_RT * std::sqrt(solid.E_T / solid.E_R);
  if (1 - lr * lr - lt * lt - rt * rt - 2 * lr * lt * rt <= 0)
    table.fail(
        "is impossible: nu_LR, nu_LT and nu_RT together are too large for its moduli, so it is not "
        "positive definite");
}

Material read_solid(const Entry& table) {
  table.allow_only(
      {"density", "loss", "E", "nu", "E_L", "E_R", "E_T", "G_LR", "G_LT", "G_RT", "nu_LR", "nu_LT", "nu_RT"});
  Solid solid;
  solid.density = read_density(table.at("density"));
  const Entry* loss = table.find("loss");
  solid.loss_factor = loss != nullptr ? loss->quantity(Dimension::kNumber, 0, 1) : kDefaultLossFactor;
  if (table.find("E") != nullptr || table.find("nu") != nullptr) {
    for (const Entry& member : table.members()) {
      if (member.key().find('_') != std::string::npos)
        member.fail("cannot stand beside E or nu: give either those two or the nine orthotropic constants");
    }
    read_isotropic(table, solid);
  } else {
    read_orthotropic(table, solid);
  }
  return {table.key(), {Ply{solid}}, std::nullopt};
}

}  // namespace

Materials::Materials(const Entry& document) {
  add(Entry::parse(material_library_text(), "built-in materials"));
  add(document);
}

void Materials::add(const Entry& document) {
  const Entry* tables = document.find("materials");
  if (tables == nullptr) return;
  for (const Entry& table : tables->members()) {
    if (table.find("plies") == nullptr) known_[table.key()] = read_solid(table);
  }
  for (const Entry& table : tables->members()) {
    if (table.find("plies") != nullptr) known_[table.key()] = read_laminate(table);
  }
}

Material Materials::read_laminate(const Entry& table) const {
  constexpr std::size_t kMostPlies = 200;
  table.allow_only({"plies"});
  Material laminate{table.key(), {}, std::nullopt};
  double total = 0;
  for (const Entry& item : table.at("plies").items()) {
    item.allow_only({"material", "thickness", "angle"});
    const double thickness = item.at("thickness").positive(Dimension::kLength);
    const double angle_rad = item.radians_or_zero("angle");
    for (const Ply& ply : named(item.at("material")).plies) {
      laminate.plies.push_back({ply.solid, ply.share * thickness, ply.angle_rad + angle_rad});
    }
    if (laminate.plies.size() > kMostPlies) item.fail("passes the limit of {} plies", kMostPlies);
    total += thickness;
  }
  if (laminate.plies.empty()) table.at("plies").fail("is empty");
  for (Ply& ply : laminate.plies) ply.share /= total;
  laminate.thickness_m = total;
  return laminate;
}

std::string plain_name(std::string_view material) {
  std::string plain = lower_case(trim(material));
  std::ranges::replace_if(
      plain, [](char letter) { return letter == ' ' || letter == '_'; }, '-');
  return plain;
}

const Material& Materials::named(const Entry& name) const {
  if (known_.contains(name.text())) return known_.at(name.text());
  for (const auto& [known, material] : known_) {
    if (plain_name(known) == plain_name(name.text())) return material;
  }
  name.fail("\"{}\" is neither defined here nor built in; {}", name.text(), suggest(name.text(), names()));
}

std::vector<std::string> Materials::names() const {
  std::vector<std::string> all;
  all.reserve(known_.size());
  for (const auto& [name, material] : known_) all.push_back(name);
  return all;
}

}  // namespace chladni
