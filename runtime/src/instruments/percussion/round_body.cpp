// A bell or a drum, which can be touched anywhere on its surface.
#include "instruments/percussion/snare_wires.hpp"

namespace chladni {
namespace {

using std::numbers::pi;

// A place on the surface and, on a head, the radius of a patch around it.
struct Patch {
  double r_m = 0;
  double z_m = 0;
  double angle_rad = 0;
  double radius_m = 0;
};

// The head that a place lies on, or null.
const DrumHead* head_at(const Revolution& body, const Patch& patch) {
  for (const DrumHead& head : body.heads) {
    if (std::abs(patch.z_m - head.z_m) < 1e-3 * head.radius_m && patch.r_m <= head.radius_m) return &head;
  }
  return nullptr;
}

// In the order of VoiceModes::contacts. Blows can be moved on `movable`, unless that is null.
std::vector<Patch> patches_of(const VoiceSetting& setting, const DrumHead* movable) {
  // As shares of a head's radius. The snares lie unevenly, so that no mode has a node at all of them.
  constexpr double kOutermostBlow = 0.92;
  constexpr std::array<double, SnareWires::kPlaces> kSnarePlaces{-0.62, -0.16, 0.27, 0.71};
  constexpr double kSnarePatch = 0.06;
  std::vector<Patch> patches;
  for (int side = 0; side < (setting.voice.swing_rad > 0 ? 2 : 1); ++side) {
    for (const Stroke& stroke : setting.strokes)
      patches.push_back(
          {stroke.r_m, stroke.z_m, stroke.angle_rad + side * pi, stroke.radius_m / setting.voice.scale});
  }
  for (std::size_t i = 0; i < kRadialPlaces && movable != nullptr; ++i) {
    patches.push_back(patches.front());
    patches.back().r_m = kOutermostBlow * movable->radius_m * static_cast<double>(i) / (kRadialPlaces - 1);
  }
  if (!setting.has_snares()) return patches;
  const DrumHead& head = setting.body->heads.back();
  for (const double share : kSnarePlaces)
    patches.push_back(
        {std::abs(share) * head.radius_m, head.z_m, share < 0 ? pi : 0, kSnarePatch * head.radius_m});
  return patches;
}

// 1 / mass + arm^2 / inertia, for a force along the normal.
double recoil_per_kg(const Revolution& body, const Patch& patch) {
  const Meridian::Piece& piece = body.meridian.pieces[body.meridian.locate(patch.r_m, patch.z_m).piece];
  const double along_r = piece.to_r - piece.from_r;
  const double along_z = piece.to_z - piece.from_z;
  const double arm_m =
      (patch.r_m * along_r + (patch.z_m - body.centroid_m) * along_z) / std::hypot(along_r, along_z);
  return 1 / body.mass_kg + arm_m * arm_m / body.inertia_kg_m2;
}

// Each mode's mean over a patch, through a Hann window. What lies beyond the rim does not move.
std::vector<double> shapes_on(const Revolution& body, const Patch& patch) {
  const DrumHead* head = head_at(body, patch);
  const int rings = head != nullptr && patch.radius_m > 0 ? 6 : 1;
  const int spokes = rings > 1 ? 16 : 1;
  std::vector<double> shapes(body.mode.size());
  double total = 0;
  for (int i = 0; i < rings * spokes; ++i) {
    const int ring = i / spokes;
    const double share = (ring + 0.5) / rings;
    const double weight = share * (1 + std::cos(pi * share));
    const std::complex<double> at =
        patch.r_m + std::polar(rings > 1 ? share * patch.radius_m : 0, 2 * pi * (i + 0.5) / spokes);
    total += weight;
    if (rings > 1 && std::abs(at) > head->radius_m) continue;
    const Meridian::Place place = body.meridian.locate(std::abs(at), patch.z_m);
    const double angle_rad = patch.angle_rad + std::arg(at);
    for (std::size_t mode = 0; mode < shapes.size(); ++mode)
      shapes[mode] += weight * Meridian::value(body.shape_of(mode), place) *
                      std::cos(body.harmonic[mode] * angle_rad - body.phase_rad[mode]);
  }
  for (double& shape : shapes) shape /= total;
  return shapes;
}

}  // namespace

VoiceModes round_body_modes(const VoiceSetting& setting) {
  const Revolution& body = *setting.body;
  const ModeSet& elastic = setting.database.elastic;
  const double scale = setting.voice.scale;
  const double rate_hz = setting.rate_hz;
  const bool swings = setting.voice.swing_rad > 0;
  const DrumHead* movable = setting.movable && !swings
                                ? head_at(body, {setting.strokes.front().r_m, setting.strokes.front().z_m})
                                : nullptr;
  const std::vector<Patch> patches = patches_of(setting, movable);
  std::vector<std::vector<double>> shapes;
  std::vector<double> strongest(body.mode.size());
  for (const Patch& patch : patches) {
    shapes.push_back(shapes_on(body, patch));
    for (std::size_t i = 0; i < strongest.size(); ++i)
      strongest[i] = std::max(strongest[i], std::abs(shapes.back()[i]));
  }
  // A member of a doublet with a node under every striker stays still.
  const double faintest = strongest.empty() ? 0 : 1e-5 * std::ranges::max(strongest);
  VoiceModes voice;
  for (std::size_t own = 0; own < body.mode.size(); ++own) {
    const double natural_hz = elastic.frequency_hz[body.mode[own]] / scale;
    if (natural_hz > highest_mode_hz(rate_hz) || strongest[own] <= faintest) continue;
    const Oscillator oscillator =
        Oscillator::of_mode(natural_hz, elastic.loss_factor[body.mode[own]], rate_hz);
    voice.modes.push_back({own, oscillator, std::sqrt(oscillator.input_gain()) / rate_hz});
  }
  voice.movable = movable != nullptr;
  voice.bank = Resonators(voice.modes.size(), (swings ? 2 : 1) * setting.database.listeners.size());
  for (std::size_t i = 0; i < voice.modes.size(); ++i) voice.bank.tune(i, voice.modes[i].oscillator);
  const bool is_free = setting.database.rigid.size() >= 6 && body.inertia_kg_m2 > 0;
  for (std::size_t place = 0; place < patches.size(); ++place) {
    Contact& contact = voice.contacts.emplace_back(Contact{voice.bank.d, voice.bank.d});
    for (std::size_t i = 0; i < voice.modes.size(); ++i) {
      const double weight =
          voice.modes[i].root_gain * shapes[place][voice.modes[i].own] * std::pow(scale, -1.5);
      contact.input_weights[i] = contact.output_weights[i] = static_cast<float>(weight);
      contact.compliance_m_n += weight * weight;
    }
    if (is_free) contact.recoil_per_kg = recoil_per_kg(body, patches[place]) / std::pow(scale, 3);
    contact.head = head_at(body, patches[place]);
  }
  return voice;
}

}  // namespace chladni
