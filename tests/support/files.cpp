#include "tests/support/files.hpp"

#include <fstream>
#include <random>

#include "chladni/error.hpp"

namespace chladni::test {

std::filesystem::path source_file(std::string_view relative) {
  return std::filesystem::path(CHLADNI_SOURCE_DIR) / relative;
}
std::filesystem::path solved_example(const std::string& name) {
  return CHLADNI_SOLVED_DIR "/" + name + ".h5";
}

Scratch::Scratch()
    : folder_(std::filesystem::temp_directory_path() /
              ("chladni-test-" + std::to_string(std::random_device()()))) {
  std::filesystem::create_directory(folder_);
}

Scratch::~Scratch() { std::filesystem::remove_all(folder_); }

std::filesystem::path Scratch::write(std::string_view name, std::string_view bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

std::string complaint(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace chladni::test
