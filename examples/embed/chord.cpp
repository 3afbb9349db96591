// Plays a chord for two seconds, as raw 32-bit floats at 48 kHz: chord grand.h5 > chord.raw
#include <array>
#include <chladni/load.hpp>
#include <chladni/player.hpp>
#include <cstdio>

int main(int count, char** arguments) try {
  chladni::Player player(chladni::load_database(count > 1 ? arguments[1] : "grand.h5"));
  constexpr chladni::Event::Type kDown = chladni::Event::Type::kKeyDown;
  const std::array<chladni::Event, 3> chord{
      {{0, kDown, 60, 0.6F}, {20, kDown, 64, 0.5F}, {40, kDown, 67, 0.5F}}};
  std::array<float, 64> pascals{};
  const std::array<float*, 1> outputs{pascals.data()};
  for (int block = 0; block < 1500; ++block) {
    player.process(outputs, pascals.size(), std::span(chord).first(block == 0 ? chord.size() : 0));
    std::fwrite(pascals.data(), sizeof(float), pascals.size(), stdout);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
