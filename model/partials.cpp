#include "model/partials.hpp"

#include <algorithm>
#include <cmath>

namespace chladni {
namespace {

std::optional<NamedPartial> find_partial(const ModeSet& modes, std::string_view name) {
  const std::size_t first = std::ranges::find(modes.label, name) - modes.label.begin();
  if (first == modes.size()) return std::nullopt;
  const std::size_t last = modes.label.rend() - std::find(modes.label.rbegin(), modes.label.rend(), name) - 1;
  const double split_hz = modes.frequency_hz[last] - modes.frequency_hz[first];
  return NamedPartial{std::string(name),
                      std::string(std::ranges::find(kPartialNames, name, &PartialName::name)->pattern),
                      modes.frequency_hz[first] + split_hz / 2,
                      split_hz,
                      t60_s(modes.frequency_hz[first], modes.loss_factor[first]),
                      std::nullopt};
}

}  // namespace

std::optional<double> strike_note_hz(const ModeSet& modes) {
  const std::optional<NamedPartial> nominal = find_partial(modes, "nominal");
  return nominal ? std::optional(nominal->frequency_hz / 2) : std::nullopt;
}

std::vector<NamedPartial> named_partials(const ModeSet& modes) {
  const std::optional<double> strike_hz = strike_note_hz(modes);
  std::vector<NamedPartial> partials;
  for (const PartialName& known : kPartialNames) {
    std::optional<NamedPartial> partial = find_partial(modes, known.name);
    if (partial && strike_hz)
      partial->cents_from_ideal = 1200 * std::log2(partial->frequency_hz / (known.ideal_ratio * *strike_hz));
    if (partial) partials.push_back(*partial);
  }
  std::ranges::sort(partials, {}, &NamedPartial::frequency_hz);
  return partials;
}

std::vector<std::array<int, 2>> nodal_counts(const ModalDatabase& database) {
  std::vector<std::array<int, 2>> counts(database.elastic.size(), {-1, -1});
  for (const Revolution& body : database.bodies) {
    for (std::size_t i = 0; i < body.mode.size(); ++i)
      counts[body.mode[i]] = {body.harmonic[i], body.circles[i]};
  }
  return counts;
}

}  // namespace chladni
