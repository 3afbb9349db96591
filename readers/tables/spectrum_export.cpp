#include "readers/tables/spectrum_export.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

struct ExportedRow {
  std::size_t line = 0;
  std::vector<double> numbers;
};

struct ExportedText {
  std::string preamble;  // All that stands before the numbers, in lower case.
  std::string heading;   // Its last line that has brackets or is no comment.
  bool has_stars = false;
  std::vector<ExportedRow> rows;
  std::size_t stray_line = 0;  // The first among the rows that is neither numbers nor a comment.
};

enum class Writer { kRew, kAudacity, kUnnamed };

bool is_ascii(char letter) { return static_cast<unsigned char>(letter) < 0x80; }

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words,
                             [text](std::string_view word) { return text.find(word) != std::string::npos; });
}

// Headings may be in any code page, and only their brackets matter.
std::string text_in_any_code_page(const std::filesystem::path& file) {
  try {
    return read_text(file);
  } catch (const InputError&) {
    std::string bytes = read_bytes(file);
    if (bytes.find('\0') != std::string::npos) throw;
    std::erase(bytes, '\r');
    return bytes;
  }
}

// A comma before a digit is a decimal one if the line has no point, and something else parts its numbers.
std::vector<double> exported_numbers(std::string_view line) {
  std::string text = lower_case(line);
  for (std::size_t at = text.find("−"); at != std::string::npos; at = text.find("−", at))
    text.replace(at, 3, "-");
  const bool decimal_commas = !mentions(text, {"."}) && text.find_first_of("\t;| \"") != std::string::npos;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ',')
      text[i] = decimal_commas && std::isdigit(static_cast<unsigned char>(text[i + 1])) != 0 ? '.' : ' ';
    if (text[i] == '\t' || text[i] == ';' || text[i] == '|' || text[i] == '"') text[i] = ' ';
  }
  std::vector<double> numbers;
  for (const std::string_view word : split(text, ' ')) {
    std::string_view cell = trim(word);
    if (cell.empty()) continue;
    // The level of silence, as the C libraries print it.
    const bool silent = numbers.size() == 1 && (cell.starts_with("-inf") || cell.starts_with("-1.#inf"));
    const std::optional<double> number = silent ? -HUGE_VAL : take_number(cell);
    if (!number || (!silent && !cell.empty())) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

ExportedText split_export(std::string_view text) {
  ExportedText parts;
  std::size_t number = 0;
  for (std::string_view line : split(text, '\n')) {
    ++number;
    line = trim(line);
    const std::size_t start = line.find_first_not_of("\",; \t");
    if (start == std::string_view::npos || line.starts_with("```")) continue;
    const bool is_comment = line[start] == '*' || line[start] == '#' || line.starts_with(';');
    std::vector<double> numbers = is_comment ? std::vector<double>{} : exported_numbers(line);
    if (numbers.size() >= 2) {
      parts.rows.push_back({number, std::move(numbers)});
    } else if (parts.rows.empty()) {
      parts.has_stars = parts.has_stars || line[start] == '*';
      parts.preamble += lower_case(line) + '\n';
      if (mentions(line, {"(", "[", "（"}) || !is_comment) parts.heading = lower_case(line);
    } else if (!is_comment && parts.stray_line == 0) {
      parts.stray_line = number;
    }
  }
  return parts;
}

// What stands in each pair of brackets.
std::vector<std::string> bracketed_units(std::string heading) {
  for (const auto& [wide, plain] : {std::pair("（", "("), std::pair("）", ")")}) {
    for (std::size_t at = heading.find(wide); at != std::string::npos; at = heading.find(wide, at))
      heading.replace(at, 3, plain);
  }
  std::vector<std::string> units;
  for (std::size_t open = heading.find_first_of("(["); open != std::string::npos;) {
    const std::size_t close = heading.find_first_of(")]", open);
    if (close == std::string::npos) break;
    units.emplace_back(trim(std::string_view(heading).substr(open + 1, close - open - 1)));
    open = heading.find_first_of("([", close);
  }
  return units;
}

// Translations of Audacity keep the two pairs of brackets, and may spell the units in their own script.
bool has_audacity_heading(const ExportedText& parts) {
  const std::vector<std::string> units = bracketed_units(parts.heading);
  const auto is = [](const std::string& unit, std::initializer_list<std::string_view> spellings) {
    return std::ranges::count(spellings, unit) > 0 || (!unit.empty() && std::ranges::none_of(unit, is_ascii));
  };
  return parts.rows.front().numbers.size() == 2 && units.size() == 2 && is(units[0], {"hz", "hertz"}) &&
         is(units[1], {"db", "decibel", "decibels"}) &&
         !mentions(parts.heading, {"magnitude", "amplitude", "mobility", "admittance", "gain", "spl"});
}

// Without headings, only the run of the numbers tells a spectrum from any other table.
bool looks_like_levels(const std::vector<ExportedRow>& rows) {
  constexpr std::size_t kFewestRows = 24;
  const auto span_of = [&rows](std::size_t column) {
    const auto [least, most] =
        std::ranges::minmax(rows, {}, [column](const ExportedRow& row) { return row.numbers[column]; });
    return most.numbers[column] - least.numbers[column];
  };
  const std::size_t columns = rows.front().numbers.size();
  return rows.size() >= kFewestRows && columns <= 3 && rows.back().numbers[0] >= 100 &&
         std::ranges::all_of(rows, [=](const ExportedRow& row) { return row.numbers.size() == columns; }) &&
         std::ranges::is_sorted(rows, {}, [](const ExportedRow& row) { return row.numbers[0]; }) &&
         span_of(1) > 6 && (columns == 2 || span_of(2) > 45 || span_of(2) == 0);
}

std::optional<Writer> recognise_writer(const ExportedText& parts, const std::filesystem::path& file) {
  if (mentions(parts.preamble, {"impulse response data saved by rew"}))
    reject("{}: is REW's impulse response as text; export it as WAV, or export the measurement as text",
           file.string());
  if (mentions(parts.heading, {"lag (seconds)"}))
    reject("{}: is Audacity's autocorrelation or cepstrum; in Plot Spectrum, choose the algorithm Spectrum",
           file.string());
  if (parts.rows.empty()) return std::nullopt;
  if (extension_of(file) == ".frd" || mentions(parts.heading, {"spl(db", "z(ohm"}) ||
      (parts.has_stars && mentions(parts.preamble, {" by rew", "freq(hz)"})))
    return Writer::kRew;
  if (has_audacity_heading(parts)) return Writer::kAudacity;
  if (parts.heading.empty() && parts.stray_line == 0 && looks_like_levels(parts.rows))
    return Writer::kUnnamed;
  return std::nullopt;
}

// From REW's "* Smoothing: 1/48 octave". Its named kinds vary with frequency, and count as their usual width.
double declared_smoothing_octaves(std::string_view preamble) {
  constexpr std::string_view kKey = "smoothing:";
  constexpr double kNamedOctaves = 1.0 / 6;
  const std::size_t at = preamble.find(kKey);
  if (at == std::string_view::npos) return 0;
  std::string_view value = preamble.substr(at + kKey.size());
  value = trim(value.substr(0, value.find('\n')));
  if (value.empty() || value.starts_with("no")) return 0;
  if (!value.starts_with("1/")) return kNamedOctaves;
  value.remove_prefix(2);
  return 1 / std::max(1.0, take_number(value).value_or(1));
}

void take_levels(const ExportedText& parts, bool in_decibels, const std::string& file,
                 ResponseSpectrum& spectrum) {
  const std::size_t columns = parts.rows.front().numbers.size();
  if (parts.stray_line != 0) reject("{}:{}: is no row of {} numbers", file, parts.stray_line, columns);
  spectrum.has_phase = false;
  for (const auto& [line, numbers] : parts.rows) {
    if (numbers.size() != columns)
      reject("{}:{}: has {} numbers, and the first row {}", file, line, numbers.size(), columns);
    if (!spectrum.frequency_hz.empty() && numbers[0] <= spectrum.frequency_hz.back())
      reject("{}:{}: the frequencies must rise from row to row", file, line);
    const double magnitude = in_decibels ? std::pow(10, numbers[1] / 20) : numbers[1];
    if (!(magnitude >= 0 && magnitude < 1e20)) reject("{}:{}: the level is impossible", file, line);
    // REW fills the column with zeros where it has no phase.
    const double degrees = columns > 2 ? numbers[2] : 0;
    spectrum.has_phase = spectrum.has_phase || degrees != 0;
    spectrum.frequency_hz.push_back(numbers[0]);
    spectrum.values.push_back(std::polar(magnitude, to_radians(std::fmod(degrees, 360))));
  }
}

}  // namespace

std::optional<Measurement> read_spectrum_export(const std::filesystem::path& file,
                                                const TableMeaning& meaning) {
  const ExportedText parts = split_export(text_in_any_code_page(file));
  const std::optional<Writer> writer = recognise_writer(parts, file);
  if (!writer) return std::nullopt;
  const std::vector<std::string> units = bracketed_units(parts.heading);
  if (writer == Writer::kRew && parts.rows.front().numbers.size() > 3)
    reject("{}:{}: has {} columns; from REW, export one measurement as text, with frequency, level and phase",
           file.string(), parts.rows.front().line, parts.rows.front().numbers.size());
  const bool is_linear = writer == Writer::kRew && mentions(parts.heading, {"freq"}) && units.size() > 1 &&
                         !mentions(units[1], {"db"});
  Measurement measurement{file.string()};
  measurement.presumes_driving_point = true;
  ResponseSpectrum spectrum{file.string(), meaning.from, meaning.to, meaning.quantity};
  spectrum.response_unit = {ChannelUnit::Source::kUnknown, is_linear ? units[1] : "dB"};
  spectrum.smoothing_octaves = declared_smoothing_octaves(parts.preamble);
  // REW's real-time analyser, like Audacity, transforms windowed pieces of a signal.
  if (writer == Writer::kAudacity || mentions(parts.preamble, {"-point spectrum", "source: rta"}))
    spectrum.reference = Reference::kNone;
  take_levels(parts, !is_linear, measurement.file, spectrum);
  if (writer == Writer::kUnnamed)
    measurement.warnings.push_back(
        fmt::format("{}: has no headings, so its columns are taken for frequency in Hz, level in dB{}",
                    measurement.file, spectrum.has_phase ? " and phase in degrees" : ""));
  measurement.spectra.push_back(std::move(spectrum));
  return measurement;
}

}  // namespace chladni
