// new, examples and check, which need no solve.
#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/text_output.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/toml/model_text.hpp"
#include "report/report.hpp"

namespace chladni {

void new_model(const FileOptions& options) {
  std::vector<std::string> kinds;
  for (const auto& [name, text] : starter_models()) kinds.push_back(name);
  const std::string wanted = lower_case(options.input) == "revolved" ? "bell" : lower_case(options.input);
  if (!starter_models().contains(wanted))
    reject("new: \"{}\" is no kind of model; {}", options.input, suggest(options.input, kinds));
  if (options.output.empty()) return fmt::print("{}", starter_models().at(wanted));
  if (std::filesystem::is_regular_file(options.output))
    throw InputError(options.output + ": is there already, and would be lost; give -o another name");
  write_text_file(options.output, starter_models().at(wanted));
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
  const DrawnBody::Figures figures = model.body->figures();
  write_text_file(output, sketch_svg(model.body->sketch(model.points)) + "\n");
  if (options.json) {
    return fmt::print(
        "{{\"kind\": \"{}\", \"mass_kg\": {}, \"width_m\": {}, \"height_m\": {}, \"drawing\": {}}}\n",
        model.kind, figures.mass_kg, figures.size_m.x, figures.size_m.y, json_text(output));
  }
  fmt::print("model    {}: {}, {:.5g} x {:.5g} mm\nmass     {:.5g} kg{}{}\ndrawing  {}\n", options.input,
             model.kind, 1000 * figures.size_m.x, 1000 * figures.size_m.y, figures.mass_kg,
             figures.parts.empty() ? "" : ": ", figures.parts, output);
}

}  // namespace chladni
