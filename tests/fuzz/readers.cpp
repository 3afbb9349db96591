#include "tests/fuzz/readers.hpp"

#include <hdf5.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "chladni/error.hpp"
#include "chladni/load.hpp"
#include "chladni/player.hpp"
#include "design/matching.hpp"
#include "readers/midi/midi_file.hpp"
#include "readers/sound/sound_file.hpp"
#include "readers/tables/read_tables.hpp"
#include "readers/text_file.hpp"
#include "readers/toml/read_instrument.hpp"
#include "readers/toml/read_model.hpp"
#include "readers/tunings/scala.hpp"
#include "runtime/loader/hdf5_handle.hpp"
#include "tests/support/files.hpp"

namespace chladni::test {
namespace {

void attempt(const std::function<void()>& action) try { action(); } catch (const InputError&) {
  // A refusal is a right answer.
}

void read_as_shape(const std::filesystem::path& file) {
  const std::string name = "'" + file.string() + "'";
  for (const std::string& body :
       {"kind = 'plate'\nthickness = 0.003\noutline = { width = 0.4, file = " + name + " }",
        "kind = 'plate'\nthickness = 0.003\noutline = { width = 0.4, mirror = true, holes = true, file = " +
            name + " }\n[[rib]]\nheight = 0.01\npath = { layer = 'b' }",
        "kind = 'revolved'\nprofile = " + name,
        "kind = 'plate'\noutline = [[0, 0], [1, 0], [0, 1]]\nthickness = " + name})
    attempt([&] { parse_model("[body]\nmaterial = 'steel'\n" + body, "model.toml"); });
}

void read_as_solid(const std::filesystem::path& file) {
  const Model model = parse_model(
      "[body]\nkind = 'solid'\nmaterial = 'steel'\nshape = { units = 'mm', file = '" + file.string() + "' }",
      "model.toml");
  if (!(model.body->figures().mass_kg > 0)) throw std::logic_error("the mass is not positive");
}

// As a piano takes it, so that the pitches of all its keys are found and checked.
void read_as_tuning(const std::filesystem::path& file, const std::string& key) {
  static const Scratch scratch;
  std::vector<std::string> warnings;
  ModalDatabase database;
  read_instrument_file(scratch.write("piano.toml", "kind = 'piano'\n" + key + " = '" + file.string() + "'"),
                       {"plate", {}, true}, warnings)
      .mount(database);
  for (const PianoKey& tuned : database.piano.value().keys) {
    if (!std::isfinite(tuned.pitch_hz)) throw std::logic_error("a pitch is not finite");
  }
}

void read_as_force(const std::filesystem::path& file) {
  read_force_signal(Entry::parse("force = '" + file.string() + "'", "mallet.toml").at("force"));
}

// The lute plays the first events in quick succession, so that its zones and controllers are reached too.
void play_midi(const std::filesystem::path& file) {
  static Player lute(load_database(source_file("tests/formats/version-3-lute.h5")), {.rate_hz = 8000});
  for (const MidiChannels parts : {MidiChannels::kPitched, MidiChannels::kPercussion}) {
    if (!std::ranges::is_sorted(read_midi_file(file, parts).events, {}, &TimedEvent::time_s))
      throw std::logic_error("the events are out of order");
  }
  std::array<float, 64> sound{};
  std::vector<Event> events;
  for (const TimedEvent& timed : read_midi_file(file, MidiChannels::kByChannel).events) {
    events.push_back(timed.event);
    events.back().frame = static_cast<std::uint32_t>(events.size());
  }
  lute.reset();
  lute.process(std::array{sound.data()}, sound.size(), events);
  if (!std::ranges::all_of(sound, [](float sample) { return std::isfinite(sample); }))
    throw std::logic_error("the sound is not finite");
}

herr_t note_name(hid_t /*group*/, const char* name, const H5L_info_t* /*link*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

// Four bytes choose a dataset, a place in it, what to do, and a number.
void edit(hid_t group, const std::vector<std::string>& names, std::string_view bytes) {
  const auto byte = [bytes](std::size_t i) { return static_cast<unsigned char>(bytes[i]); };
  const char* name = names[byte(0) % names.size()].c_str();
  const Hdf5Handle dataset(H5Dopen2(group, name, H5P_DEFAULT));
  if (dataset.id() < 0 || byte(2) == 255) return static_cast<void>(H5Ldelete(group, name, H5P_DEFAULT));
  std::vector<double> values(H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(dataset.id())).id()));
  if (values.empty() ||
      H5Dread(dataset.id(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0)
    return;
  const double number = byte(3) - 128.0;
  for (double& value :
       byte(2) % 2 == 0 ? std::span(values) : std::span(values).subspan(byte(1) % values.size(), 1))
    value =
        std::array{
            number,      value * std::exp2(number / 4), std::pow(10, number), value + number / 128, -value,
            number / 0.0}
            .at(byte(2) / 2 % 6);
  H5Dwrite(dataset.id(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
}

void play_edited(std::string_view edits) {
  constexpr std::array kSamples{"version-1", "version-2", "version-3-lute", "version-3-recording",
                                "version-4"};
  if (edits.empty()) return;
  const Scratch scratch;
  const std::filesystem::path file = scratch.write(
      "edited.h5",
      read_bytes(source_file(std::string("tests/formats/") +
                             kSamples.at(static_cast<unsigned char>(edits[0]) % kSamples.size()) + ".h5")));
  {
    const Hdf5Session session;
    const Hdf5Handle opened(H5Fopen(file.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    const Hdf5Handle group(H5Gopen2(opened.id(), "playback", H5P_DEFAULT));
    std::vector<std::string> names;
    H5Lvisit(group.id(), H5_INDEX_NAME, H5_ITER_INC, note_name, &names);
    for (edits.remove_prefix(1); edits.size() >= 4; edits.remove_prefix(4)) edit(group.id(), names, edits);
  }
  const ModalDatabase database = load_database(file);
  Player player(database, {.rate_hz = 8000, .movable_strokes = true});
  std::array<float, 400> sound{};
  player.process(std::array{sound.data()}, sound.size(),
                 std::array{Event{0, Event::Type::kKeyDown, home_key(database), 1}});
  if (!std::ranges::all_of(sound, [](float sample) { return std::isfinite(sample); }))
    throw std::logic_error("the sound is not finite");
}

}  // namespace

void read_somehow(const std::filesystem::path& file) {
  const std::string ending = file.extension().string();
  std::vector<std::string> warnings;
  if (ending == ".csv" || ending == ".dxf" || ending == ".svg") read_as_shape(file);
  if (ending == ".csv") attempt([&] { read_scale(file, default_piano(), warnings); });
  if (ending == ".csv") attempt([&] { read_targets(file); });
  if (ending == ".csv") attempt([&] { read_as_force(file); });
  if (ending == ".csv" || ending == ".txt" || ending == ".uff" || ending == ".toml")
    attempt([&] { read_measurement(file); });
  if (ending == ".toml") attempt([&] { read_model(file); });
  if (std::ranges::count(std::array{".stl", ".obj", ".msh", ".inp", ".step", ".igs", ".brep"}, ending) > 0)
    attempt([&] { read_as_solid(file); });
  if (ending == ".mid") attempt([&] { play_midi(file); });
  if (ending == ".wav") attempt([&] { read_plain_sound_file(file); });
  if (ending == ".scl") attempt([&] { scala_pitch_hz(read_scala_scale(file), {}, 21); });
  if (ending == ".kbm") attempt([&] { scala_pitch_hz({700, 1200}, read_keyboard_map(file), 21); });
  if (ending == ".scl") attempt([&] { read_as_tuning(file, "tuning"); });
  if (ending == ".kbm") attempt([&] { read_as_tuning(file, "keymap"); });
  if (ending == ".edits") attempt([&] { play_edited(read_bytes(file)); });
}

}  // namespace chladni::test
