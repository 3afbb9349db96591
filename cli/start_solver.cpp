#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <vector>

#include "cli/commands.hpp"

namespace chladni {

void start_solver(const SolveOptions& options) {
  const std::string program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("chladni-solve");
  const std::string reuse = options.fresh ? "" : (options.reuse.empty() ? options.output : options.reuse);
  std::vector<std::string> words{program, options.model, options.output, std::to_string(options.threads),
                                 reuse};
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  // The solver runs its own threads. OpenBLAS would start a spinning thread for every core as it loads.
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
  execv(program.c_str(), arguments.data());
  throw std::system_error(errno, std::generic_category(), "cannot start " + program);
}

}  // namespace chladni
