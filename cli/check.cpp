#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/text_output.hpp"
#include "model/air.hpp"
#include "model/reject.hpp"
#include "readers/toml/model_text.hpp"
#include "report/panels.hpp"

namespace chladni {
namespace {

std::string pointing_at(std::string_view message, const std::string& picture) {
  if (!message.ends_with(kSeePicture)) return std::string(message);
  return fmt::format("{}; see {}", message.substr(0, message.size() - kSeePicture.size()), picture);
}

// The picture of a fault comes first.
Model model_or_picture(const ModelText& text, const std::vector<Panel>& panels, const std::string& output) {
  try {
    return text.model();
  } catch (const InputError& error) {
    if (panels.empty() || !std::string_view(error.what()).ends_with(kSeePicture)) throw;
    write_text_file(output, stack_panels({panels.rbegin(), panels.rend()}) + "\n");
    throw InputError(pointing_at(error.what(), output));
  }
}

std::string figures_json(const std::vector<PlanView>& views) {
  constexpr std::array<std::string_view, 6> kRoles{"body", "candidate", "frame", "hole", "inner", "outside"};
  std::vector<std::string> rows;
  for (const PlanView& view : views) {
    for (const PlanView::Figure& figure : view.figures) {
      const Box box = bounding_box(figure.outline);
      const Vec2 size_m = view.unit_m.value_or(1) * (box.high - box.low);
      std::vector<std::string> layers;
      for (const std::string& layer : figure.layers) layers.push_back(json_text(layer));
      rows.push_back(fmt::format(
          R"({{"file": {}, "number": {}, "role": "{}", "width_m": {}, "height_m": {}, "layers": [{}]}})",
          json_text(view.file.string()), figure.number, kRoles.at(static_cast<std::size_t>(figure.role)),
          size_m.x, size_m.y, fmt::join(layers, ", ")));
    }
  }
  return fmt::format("{}", fmt::join(rows, ", "));
}

}  // namespace

void check_model(const FileOptions& options) {
  const ModelText text(options.input);
  const std::string output = options.output.empty()
                                 ? std::filesystem::path(options.input).stem().string() + "-check.svg"
                                 : options.output;
  refuse_overwriting(options.input, output);
  if (text.mentions(output)) reject("{}: is an input, and would be lost; give -o another name", output);
  std::vector<PlanView> views = text.views();
  std::erase_if(views, [](const PlanView& view) { return view.is_plain; });
  std::vector<Panel> panels;
  for (const PlanView& view : views) panels.push_back(plan_panel(view));
  const Model model = model_or_picture(text, panels, output);
  std::vector<std::string> warnings = model.warnings;
  for (std::string& warning : warnings) warning = pointing_at(warning, output);
  warn(warnings);
  const DrawnBody::Figures figures = model.body->figures();
  panels.insert(panels.begin(), sketch_panel(model.body->sketch(model.points)));
  write_text_file(output, stack_panels(panels) + "\n");
  if (options.json) {
    return fmt::print(
        "{{\"kind\": \"{}\", \"mass_kg\": {}, \"width_m\": {}, \"height_m\": {}, \"drawing\": {}, "
        "\"air\": {}, \"figures\": [{}]}}\n",
        model.kind, figures.mass_kg, figures.size_m.x, figures.size_m.y, json_text(output),
        json_text(describe_air(model.air)), figures_json(views));
  }
  fmt::print("model    {}: {}, {:.5g} x {:.5g} mm\nmass     {:.5g} kg{}{}\n", options.input, model.kind,
             1000 * figures.size_m.x, 1000 * figures.size_m.y, figures.mass_kg,
             figures.parts.empty() ? "" : ": ", figures.parts);
  fmt::print("air      {}\n", describe_air(model.air));
  for (const PlanView& view : views) {
    if (view.figures.size() > 1)
      fmt::print("figures  of {}\n  {}\n", view.file.filename().string(),
                 fmt::join(figure_rows(view), "\n  "));
  }
  fmt::print("drawing  {}\n", output);
}

}  // namespace chladni
