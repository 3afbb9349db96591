#include "exporter/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <random>
#include <system_error>

#include "model/reject.hpp"

namespace chladni {
namespace {

namespace fs = std::filesystem;

constexpr std::array<int, 4> kEndingSignals{SIGINT, SIGTERM, SIGHUP, SIGPIPE};
std::atomic<const char*> live_draft = nullptr;

void remove_draft_and_end(int signal) {
  if (const char* draft = live_draft.load()) unlink(draft);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void guard_against_signals() {
  for (const int signal : kEndingSignals) {
    if (std::signal(signal, remove_draft_and_end) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  // Past the limit on file size, a write should fail like any other.
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace

AtomicFile::AtomicFile(const fs::path& target) {
  const auto refuse = [&target](const std::string& cause) {
    reject("{}: cannot be written: {}", target.string(), cause);
  };
  std::error_code ignored;
  const fs::file_status status = fs::status(target, ignored);
  if (fs::is_directory(status) || !target.has_filename()) refuse("it is a folder; name a file");
  if (fs::exists(status) && access(target.c_str(), W_OK) != 0) refuse(std::generic_category().message(errno));
  is_stream_ = fs::exists(status) && !fs::is_regular_file(status);
  target_ = fs::is_regular_file(status) ? fs::canonical(target) : target;
  const fs::path folder = is_stream_ ? fs::temp_directory_path() : target_.parent_path();
  draft_ = folder / fmt::format(".chladni-{:08x}.part", std::random_device()());

  guard_against_signals();
  const int descriptor = open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0)
    refuse(errno == ENOENT ? "its folder does not exist" : std::generic_category().message(errno));
  live_draft = draft_.c_str();
  close(descriptor);
  if (fs::is_regular_file(status))
    fs::permissions(draft_, status.permissions() | fs::perms::owner_write, ignored);
}

AtomicFile::~AtomicFile() {
  unlink(draft_.c_str());
  live_draft = nullptr;
}

void AtomicFile::commit() {
  bool written = false;
  if (is_stream_) {
    std::ofstream stream(target_, std::ios::binary);
    written = static_cast<bool>(stream << std::ifstream(draft_, std::ios::binary).rdbuf() << std::flush);
  } else {
    const int descriptor = open(draft_.c_str(), O_RDONLY | O_CLOEXEC);
    written = fsync(descriptor) == 0 && rename(draft_.c_str(), target_.c_str()) == 0;
    close(descriptor);
  }
  if (!written)
    throw std::system_error(errno, std::generic_category(), target_.string() + ": writing failed");
}

}  // namespace chladni
