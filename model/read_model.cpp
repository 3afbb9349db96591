#include "model/read_model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/key_ports.hpp"
#include "model/read_piano.hpp"
#include "model/read_plate.hpp"
#include "model/read_round.hpp"
#include "model/read_settings.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

SurfacePoint read_point(const Entry& table, const Model& model) {
  table.allow_only({"name", "at"});
  SurfacePoint point{read_place_name(table, model), table.at("at").point(), std::nullopt};
  const double margin = 1e-3 * breadth(model.plate.loops.front().points);
  if (!model.plate.covers(point.at, margin)) {
    table.at("at").fail(fmt::format("({:g}, {:g}) is not on the plate", point.at.x, point.at.y));
  }
  return point;
}

void read_listeners(const Entry& document, Model& model) {
  for (const Entry* table : document.tables("listener")) {
    const AirPoint listener = read_listener(*table, model);
    const Vec2 foot{listener.at[0], listener.at[1]};
    if (model.plate.covers(foot, 1e-6) && std::abs(listener.at[2]) <= model.plate.thickness.at(foot) / 2) {
      table->at("at").fail("is inside the plate, whose middle is at z = 0; raise it into the air");
    }
    model.listeners.push_back(listener);
  }
  if (!model.listeners.empty()) return;
  // Over the front edge, as far up as the plate is large.
  const Box box = bounding_box(model.plate.loops.front().points);
  const double height = std::max(0.5, box.diagonal() / 2);
  const double middle = (box.low.x + box.high.x) / 2;
  add_stereo_pair(model, {middle - 0.35 * height, box.low.y, height},
                  {middle + 0.35 * height, box.low.y, height});
}

void read_plate_model(const Entry& document, Model& model) {
  document.allow_only(
      {"body", "rib", "bridge", "materials", "modes", "point", "listener", "air", "instrument"});
  model.plate = read_plate(document);
  model.modes = read_modes(document, ModeRequest::kDefaultCount);
  model.air = read_air(document, {});
  if (const Entry* air = document.find("air");
      air != nullptr && air->find("radiation") != nullptr && !model.air.rayleigh)
    air->at("radiation").fail("is \"rayleigh\" for a plate, where that is exact");
  for (const Entry* table : document.tables("point")) model.points.push_back(read_point(*table, model));
  read_listeners(document, model);
  if (const Entry* instrument = document.find("instrument"))
    model.piano = read_piano(*instrument, model.warnings);
  const std::vector<SurfacePoint> keys = place_keys(document, model);
  model.points.insert(model.points.end(), keys.begin(), keys.end());
}

}  // namespace

Model read_model(const std::filesystem::path& file) { return parse_model(read_text(file), file); }

Model parse_model(std::string text, const std::filesystem::path& file) {
  Model model = read_model(Entry::parse(text, file));
  model.file = file.string();
  model.text = std::move(text);
  return model;
}

Model read_model(const Entry& document) {
  // A misspelt [body] is better named as such than as missing.
  if (document.find("body") == nullptr) {
    document.allow_only({"body", "rib", "bridge", "support", "mass", "head", "shell", "snares", "drum",
                         "materials", "modes", "point", "listener", "air", "instrument"});
  }
  const std::vector<std::string> kinds{"plate", "revolved", "drum", "kit"};
  const std::string& kind = kinds[document.at("body").at("kind").choice(kinds)];
  Model model;
  kind == "plate" ? read_plate_model(document, model) : read_round_model(document, kind, model);
  model.warnings.insert(model.warnings.begin(), document.warnings().begin(), document.warnings().end());
  return model;
}

}  // namespace chladni
