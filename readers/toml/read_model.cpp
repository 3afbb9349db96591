#include "readers/toml/read_model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/text.hpp"
#include "readers/text_file.hpp"
#include "readers/toml/key_ports.hpp"
#include "readers/toml/place_lute.hpp"
#include "readers/toml/read_assembly.hpp"
#include "readers/toml/read_lute.hpp"
#include "readers/toml/read_piano.hpp"
#include "readers/toml/read_plate.hpp"
#include "readers/toml/read_round.hpp"
#include "readers/toml/read_settings.hpp"

namespace chladni {
namespace {

SurfacePoint read_point(const Entry& table, const Model& model) {
  table.allow_only({"name", "at"});
  return {read_place_name(table, model), read_point_on(table.at("at"), model.plate), std::nullopt};
}

void read_listeners(const Entry& document, Model& model) {
  for (const Entry* table : document.tables("listener")) {
    const AirPoint listener = read_listener(*table, model);
    const Vec2 foot{listener.at[0], listener.at[1]};
    const double over_m = listener.at[2] - model.plate.arching.at(foot);
    if (model.plate.covers(foot, 1e-6) &&
        (std::abs(over_m) <= model.plate.thickness.at(foot) / 2 || listener.at[2] == 0))
      table->at("at").fail("is inside the plate, whose middle is at z = 0; raise it into the air");
    if (model.assembly && model.assembly->cavity && listener.at[2] < 0)
      table->at("at").fail(
          "is in or behind the box, whose sound is computed only in front of the top; give it a positive z");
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
  document.allow_only({"body", "rib", "bridge", "box", "back", "post", "standing_bridge", "materials",
                       "modes", "point", "listener", "air", "instrument"});
  model.plate = read_plate(document);
  model.modes = read_modes(document, ModeRequest::kDefaultCount);
  model.assembly = read_assembly(document, model.plate);
  // A box's own air is on the inner side.
  model.air = read_air(document, {.sides = model.assembly && model.assembly->cavity ? 1 : 2});
  model.modes.with_in_plane = model.assembly && model.assembly->bridge;
  if (const Entry* air = document.find("air");
      air != nullptr && air->find("radiation") != nullptr && !model.air.rayleigh)
    air->at("radiation").fail("is \"rayleigh\" for a plate, where that is exact");
  for (const Entry* table : document.tables("point")) model.points.push_back(read_point(*table, model));
  read_listeners(document, model);
  const Entry* instrument = document.find("instrument");
  if (instrument != nullptr && is_lute(*instrument)) return place_lute(*instrument, model);
  if (instrument != nullptr) model.piano = read_piano(*instrument, model.warnings);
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
    document.allow_only({"body", "rib", "bridge", "support", "mass", "head", "shell", "snares", "drum", "box",
                         "back", "post", "standing_bridge", "materials", "modes", "point", "listener", "air",
                         "instrument"});
  }
  if (lower_case(document.at("body").at("kind").text()) == "measured")
    document.at("body").at("kind").fail(
        "is \"measured\", and this command needs a drawn body; use solve or analyze");
  const std::vector<std::string> kinds{"plate", "revolved", "drum", "kit"};
  const std::string& kind = kinds[document.at("body").at("kind").choice(kinds)];
  Model model;
  kind == "plate" ? read_plate_model(document, model) : read_round_model(document, kind, model);
  model.warnings.insert(model.warnings.begin(), document.warnings().begin(), document.warnings().end());
  return model;
}

}  // namespace chladni
