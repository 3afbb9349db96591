// Times the runtime against Faust on one core. Usage: runtime_bench DATABASE
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <random>

#include "bench/contender.hpp"
#include "bench/faust_peer.hpp"
#include "chladni/load.hpp"
#include "chladni/player.hpp"
#include "dsp/kernels.hpp"
#include "strings/course.hpp"

namespace chladni {
namespace {

constexpr double kDeadlineS = 1.0 * kFrames / kRateHz;

double peak_memory_mb() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return kilobytes / 1000;
}

// As Faust's bank is: one input and one output.
ModalDatabase with_one_listener(ModalDatabase database) {
  const std::size_t listeners = database.listeners.size();
  for (ModeSet* set : {&database.elastic, &database.rigid}) {
    std::vector<float> kept;
    for (std::size_t mode = 0; mode < set->size(); ++mode) {
      std::copy_n(&set->kernel[mode * listeners * database.kernel_taps], database.kernel_taps,
                  std::back_inserter(kept));
    }
    set->kernel = kept;
  }
  database.listeners.resize(1);
  return database;
}

// The pedal down, every key at once, and from then on a new blow every 20 ms, so that hammers are always
// flying.
std::vector<Event> worst_case_events(int block) {
  std::vector<Event> events;
  if (block == 0) events.push_back({0, Event::Type::kSustain, 0, 1});
  for (int key = kLowestPianoKey; key <= kHighestPianoKey; ++key) {
    if (block == 0 || (block % 15 == 0 && key == kLowestPianoKey + block / 15 * 37 % 88)) {
      events.push_back({0, Event::Type::kKeyDown, key, 0.8F});
    }
  }
  return events;
}

// The piano's strings alone, through a block and the look-ahead after it: with a key in each lane, and with
// each key's partials side by side, as every other bank has its modes.
void compare_layouts(const Piano& piano) {
  const Kernels kernels = best_kernels();
  std::vector<Resonators> keys;
  std::vector<Resonators> panels;
  for (const PianoKey& key : piano.keys) {
    const std::size_t partials = make_course(key, 1, {}).partials.size();
    if (keys.size() % kLanes == 0) panels.emplace_back();
    if (partials * kLanes > panels.back().size()) panels.back() = Resonators(partials * kLanes);
    keys.emplace_back(partials).active = partials;
  }
  std::vector<Floats> key_weights;
  std::vector<Floats> panel_weights;
  for (const Resonators& bank : keys) key_weights.emplace_back(bank.size());
  for (const Resonators& bank : panels) panel_weights.emplace_back(bank.size());
  std::array<TileBlock, 3> tiles{};
  std::array<Samples, 2> samples{};
  Contender by_key{[&](int) {
    for (std::size_t call = 0; call < kFrames / kBlock * panels.size(); ++call) {
      const std::size_t i = call % panels.size();
      kernels.step_panel(panels[i],
                         {&tiles[0], panel_weights[i].data(), nullptr, nullptr, {}, &tiles[1], &tiles[2]});
    }
  }};
  Contender by_partial{[&](int) {
    for (std::size_t call = 0; call < kFrames / kBlock * keys.size(); ++call) {
      const std::size_t i = call % keys.size();
      kernels.step_string(keys[i], samples[0], std::array<const float*, 1>{key_weights[i].data()},
                          &samples[1]);
      kernels.superpose(keys[i], samples[0], key_weights[i].data(), samples[1]);
    }
  }};
  take_turns({&by_key, &by_partial});
  fmt::print("strings with a key in each lane: {:.2f} of the time with a partial in each (target: under 1)\n",
             by_key.seconds_per_frame() / by_partial.seconds_per_frame());
}

// The board itself, scaled to each of a piano's keys from middle C, with five blows a second.
void time_mallet(ModalDatabase database) {
  database.percussion = {"mallet", {}, {}, {}};
  for (int key = kLowestPianoKey; key <= kHighestPianoKey; ++key) {
    database.percussion->voices.push_back({.body = kWholeBody, .scale = std::exp2((60 - key) / 12.0)});
    database.percussion->strokes.push_back({.low_key = key,
                                            .high_key = key,
                                            .voice = key - kLowestPianoKey,
                                            .mass_kg = 0.02,
                                            .stiffness = 1e8,
                                            .speed_m_s = 2});
  }
  const double start_s = now_s();
  Player player(database);
  const double ready_s = now_s() - start_s;
  Buffer left{};
  Buffer right{};
  Contender silent{[&](int) { player.process(std::array{left.data(), right.data()}, kFrames); }};
  take_turns({&silent});
  Contender struck{[&](int block) {
    const Event blow{0, Event::Type::kKeyDown, kLowestPianoKey + block / 150 * 37 % 88, 0.8F};
    player.process(std::array{left.data(), right.data()}, kFrames, {&blow, block % 150 == 0 ? 1U : 0U});
  }};
  take_turns({&struck});
  fmt::print(
      "mallet on 88 scaled boards, {} modes, ready in {:.1f} s: {:.1f}% of a core at five blows a second, "
      "{:.1f}% in silence\n",
      player.body_modes(), ready_s, 100 * struck.seconds_per_frame() * kRateHz,
      100 * silent.seconds_per_frame() * kRateHz);
}

void run(const char* file) {
  const double start_s = now_s();
  const ModalDatabase database = load_database(file);
  Player piano(database);
  fmt::print("load and prepare: {:.2f} s, {:.0f} MB (targets: under 0.5 s and 100 MB)\n", now_s() - start_s,
             peak_memory_mb());

  PlayerSettings settings;
  settings.strings = false;
  settings.driven_points = {database.ports.front().name};
  Player bank(with_one_listener(database), settings);
  const Peer faust = make_faust_bank(kRateHz);

  Buffer noise{};
  Buffer left{};
  Buffer right{};
  std::minstd_rand generator(1);
  for (float& sample : noise) sample = std::uniform_real_distribution<float>(-1, 1)(generator);
  const std::array<float*, 2> outputs{left.data(), right.data()};
  const std::array<const float*, 1> forces{noise.data()};
  Contender peer{[&](int) { faust.process(noise.data(), left.data(), kFrames); }};
  Contender uncoupled{[&](int) { bank.process(outputs, kFrames, {}, forces); }};
  Contender coupled{[&](int block) { piano.process(outputs, kFrames, worst_case_events(block)); }};
  take_turns({&peer, &uncoupled, &coupled});

  const double peer_rate = faust.modes / peer.seconds_per_frame();
  const double bank_rate = static_cast<double>(bank.body_modes()) / uncoupled.seconds_per_frame();
  const double all_modes = static_cast<double>(piano.body_modes() + piano.string_modes());
  fmt::print("Faust: {:.2f} G mode-samples/s\n", peer_rate / 1e9);
  fmt::print("uncoupled bank of {} modes: {:.2f} G mode-samples/s, {:.1f} times Faust (target: 8 or more)\n",
             bank.body_modes(), bank_rate / 1e9, bank_rate / peer_rate);
  fmt::print(
      "worst case, {} string and {} body modes: {:.0f}% of a core, {:.2f} of Faust's time for as many "
      "(target: 0.5 or less)\n",
      piano.string_modes(), piano.body_modes(), 100 * coupled.seconds_per_frame() * kRateHz,
      coupled.seconds_per_frame() * peer_rate / all_modes);
  fmt::print(
      "worst case, 99.9th percentile of {}-frame blocks: {:.0f}% of the deadline (target: under 100%)\n",
      kFrames, 100 * quantile(coupled.blocks_s, 0.999) / kDeadlineS);
  compare_layouts(database.piano.value());
  time_mallet(database);
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) try {
  if (count != 2) throw std::invalid_argument("usage: runtime_bench DATABASE");
  chladni::run(arguments[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
