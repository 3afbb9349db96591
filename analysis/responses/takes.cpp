// From signals over time to responses over frequency, averaged over the blows as H1.

#include <algorithm>

#include "analysis/median.hpp"
#include "analysis/recording/strikes.hpp"
#include "analysis/responses/fitting.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

constexpr double kLongestS = 4;
constexpr double kLeadS = 0.003;
// Whatever follows a blow within this time is its own bounce.
constexpr double kBounceS = 0.15;

std::vector<double> centred(const std::vector<float>& samples) {
  std::vector<double> values(samples.begin(), samples.end());
  const double middle = median(values);
  for (double& value : values) value -= middle;
  return values;
}

double largest(std::span<const double> values) {
  return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

std::vector<std::size_t> hammer_blows(const std::vector<double>& force, double rate_hz) {
  const double threshold = 0.15 * largest(force);
  std::vector<std::size_t> blows;
  for (std::size_t i = 0, calm_from = 0; i < force.size(); ++i) {
    if (std::abs(force[i]) <= threshold) continue;
    if (i >= calm_from) blows.push_back(i);
    calm_from = i + static_cast<std::size_t>(kBounceS * rate_hz);
  }
  return blows;
}

// The sensor that lies where the wire pulls, or else the first.
const Trace& nearest_trace(const Take& take) {
  const std::vector<Trace>::const_iterator own = std::ranges::find(take.traces, take.from, &Trace::to);
  return own != take.traces.end() ? *own : take.traces.front();
}

std::vector<std::size_t> wire_breaks(const Take& take) {
  std::vector<std::size_t> breaks;
  for (const Strike& strike : find_strikes({take.rate_hz, {nearest_trace(take).samples}}))
    breaks.push_back(strike.onset);
  return breaks;
}

// Outside its pulses a force channel holds only noise and the hammer's own ringing.
std::vector<Complex> hammer_spectrum(std::span<const double> force, double rate_hz, Fourier& fourier) {
  const double threshold = 0.03 * largest(force);
  std::size_t end = std::min(force.size(), static_cast<std::size_t>(kBounceS * rate_hz) + 1);
  while (end > 1 && std::abs(force[end - 1]) < threshold) --end;
  return fourier.transform(
      force.first(std::min(force.size(), end + static_cast<std::size_t>(kLeadS * rate_hz))));
}

// The acceleration jumps as the wire breaks, and a recorder's filter leaves that moment at half its height.
std::vector<Complex> wire_spectrum(std::span<const double> response, const Take& take, std::size_t length) {
  response =
      response.first(std::min(response.size(), static_cast<std::size_t>(3 * kLeadS * take.rate_hz) + 2));
  const double threshold = 0.2 * largest(response);
  std::size_t crest = 1;
  while (crest + 1 < response.size() &&
         (std::abs(response[crest]) < threshold || std::abs(response[crest + 1]) > std::abs(response[crest])))
    ++crest;
  const double half = std::abs(response[crest]) / 2;
  while (crest > 1 && std::abs(response[crest - 1]) > half) --crest;
  const double rise = std::abs(response[crest] - response[crest - 1]);
  const double moment =
      static_cast<double>(crest) - (rise > 0 ? std::min(1.0, (std::abs(response[crest]) - half) / rise) : 0);
  std::vector<Complex> bins(length / 2 + 1);
  for (std::size_t bin = 1; bin < bins.size(); ++bin) {
    const double angle = 2 * pi * static_cast<double>(bin) / static_cast<double>(length);
    bins[bin] = -take.released_n * std::polar(1.0, -angle * moment) / Complex(0, angle);
  }
  return bins;
}

// A response begins before its force where the force's channel is the later one. It then stands well out of
// what went before it.
std::size_t lead_before(std::size_t blow, const Take& take) {
  constexpr double kEarliestS = 0.1;
  const std::size_t usual = static_cast<std::size_t>(kLeadS * take.rate_hz);
  const std::size_t reach = static_cast<std::size_t>(kEarliestS * take.rate_hz);
  const std::vector<double> response = centred(nearest_trace(take).samples);
  const std::size_t first = blow - std::min(blow, reach);
  if (take.force.empty() || first >= response.size()) return usual;
  const std::span<const double> around =
      std::span(response).subspan(first, std::min(2 * reach, response.size() - first));
  const double threshold = 0.2 * largest(around);
  const std::size_t onset =
      first + (std::ranges::find_if(around, [=](double value) { return std::abs(value) >= threshold; }) -
               around.begin());
  return onset < blow && onset > first + usual ? blow - onset + usual : usual;
}

// The first frames of the blows that are worth having, and a length that serves them all.
std::pair<std::vector<std::size_t>, std::size_t> frame_blows(std::vector<std::size_t> blows,
                                                             const Take& take) {
  const std::size_t frames = take.traces.front().samples.size();
  const std::size_t lead = blows.empty() ? 0 : lead_before(blows.front(), take);
  for (std::size_t& blow : blows) blow -= std::min(blow, lead);
  std::vector<double> intervals;
  for (std::size_t i = 0; i < blows.size(); ++i)
    intervals.push_back(
        std::min(kLongestS * take.rate_hz,
                 static_cast<double>((i + 1 < blows.size() ? blows[i + 1] : frames) - blows[i])));
  std::vector<std::size_t> firsts;
  const double wanted = 0.7 * median(intervals);
  double shortest = HUGE_VAL;
  for (std::size_t i = 0; i < blows.size(); ++i) {
    if (intervals[i] < std::max(64.0, wanted)) continue;
    firsts.push_back(blows[i]);
    shortest = std::min(shortest, intervals[i]);
  }
  if (firsts.empty()) throw InputError(take.origin + ": holds no blow with a response after it");
  return {firsts, smooth_length(static_cast<std::size_t>(shortest))};
}

void check(const Take& take, std::vector<std::string>& warnings) {
  if (take.force.empty() && take.released_n == 0)
    reject("{}: lacks a force: a hammer's signal, or the pull of a breaking wire as wire_break", take.origin);
  if (!(take.rate_hz >= 50 && take.rate_hz <= 1e7))
    reject("{}: a rate of {:g} samples a second is impossible", take.origin, take.rate_hz);
  for (const Trace& trace : take.traces) {
    if (take.force.empty() && trace.quantity != Quantity::kAcceleration &&
        trace.quantity != Quantity::kPressure)
      throw InputError(take.origin + ": a wire break needs accelerations, which show its moment");
    if (end_of_clipping(trace.samples) > 0)
      reject("{}: the signal of \"{}\" is clipped; record it again at a lower level", take.origin, trace.to);
  }
  if (end_of_clipping(take.force) > 0)
    warnings.push_back(take.origin + ": the force seems clipped, which raises the responses");
}

}  // namespace

std::vector<ResponseSpectrum> spectra_of(const Take& take, std::vector<std::string>& warnings) {
  if (take.traces.empty()) return {};
  check(take, warnings);
  const bool hammered = !take.force.empty();
  const std::vector<double> cause = centred(hammered ? take.force : nearest_trace(take).samples);
  const auto [firsts, length] =
      frame_blows(hammered ? hammer_blows(cause, take.rate_hz) : wire_breaks(take), take);
  Fourier fourier(length);
  std::vector<std::vector<Complex>> forces;
  std::vector<double> powers(length / 2);
  for (const std::size_t first : firsts) {
    const std::span<const double> own = std::span(cause).subspan(first, length);
    forces.push_back(hammered ? hammer_spectrum(own, take.rate_hz, fourier)
                              : wire_spectrum(own, take, length));
    for (std::size_t bin = 1; bin < powers.size(); ++bin) powers[bin] += std::norm(forces.back()[bin]);
  }
  // Up to where a hammer is 25 dB down for good.
  const double weakest = hammered ? 3e-3 * std::ranges::max(powers) : 0;
  std::size_t end = 9 * powers.size() / 10;
  for (std::size_t bin = 1, last_strong = 1; bin < end; ++bin) {
    if (powers[bin] > weakest) last_strong = bin;
    if (bin > last_strong + last_strong / 8 + 8) end = last_strong + 1;
  }
  std::vector<ResponseSpectrum> spectra;
  for (const Trace& trace : take.traces) {
    ResponseSpectrum& spectrum =
        spectra.emplace_back(ResponseSpectrum{take.origin, take.from, trace.to, trace.quantity});
    spectrum.response_unit = trace.unit;
    spectrum.force_unit = take.force_unit;
    spectrum.delay_s = take.delay_s;
    spectrum.values.resize(end - 1);
    for (std::size_t bin = 1; bin < end; ++bin)
      spectrum.frequency_hz.push_back(static_cast<double>(bin) * take.rate_hz / static_cast<double>(length));
    const std::vector<double> response = centred(trace.samples);
    for (std::size_t blow = 0; blow < firsts.size(); ++blow) {
      const std::vector<Complex>& bins = fourier.transform(std::span(response).subspan(firsts[blow], length));
      for (std::size_t bin = 1; bin < end; ++bin)
        spectrum.values[bin - 1] += bins[bin] * std::conj(forces[blow][bin]) / (powers[bin] + 1e-300);
    }
  }
  return spectra;
}

}  // namespace chladni
