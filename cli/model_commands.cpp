// new, examples and check, which need no solve.
#include <fmt/format.h>

#include "chladni/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/text_output.hpp"
#include "model/plate_mass.hpp"
#include "model/round_model.hpp"
#include "model/text.hpp"
#include "readers/toml/model_text.hpp"
#include "report/sketch.hpp"

namespace chladni {
namespace {

struct Outline {
  double mass_kg = 0;
  Vec2 size_m;
  std::string parts;
};

Outline outline_of(const Model& model) {
  if (!model.round) {
    const PlateMass mass = plate_mass(model.plate);
    const Box box = bounding_box(model.plate.loops.front().points);
    Outline outline{
        mass.total_kg(), box.high - box.low,
        fmt::format("panel {:.4g} kg over {:.4g} m2 with {} holes, ribs {:.4g} kg, bridges {:.4g} kg",
                    mass.panel_kg, model.plate.area_m2(), model.plate.loops.size() - 1, mass.ribs_kg,
                    mass.bridges_kg)};
    if (!model.assembly) return outline;
    const double rest_kg = model.assembly->fittings_kg() +
                           (model.assembly->back ? plate_mass(*model.assembly->back).total_kg() : 0);
    return {outline.mass_kg + rest_kg, outline.size_m,
            fmt::format("{}, back and fittings {:.4g} kg", outline.parts, rest_kg)};
  }
  Outline outline;
  for (const RoundBody& body : model.round->bodies) {
    const Box box = bounding_box(body.section());
    outline.mass_kg += body.mass_kg();
    outline.size_m = {std::max(outline.size_m.x, 2 * box.high.x),
                      std::max(outline.size_m.y, box.high.y - box.low.y)};
  }
  return outline;
}

}  // namespace

void new_model(const std::string& kind, const std::string& output) {
  std::vector<std::string> kinds;
  for (const auto& [name, text] : starter_models()) kinds.push_back(name);
  const std::string wanted = lower_case(kind) == "revolved" ? "bell" : lower_case(kind);
  if (!starter_models().contains(wanted))
    throw InputError(fmt::format("new: \"{}\" is no kind of model; {}", kind, suggest(kind, kinds)));
  if (output.empty()) return fmt::print("{}", starter_models().at(wanted));
  if (std::filesystem::is_regular_file(output))
    throw InputError(output + ": is there already, and would be lost; give -o another name");
  write_text_file(output, starter_models().at(wanted));
}

void print_examples_folder() {
  const std::filesystem::path folder =
      (std::filesystem::read_symlink("/proc/self/exe").parent_path() / CHLADNI_TO_EXAMPLES)
          .lexically_normal();
  if (!std::filesystem::is_directory(folder))
    throw std::runtime_error("the examples should be in " + folder.string() + ", but are not installed");
  fmt::print("{}\n", std::filesystem::canonical(folder).string());
}

void check_model(const FileOptions& options) {
  const ModelText text(options.input);
  const Model model = text.model();
  warn(model.warnings);
  const std::string output = options.output.empty()
                                 ? std::filesystem::path(options.input).stem().string() + "-check.svg"
                                 : options.output;
  refuse_overwriting(options.input, output);
  for (const std::filesystem::path& named : text.named_files()) refuse_overwriting(named, output);
  const Outline outline = outline_of(model);
  write_text_file(output, sketch_model(model) + "\n");
  const std::string kind = model.round ? model.round->kind : "plate";
  if (options.json) {
    return fmt::print(
        "{{\"kind\": \"{}\", \"mass_kg\": {}, \"width_m\": {}, \"height_m\": {}, \"drawing\": {}}}\n", kind,
        outline.mass_kg, outline.size_m.x, outline.size_m.y, json_text(output));
  }
  fmt::print("model    {}: {}, {:.5g} x {:.5g} mm\nmass     {:.5g} kg{}{}\ndrawing  {}\n", options.input,
             kind, 1000 * outline.size_m.x, 1000 * outline.size_m.y, outline.mass_kg,
             outline.parts.empty() ? "" : ": ", outline.parts, output);
}

}  // namespace chladni
