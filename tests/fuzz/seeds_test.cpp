#include <catch2/catch.hpp>
#include <random>

#include "readers/text_file.hpp"
#include "tests/fuzz/readers.hpp"
#include "tests/support/files.hpp"

namespace chladni::test {
namespace {

// The first round takes each file as it is, and so replays what the fuzzer has found.
TEST_CASE("The fuzzer's files, and damaged copies of them, are read or refused") {
  const Scratch scratch;
  std::vector<std::filesystem::path> seeds(
      std::filesystem::directory_iterator(source_file("tests/fuzz/seeds")), {});
  std::ranges::sort(seeds);
  for (const std::filesystem::path& seed : seeds) {
    std::mt19937 random(1);
    for (int round = 0; round < (std::filesystem::is_empty(seed) ? 1 : 20); ++round) {
      std::string bytes = read_bytes(seed);
      for (int change = 0; change < round % 4; ++change)
        bytes[random() % bytes.size()] = bytes[random() % bytes.size()];
      CAPTURE(seed, round);
      CHECK_NOTHROW(read_somehow(
          scratch.write(seed.filename().string(),
                        bytes.substr(0, round % 5 == 4 ? random() % bytes.size() : bytes.size()))));
    }
  }
}

}  // namespace
}  // namespace chladni::test
