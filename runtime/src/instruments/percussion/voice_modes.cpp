#include "instruments/percussion/voice_modes.hpp"

#include <algorithm>

namespace chladni {
namespace {

using std::numbers::pi;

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

const DrumHead* head_at(const Revolution& body, const Patch& patch) {
  for (const DrumHead& head : body.heads) {
    if (std::abs(patch.z_m - head.z_m) < 1e-3 * head.radius_m && patch.r_m <= head.radius_m) return &head;
  }
  return nullptr;
}

VoiceModes select_voice_modes(const ModeSet& elastic, const Revolution& body, double scale,
                              std::span<const Patch> patches, double rate_hz) {
  std::vector<std::vector<double>> shapes;
  std::vector<double> strongest(body.mode.size());
  for (const Patch& patch : patches) {
    shapes.push_back(shapes_on(body, patch));
    for (std::size_t i = 0; i < strongest.size(); ++i)
      strongest[i] = std::max(strongest[i], std::abs(shapes.back()[i]));
  }
  // A twin with a node under every striker stays still.
  const double faintest = strongest.empty() ? 0 : 1e-5 * std::ranges::max(strongest);
  VoiceModes voice;
  for (std::size_t own = 0; own < body.mode.size(); ++own) {
    const double natural_hz = elastic.frequency_hz[body.mode[own]] / scale;
    if (natural_hz > highest_mode_hz(rate_hz) || strongest[own] <= faintest) continue;
    const Oscillator oscillator =
        Oscillator::of_mode(natural_hz, elastic.loss_factor[body.mode[own]], rate_hz);
    voice.modes.push_back({own, oscillator, std::sqrt(oscillator.input_gain()) / rate_hz});
  }
  for (const std::vector<double>& shape : shapes) {
    Touch& touch = voice.touches.emplace_back(Touch{std::vector<Tile>(voice.tiles())});
    for (std::size_t i = 0; i < voice.modes.size(); ++i) {
      const double value = voice.modes[i].root_gain * shape[voice.modes[i].own] * std::pow(scale, -1.5);
      touch.shape[i / kLanes][i % kLanes] = static_cast<float>(value);
      touch.compliance_m_n += value * value;
    }
  }
  return voice;
}

}  // namespace chladni
