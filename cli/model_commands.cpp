// new and examples.
#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/text_output.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"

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

}  // namespace chladni
