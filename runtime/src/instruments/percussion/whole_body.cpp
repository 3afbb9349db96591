// A scaled copy of any body, from its ports and kernels alone.
//
// With all lengths s times as large, frequencies fall by s and shapes by s^1.5. In the time t / s, the copy
// therefore moves as the original does under a force F / s, and as far away it also sounds so. The copy at
// one sample rate is thus the original at s times that rate.
#include "dsp/radiation_design.hpp"
#include "instruments/percussion/voice_modes.hpp"

namespace chladni {

VoiceModes whole_body_modes(const VoiceSetting& setting) {
  const ModalDatabase& database = setting.database;
  const double scale = setting.voice.scale;
  std::vector<std::size_t> ports;
  for (const Stroke& stroke : setting.strokes) {
    if (std::ranges::count(ports, stroke.port) == 0) ports.push_back(stroke.port);
  }
  const BodyModes body = select_body_modes(database, {&database.rigid, &database.elastic, &database.diffuse},
                                           {}, ports, scale * setting.rate_hz);
  const RadiationDesign radiation = design_radiation(database, body);
  VoiceModes voice{{}, Resonators(body.modes.size(), radiation.listeners.size()), {}};
  for (std::size_t i = 0; i < body.modes.size(); ++i) {
    voice.modes.push_back({i, body.modes[i].oscillator, std::sqrt(body.modes[i].gain / scale)});
    voice.bank.tune(i, body.modes[i].oscillator);
    for (std::size_t listener = 0; listener < radiation.listeners.size(); ++listener)
      voice.bank.set_tail(listener, i, radiation.listeners[listener].tails[i], voice.modes[i].root_gain);
  }
  // Diffuse modes are heard, but are no motion of the body.
  const std::vector<double>& elastic_hz = database.elastic.frequency_hz;
  const std::size_t first_diffuse =
      database.rigid.size() +
      (std::ranges::upper_bound(elastic_hz, highest_mode_hz(body.rate_hz)) - elastic_hz.begin());
  for (const Stroke& stroke : setting.strokes) {
    const std::size_t port = std::ranges::find(ports, stroke.port) - ports.begin();
    Contact& contact = voice.contacts.emplace_back(Contact{voice.bank.d, voice.bank.d});
    for (std::size_t i = 0; i < database.rigid.size(); ++i)
      contact.recoil_per_kg += std::pow(body.shapes(i, port), 2) / std::pow(scale, 3);
    for (std::size_t i = database.rigid.size(); i < body.modes.size(); ++i) {
      contact.input_weights[i] = static_cast<float>(voice.modes[i].root_gain * body.shapes(i, port));
      contact.output_weights[i] = i < first_diffuse ? contact.input_weights[i] : 0;
      contact.compliance_m_n += std::pow(contact.output_weights[i], 2);
    }
    for (const ListenerDesign& design : radiation.listeners) {
      voice.filter_length = design.head.rows();
      std::vector<float>& filter = contact.filters.emplace_back(voice.filter_length);
      for (std::size_t n = 0; n < filter.size(); ++n)
        filter[n] = static_cast<float>(design.head(n, port) / scale);
    }
  }
  return voice;
}

}  // namespace chladni
