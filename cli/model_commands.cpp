// new and examples.
#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/text_output.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

constexpr std::string_view kStarterShape = "tuning-fork.step";

void write_starter_shape(const std::filesystem::path& model) {
  const std::filesystem::path shape = model.parent_path() / kStarterShape;
  if (model.filename() == kStarterShape)
    reject("{}: is the name of the model's CAD file; give -o another", model.string());
  if (!std::filesystem::exists(shape)) return write_text_file(shape, std::string(starter_shape()));
  if (read_bytes(shape) != starter_shape())
    reject("{}: is there already, and would be lost; give -o another folder", shape.string());
}

}  // namespace

void new_model(const FileOptions& options) {
  std::vector<std::string> kinds;
  for (const auto& [name, text] : starter_models()) kinds.push_back(name);
  const std::string wanted = lower_case(options.input) == "revolved" ? "bell" : lower_case(options.input);
  if (!starter_models().contains(wanted))
    reject("new: \"{}\" is no kind of model; {}", options.input, suggest(options.input, kinds));
  if (options.output.empty()) {
    if (wanted == "solid")
      warn({fmt::format("new: this model needs {}, which -o writes beside it", kStarterShape)});
    return fmt::print("{}", starter_models().at(wanted));
  }
  if (std::filesystem::is_regular_file(options.output))
    throw InputError(options.output + ": is there already, and would be lost; give -o another name");
  if (wanted == "solid") write_starter_shape(options.output);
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

}  // namespace chladni
