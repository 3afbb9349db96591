#include "tests/support/real_time.hpp"

#include <dlfcn.h>
#include <pthread.h>

#include <algorithm>
#include <array>
#include <random>

namespace {
thread_local long calls = 0;
}

// Every allocation and every lock of this program passes through these.
extern "C" {
#ifdef __SANITIZE_ADDRESS__
int __sanitizer_install_malloc_and_free_hooks(void (*allocated)(const volatile void*, std::size_t),
                                              void (*freed)(const volatile void*));
[[maybe_unused]] static const int hooks = __sanitizer_install_malloc_and_free_hooks(
    [](const volatile void*, std::size_t) { ++calls; }, [](const volatile void*) { ++calls; });
#else
void* __libc_malloc(std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* block);

void* malloc(std::size_t size) noexcept {
  ++calls;
  return __libc_malloc(size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++calls;
  return __libc_memalign(alignment, size);
}

void free(void* block) noexcept {
  ++calls;
  __libc_free(block);
}
#endif

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  using Lock = int (*)(pthread_mutex_t*);
  static const Lock real = reinterpret_cast<Lock>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
  ++calls;
  return real(mutex);
}
}

namespace chladni::test {

long forbidden_calls() { return calls; }

std::vector<Event> random_playing(std::uint32_t frames, std::uint32_t mean_gap) {
  std::mt19937 generator(11);
  std::vector<Event> events;
  for (std::uint32_t frame = 0; frame < frames; frame += generator() % (2 * mean_gap)) {
    constexpr std::array<int, 10> kTypes{0, 0, 0, 0, 1, 1, 1, 2, 3, 4};
    events.push_back({frame, static_cast<Event::Type>(kTypes[generator() % 10]),
                      static_cast<int>(21 + generator() % 88), static_cast<float>(generator() % 128) / 127});
  }
  return events;
}

Sound play_in_blocks(Player& player, std::uint32_t frames, std::uint32_t block,
                     const std::vector<Event>& events) {
  Sound sound{48000, std::vector<float>(frames)};
  for (std::uint32_t start = 0; start < frames; start += block) {
    std::vector<Event> own;
    for (Event event : events) {
      if ((event.frame -= start) < block) own.push_back(event);
    }
    player.process(std::array{&sound.samples[start]}, std::min(block, frames - start), own);
  }
  return sound;
}

}  // namespace chladni::test
