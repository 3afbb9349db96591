#include "chladni/response.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chladni/load.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/database/database_file.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "pipeline/render.hpp"

namespace chladni {
namespace {

std::vector<double> parse_frequencies(const std::string& list, double highest_hz) {
  std::vector<double> frequencies;
  for (const std::string_view item : split(list, ',')) {
    const std::optional<double> frequency = parse_quantity(item, Dimension::kFrequency);
    if (!frequency || *frequency < 0 || *frequency > highest_hz)
      reject("--frequencies: \"{}\" must be a frequency from 0 to {:g} Hz", item, highest_hz);
    frequencies.push_back(*frequency);
  }
  return frequencies;
}

// From an octave under the first mode to the last, with several points on a resonance of 2% loss.
std::vector<double> sweep(const ModeSet& modes, double highest_hz) {
  constexpr double kPointsPerOctave = 200;
  const double top_hz = std::min(modes.size() > 0 ? 1.05 * modes.frequency_hz.back() : 20000, highest_hz);
  const double bottom_hz = std::min(modes.size() > 0 ? modes.frequency_hz.front() : 40, top_hz) / 2;
  const int steps = static_cast<int>(std::ceil(kPointsPerOctave * std::log2(top_hz / bottom_hz)));
  std::vector<double> frequencies;
  for (int i = 0; i <= steps; ++i)
    frequencies.push_back(bottom_hz * std::pow(top_hz / bottom_hz, 1.0 * i / steps));
  return frequencies;
}

}  // namespace

void print_response(const ResponseOptions& options) {
  const ModalDatabase database = load_database(options.database);
  const Undetermined undetermined = read_undetermined(options.database);
  if (undetermined.masses && database.replay)
    reject("{}: has no response to give, as its measurement does not determine {}", options.database,
           undetermined.phrase());
  if (const std::string caveat = undetermined.caveat(); !caveat.empty())
    warn({options.database + ": " + caveat});
  const std::size_t from = require_port(database, options.database, options.from);
  const std::optional<std::size_t> listener = database.find_listener(options.to);
  const std::size_t to = listener ? *listener : require_port(database, options.database, options.to, true);
  const double highest_hz = listener ? kHighestRadiatedHz : 1e9;
  const std::vector<double> frequencies = options.frequencies
                                              ? parse_frequencies(*options.frequencies, highest_hz)
                                              : sweep(database.elastic, highest_hz);

  std::string csv = "frequency_hz,real,imag\n";
  for (const double frequency : frequencies) {
    const std::complex<double> value =
        listener ? pressure_response(database, from, to, frequency) : mobility(database, from, to, frequency);
    if (!std::isfinite(std::abs(value)))
      reject("--frequencies: {:g} Hz is a resonance without loss, where the response is infinite", frequency);
    csv += fmt::format("{:.12g},{:.9e},{:.9e}\n", frequency, value.real(), value.imag());
  }
  if (database.elastic.size() > 0 &&
      std::ranges::max(frequencies) > 1.06 * database.elastic.frequency_hz.back()) {
    warn({fmt::format("the modes end at {:.5g} Hz; above that the response lacks the body's resonances",
                      database.elastic.frequency_hz.back())});
  }
  fmt::print("{}", csv);
}

}  // namespace chladni
