#include "model/playing.hpp"

#include <algorithm>
#include <functional>

#include "model/meridian_pieces.hpp"
#include "model/notes.hpp"
#include "model/partials.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

struct GeneralMidiStroke {
  std::string_view drum;
  int key;
  double position;
  Striker striker;
};

constexpr Striker kPedal{Striker::Kind::kMallet, 0.12, 0.025, 4, 3};
constexpr Striker kHand{Striker::Kind::kHand};
constexpr Striker kStick{Striker::Kind::kStick};
constexpr std::array<GeneralMidiStroke, 18> kGeneralMidi{{
    {"kick", 35, 0.05, kPedal},
    {"kick", 36, 0.2, kPedal},
    {"snare", 37, 0.92, kStick},
    {"snare", 38, 0.2, kStick},
    {"snare", 40, 0.55, kStick},
    {"floor-tom", 41, 0.1, kStick},
    {"floor-tom", 43, 0.4, kStick},
    {"tom", 45, 0.1, kStick},
    {"tom", 47, 0.4, kStick},
    {"high-tom", 48, 0.1, kStick},
    {"high-tom", 50, 0.4, kStick},
    {"high-bongo", 60, 0.7, kHand},
    {"low-bongo", 61, 0.7, kHand},
    {"high-conga", 62, 0.1, kHand},
    {"high-conga", 63, 0.75, kHand},
    {"low-conga", 64, 0.75, kHand},
    {"high-timbale", 65, 0.4, kStick},
    {"low-timbale", 66, 0.4, kStick},
}};

// What is written or, failing that, General MIDI for a kit and a walk from centre to rim for a drum.
std::vector<DrumStroke> drum_strokes(const Playing& playing, const std::vector<std::string>& bodies) {
  std::vector<DrumStroke> strokes = playing.strokes;
  if (playing.kind == "kit") {
    for (const GeneralMidiStroke& usual : kGeneralMidi) {
      const bool taken = std::ranges::any_of(playing.strokes, [&usual](const DrumStroke& stroke) {
        return stroke.low_key <= usual.key && usual.key <= stroke.high_key;
      });
      if (taken || std::ranges::count(bodies, usual.drum) == 0) continue;
      strokes.push_back({playing.origin, usual.key, usual.key, std::string(usual.drum), usual.position, 0,
                         usual.striker.kind == Striker::Kind::kStick ? playing.striker : usual.striker});
    }
  } else if (strokes.empty()) {
    constexpr int kCentre = 48;
    constexpr int kRim = 72;
    for (int key = kCentre; key <= kRim; ++key) {
      strokes.push_back({playing.origin, key == kCentre ? 0 : key, key == kRim ? 127 : key, "",
                         0.9 * (key - kCentre) / (kRim - kCentre), 0, playing.striker});
    }
  }
  return strokes;
}

void mount_drums(const Playing& playing, const ModalDatabase& database, Percussion& percussion) {
  std::vector<std::string> names;
  for (const Revolution& body : database.bodies) names.push_back(body.name);
  for (std::size_t body = 0; body < names.size(); ++body)
    percussion.voices.push_back({static_cast<int>(body), playing.snares ? 1 : 0});
  for (const DrumStroke& written : drum_strokes(playing, names)) {
    const int voice = static_cast<int>(std::ranges::find(names, written.drum) - names.begin());
    const Revolution& body = database.bodies[voice];
    if (body.heads.empty()) throw InputError(written.origin + ": the body has no head to strike");
    Stroke& stroke = percussion.strokes.emplace_back(
        make_stroke(written.striker, {0, body.contact_modulus_pa}, 1, written.position));
    stroke.low_key = written.low_key;
    stroke.high_key = written.high_key;
    stroke.voice = voice;
    stroke.r_m = written.position * body.heads.front().radius_m;
    stroke.z_m = body.heads.front().z_m;
    stroke.angle_rad = written.angle_rad;
  }
}

// The z of the wider end, and of the other.
std::array<double, 2> mouth_and_crown(const Meridian& meridian) {
  const auto [low, high] = meridian.ends_m();
  const bool mouth_is_low = meridian.locate(meridian.radius_m(), low).distance_m <=
                            meridian.locate(meridian.radius_m(), high).distance_m + 1e-6 * (high - low);
  return mouth_is_low ? std::array{low, high} : std::array{high, low};
}

Voice hang(const Playing& playing, const Revolution& body) {
  Voice voice;
  if (playing.swing_rad == 0) return voice;
  const auto [mouth, crown] = mouth_and_crown(body.meridian);
  voice.swing_rad = playing.swing_rad;
  voice.pivot_z_m = std::lerp(mouth, crown, 1.1);
  const double arm_m = std::abs(voice.pivot_z_m - body.centroid_m);
  voice.pendulum_m = playing.period_s ? kGravity * std::pow(*playing.period_s / (2 * pi), 2)
                                      : arm_m + body.inertia_kg_m2 / (body.mass_kg * arm_m);
  // A flying clapper. Hung like this, it strikes twice in every swing from 30 to 75 degrees, however it
  // rebounds.
  voice.clapper_pivot_m = 0.3 * voice.pendulum_m;
  voice.clapper_length_m = voice.pendulum_m;
  return voice;
}

// One copy of `voice` for each key, scaled from the body's own note to that key's, or one for all keys.
void add_keyboard(const Playing& playing, double own_hz, double width_m, Voice voice,
                  const std::function<Stroke(double scale)>& stroke_for, Percussion& percussion) {
  const std::vector<int> keys = playing.keys.empty() ? std::vector{kNoKey} : playing.keys;
  for (const int key : keys) {
    if (key != kNoKey) voice.scale = own_hz / equal_tempered_hz(key, playing.a4_hz);
    if (voice.scale < 0.01 || voice.scale > 100)
      reject("{}: {} is too far from the body's own note of {:.4g} Hz", playing.origin, note_name(key),
             own_hz);
    if (keys.size() > 1)
      voice.offset_m =
          width_m *
          (static_cast<double>(percussion.voices.size()) / static_cast<double>(keys.size() - 1) - 0.5);
    Stroke stroke = stroke_for(voice.scale);
    if (key != kNoKey) stroke.low_key = stroke.high_key = key;
    stroke.voice = static_cast<int>(percussion.voices.size());
    percussion.voices.push_back(voice);
    percussion.strokes.push_back(stroke);
    if (!playing.tutti) continue;
    stroke.low_key = stroke.high_key = *playing.tutti;
    percussion.strokes.push_back(stroke);
  }
}

// The named port, or else the first named point, or else the middle of the bridge.
std::size_t struck_port(const Playing& playing, const ModalDatabase& database) {
  if (playing.point) return database.find_port(*playing.point).value();
  return database.find_key_port(kNoKey).value_or(database.ports.size() / 2);
}

void mount_bells(const Playing& playing, const ModalDatabase& database, Percussion& percussion) {
  const Revolution& body = database.bodies.front();
  Vec2 place = usual_strike_place(database);
  double angle_rad = 0;
  if (!database.ports.empty()) {
    const auto [x, y, z] = database.ports[struck_port(playing, database)].position_m;
    place = {std::hypot(x, y), z};
    angle_rad = std::atan2(y, x);
  }
  const double own_hz = playing.strike_note_hz.value_or(
      strike_note_hz(database.elastic)
          .value_or(database.elastic.size() > 0 ? database.elastic.frequency_hz.front() : 1));
  const auto stroke_for = [&](double scale) {
    Stroke stroke = make_stroke(playing.striker, {body.mass_kg, body.contact_modulus_pa}, scale, 0);
    stroke.r_m = place.x;
    stroke.z_m = place.y;
    stroke.angle_rad = playing.angle_rad.value_or(angle_rad);
    return stroke;
  };
  add_keyboard(playing, own_hz, playing.width_m.value_or(4 * body.meridian.radius_m()), hang(playing, body),
               stroke_for, percussion);
}

// The lowest mode that a blow on the port sets going, which is one that moves there by a twentieth of the
// mean.
double lowest_struck_hz(const ModalDatabase& database, std::size_t port) {
  const ModeSet& modes = database.elastic;
  const auto size = [&](std::size_t mode) {
    return modes.label[mode] == kResidualLabel
               ? 0
               : std::abs(modes.port_shape[mode * database.ports.size() + port]);
  };
  double mean = 0;
  for (std::size_t mode = 0; mode < modes.size(); ++mode)
    mean += size(mode) / static_cast<double>(modes.size());
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    if (size(mode) > mean / 20) return modes.frequency_hz[mode];
  }
  return 0;
}

// One striker plays every key, as on a xylophone.
void mount_mallet(const Playing& playing, const ModalDatabase& database, Percussion& percussion) {
  if (database.ports.empty()) throw InputError(playing.origin + ": has no [[point]] to strike");
  const std::size_t port = struck_port(playing, database);
  const double lowest_hz = lowest_struck_hz(database, port);
  if (lowest_hz == 0)
    reject("{}: no mode moves at \"{}\"; strike another point", playing.origin, database.ports[port].name);
  // Under this, the share of the body's mass would make a ball too light to hold.
  constexpr double kLightestKg = 0.6;
  Stroke stroke =
      make_stroke(playing.striker,
                  {std::max(database.mass_kg, kLightestKg), database.ports[port].contact_modulus_pa}, 1, 0);
  stroke.port = static_cast<int>(port);
  add_keyboard(
      playing, playing.strike_note_hz.value_or(strike_note_hz(database.elastic).value_or(lowest_hz)), 0,
      {.body = kWholeBody}, [&stroke](double) { return stroke; }, percussion);
}

}  // namespace

// A bell's sound bow is the first surface that a ray from the axis meets, a little way inside the mouth. A
// flat body is struck on top, and any other from outside.
Vec2 usual_strike_place(const ModalDatabase& database) {
  const Meridian& meridian = database.bodies.front().meridian;
  const bool is_bell = !named_partials(database.elastic).empty();
  const auto [low, high] = meridian.ends_m();
  const double radius_m = meridian.radius_m();
  const auto [mouth, crown] = mouth_and_crown(meridian);
  Vec2 place = high - low < radius_m / 2 ? Vec2{0.7 * radius_m, high + radius_m}
                                         : Vec2{radius_m, std::lerp(mouth, crown, is_bell ? 0.07 : 0.2)};
  for (const Meridian::Piece& piece : meridian.pieces) {
    if (!is_bell || (piece.from_z > place.y) == (piece.to_z > place.y)) continue;
    place.x = std::min(
        place.x, std::lerp(piece.from_r, piece.to_r, (place.y - piece.from_z) / (piece.to_z - piece.from_z)));
  }
  return position_of(meridian, meridian.locate(place.x, place.y));
}

void check_drums(const Playing& playing, const std::vector<std::string>& bodies) {
  for (const DrumStroke& stroke : playing.strokes) {
    if (std::ranges::count(bodies, stroke.drum) > 0) continue;
    reject("{}: drum \"{}\" is unknown; {}", stroke.origin, stroke.drum,
           playing.kind == "kit" ? suggest(stroke.drum, bodies) : "only a kit names its drums");
  }
  if (playing.kind != "kit") return;
  const std::vector<DrumStroke> strokes = drum_strokes(playing, bodies);
  for (const std::string& body : bodies) {
    if (std::ranges::count(strokes, body, &DrumStroke::drum) > 0) continue;
    reject(
        "{}: no key plays the drum \"{}\"; give it an [[instrument.stroke]], or a General "
        "MIDI name such as kick, snare, floor-tom, tom or high-tom",
        playing.origin, body);
  }
}

void mount_percussion(const Playing& playing, ModalDatabase& database) {
  Percussion percussion{playing.kind, {}, {}, playing.force_n, playing.force_rate_hz};
  if (playing.kind == "mallet") {
    mount_mallet(playing, database, percussion);
    database.format_version = kFormatVersion;
  } else if (playing.is_for_drums()) {
    mount_drums(playing, database, percussion);
  } else {
    mount_bells(playing, database, percussion);
  }
  database.percussion = std::move(percussion);
}

}  // namespace chladni
