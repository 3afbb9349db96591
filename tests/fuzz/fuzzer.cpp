// libFuzzer's entry. scripts/fuzz sets CHLADNI_FUZZ to the ending of the files that it tries.
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/readers.hpp"
#include "tests/support/files.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static const chladni::test::Scratch scratch;
  const char* ending = std::getenv("CHLADNI_FUZZ");
  chladni::test::read_somehow(scratch.write(std::string("input.") + (ending != nullptr ? ending : "toml"),
                                            {reinterpret_cast<const char*>(bytes), size}));
  return 0;
}
