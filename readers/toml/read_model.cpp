#include "readers/toml/read_model.hpp"

#include "model/text.hpp"
#include "readers/text_file.hpp"
#include "readers/toml/body_kinds.hpp"
#include "readers/toml/read_instrument.hpp"

namespace chladni {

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
    document.allow_only(
        {"body", "rib",   "bridge", "support",         "mass",      "head",  "shell", "snares",   "drum",
         "box",  "back",  "post",   "standing_bridge", "materials", "modes", "point", "listener", "air",
         "lid",  "floor", "part",   "instrument"});
  }
  if (lower_case(document.at("body").at("kind").text()) == "measured")
    document.at("body").at("kind").fail(
        "is \"measured\", and this command needs a drawn body; use solve or analyze");
  std::vector<std::string> names;
  for (const BodyKind& kind : kBodyKinds) names.emplace_back(kind.name);
  const BodyKind& kind = kBodyKinds.at(document.at("body").at("kind").choice(names));
  Model model;
  model.kind = kind.name;
  MountingSite site{model.kind};
  kind.read(document, model, site);
  for (const SurfacePoint& point : model.points) {
    site.ports.push_back(point.name);
    site.has_bridge = site.has_bridge || point.key;
  }
  const Entry* instrument = document.find("instrument");
  model.instrument = instrument != nullptr ? read_instrument(*instrument, site, model.warnings)
                                           : default_instrument(site, document.at("body").origin());
  model.warnings.insert(model.warnings.begin(), document.warnings().begin(), document.warnings().end());
  return model;
}

}  // namespace chladni
