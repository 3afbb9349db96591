#include "pipeline/child_solve.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "solver/workers.hpp"

namespace chladni {

void become_solver(std::vector<std::string> arguments) {
  const std::string program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("chladni-solve");
  arguments.insert(arguments.begin(), program);
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& word : arguments) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  // The solver runs its own threads. OpenBLAS would start a spinning thread for every core as it loads.
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
  execv(program.c_str(), pointers.data());
  throw std::system_error(errno, std::generic_category(), "cannot start " + program);
}

int solve_in_child(const std::filesystem::path& model, const std::filesystem::path& database, int threads,
                   const std::optional<std::filesystem::path>& log) {
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start the solver");
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    for (const char* mark : kLauncherMarks) unsetenv(mark);
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    if (log) dup2(open(log->c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), STDERR_FILENO);
    try {
      become_solver({"solve", model, database, std::to_string(threads), ""});
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s\n", error.what());
    }
    _exit(1);
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace chladni
