// OpenCASCADE runs in a program of its own, chladni-cad. It is slow to load, keeps global state, and a
// damaged file can crash it or keep it busy for ever.
#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "model/reject.hpp"
#include "readers/solids/cad_answer.hpp"

namespace chladni {
namespace {

// Beside this program, or in the `bin` beside its folder.
std::string cad_program() {
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  const std::filesystem::path beside = folder / "chladni-cad";
  const std::filesystem::path in_bin = folder.parent_path() / "bin" / "chladni-cad";
  return !std::filesystem::exists(beside) && std::filesystem::exists(in_bin) ? in_bin : beside;
}

// Returns the status that it ended with.
int run_cad_program(const std::filesystem::path& file, int output) {
  std::string program = cad_program();
  std::string name = std::filesystem::absolute(file);
  const std::array<char*, 3> words{program.data(), name.data(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int error = posix_spawn(&child, program.c_str(), &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start " + program);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace

SolidFile read_cad(const std::filesystem::path& file) {
  const auto close_file = [](std::FILE* stream) { std::fclose(stream); };
  const std::unique_ptr<std::FILE, decltype(close_file)> output(
      fdopen(memfd_create("cad", MFD_CLOEXEC), "r"));
  if (!output) throw std::system_error(errno, std::generic_category(), "cannot start chladni-cad");
  const int status = run_cad_program(file, fileno(output.get()));
  std::string bytes(static_cast<std::size_t>(std::max<off_t>(0, lseek(fileno(output.get()), 0, SEEK_END))),
                    '\0');
  std::rewind(output.get());
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), output.get()));
  std::optional<CadAnswer> answer = decode_answer(bytes);
  if (!answer) {
    const bool timed_out =
        WIFSIGNALED(status) && (WTERMSIG(status) == SIGXCPU || WTERMSIG(status) == SIGALRM);
    reject("{}: {}; export it again, or as STL", file.string(),
           timed_out ? "takes too long to read" : "is damaged: OpenCASCADE fails on it");
  }
  if (!answer->marks.empty()) {
    const std::string place =
        place_text(answer->marks.front(), bounds_of(answer->solid.surface.vertices).diagonal());
    throw SolidFault(fmt::format(fmt::runtime(answer->complaint), place), std::move(answer->solid.surface),
                     std::move(answer->marks));
  }
  if (!answer->complaint.empty()) reject("{}: {}", file.string(), answer->complaint);
  answer->solid.has_true_faces = true;
  return std::move(answer->solid);
}

}  // namespace chladni
