#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace chladni::test {

/// A file of the source tree.
std::filesystem::path source_file(std::string_view relative);

/// The database of an example, which CTest solves once for all the tests that play it.
std::filesystem::path solved_example(const std::string& name);
inline std::filesystem::path grand_database() { return solved_example("grand"); }

/// A folder that lasts as long as the object.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] std::filesystem::path path(std::string_view name) const { return folder_ / name; }
  std::filesystem::path write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path folder_;
};

/// The message of the InputError that an action throws, or "accepted".
std::string complaint(const std::function<void()>& action);

}  // namespace chladni::test
