#pragma once

#include <filesystem>

namespace chladni {

/// An output that appears whole or not at all. It is written under another name and renamed by `commit`.
/// An exception, Ctrl-C or a request to terminate removes the draft and leaves an earlier file as it was.
/// One may exist at a time.
class AtomicFile {
 public:
  /// Throws InputError if the target cannot be written.
  explicit AtomicFile(const std::filesystem::path& target);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }
  void commit();

 private:
  std::filesystem::path target_;
  std::filesystem::path draft_;
  bool is_stream_ = false;  // A device or a pipe, which is written to and not replaced.
};

}  // namespace chladni
