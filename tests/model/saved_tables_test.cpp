// A piano's scale and a thickness map, saved again as spreadsheets, editors and people save them.
#include <algorithm>
#include <catch2/catch.hpp>
#include <map>
#include <regex>

#include "readers/tables/read_tables.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"

namespace chladni::test {
namespace {

std::string replaced(const std::string& text, const std::string& pattern, const std::string& by) {
  return std::regex_replace(text, std::regex(pattern), by);
}

std::string as_utf16(const std::string& ascii, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char letter : ascii) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

// `csv` is plain ASCII with a header. `total` is the row of its sums.
std::map<std::string, std::string> saved_forms(const std::string& csv, const std::string& total) {
  const std::string head = csv.substr(0, csv.find('\n') + 1);
  const std::string body = csv.substr(head.size());
  const std::string windows = replaced(csv, "\n", "\r\n");
  const auto continental = [](const std::string& text) {
    return replaced(replaced(text, ",", ";"), "[.]", ",");
  };
  const auto with_column = [&](const std::string& heading, const std::string& cell) {
    return replaced(head, "\n", "," + heading + "\n") + replaced(body, "\n", "," + cell + "\n");
  };
  std::string capitals = head;
  std::ranges::transform(head, capitals.begin(), [](char letter) { return std::toupper(letter); });
  const std::string units = replaced(replaced(head, "key|[a-z_]+ ", ""), "[()]", "");
  return {
      {"as it is", csv},
      {"Excel's CSV UTF-8", "\xEF\xBB\xBF" + windows},
      {"Excel's Unicode text", as_utf16(replaced(windows, ",", "\t"), false)},
      {"big-endian UTF-16", as_utf16(csv, true)},
      {"Windows-1252", with_column("note", "\xE9pic\xE9\x61")},
      {"old Mac line ends", replaced(csv, "\n", "\r")},
      {"doubled returns", replaced(csv, "\n", "\r\r\n")},
      {"no last line end", csv.substr(0, csv.size() - 1)},
      {"an end-of-file mark", windows + "\x1A"},
      {"semicolons and decimal commas", continental(csv)},
      {"a line that names the separator", "sep=;\n" + continental(csv)},
      {"quoted decimal commas", head + replaced(body, "(\\d+)[.](\\d+)", "\"$1,$2\"")},
      {"every cell quoted", replaced(csv, "[^,\n]+", "\"$&\"")},
      {"padded cells", replaced(csv, ",", " ,  ")},
      {"no-break spaces", replaced(csv, ",", "\u00A0,")},
      {"aligned by blanks", replaced(replaced(replaced(csv, " [(]", "_"), "[)]", ""), ",", "   ")},
      {"empty columns on both sides", replaced(csv, "[^\n]+", ",$&,,")},
      {"empty rows", replaced(csv, "\n", "\n,,,\n\n")},
      {"a title and a date", "Measured by hand,,\n2024-03-01,,\n\n" + csv},
      {"comments", "# in the workshop, 2 of 3\n" + csv + "# end\n"},
      {"a code fence", "```csv\n" + csv + "```\n"},
      {"full-width digits", head + replaced(replaced(replaced(body, "0", "０"), "5", "５"), "[.]", "．")},
      {"grouped thousands", replaced(continental(csv), "(\\d)(\\d{3}),", "$1\u00A0$2,")},
      {"capitals", capitals + body},
      {"units in a row of their own", replaced(head, " [(][a-z]+[)]", "") + units + body},
      {"a repeated header", head + replaced(body, "\n", "\n" + head)},
      {"exponents", head + replaced(body, "(\\d)[.](\\d+)", "$1.$2E+00")},
      {"wrapped headings", replaced(head, "([a-z_]+) ([(][a-z]+[)])", "\"$1\n$2\"") + body},
      {"notes of several lines",
       replaced(with_column("note", "\"see \"\"plan\"\",\n2nd sheet\""), "\n", "\r\n")},
      {"an unlabelled total", csv + total},
      {"a total under a gap, with semicolons", continental(csv + "\n" + total)},
      {"a labelled total", replaced(csv, "[^\n]+", ",$&") + "Total," + total},
      {"a total labelled in its first column", csv + "Summe" + total.substr(total.find(','))},
  };
}

TEST_CASE("A scale reads the same however it was saved") {
  const Scratch scratch;
  const std::string csv =
      "key,length (mm),diameter (mm),hammer_mass (g)\n33,1350.5,1.25,10.5\n57,780.5,1.05,8.75\n"
      "69,400,0.975,8\n93,105.5,0.85,6.5\n";
  for (const auto& [form, bytes] : saved_forms(csv, "252,2636.5,4.125,33.75\n")) {
    INFO(form << ":\n" << bytes);
    std::vector<std::string> warnings;
    const Piano piano = read_scale(scratch.write("scale.csv", bytes), default_piano(), warnings);
    for (const auto& [key, length_mm, diameter_mm, mass_g] : {std::tuple(33, 1350.5, 1.25, 10.5),
                                                              {57, 780.5, 1.05, 8.75},
                                                              {69, 400, 0.975, 8},
                                                              {93, 105.5, 0.85, 6.5}}) {
      const PianoKey& read = piano.keys.at(key - kLowestPianoKey);
      CHECK(1e3 * read.length_m == Approx(length_mm));
      CHECK(1e3 * read.core_diameter_m == Approx(diameter_mm));
      CHECK(1e3 * read.hammer_mass_kg == Approx(mass_g));
    }
    CHECK(warnings.size() == (form.find("total") != form.npos || bytes.find("note") != bytes.npos ? 1 : 0));
  }
}

TEST_CASE("A thickness map reads the same however it was saved") {
  const Scratch scratch;
  const std::string csv =
      "x (mm),y (mm),thickness (mm)\n20,20.5,2.5\n380,20,2.8\n380.5,180,3.125\n20,180,3\n";
  for (const auto& [form, bytes] : saved_forms(csv, "800.5,400.5,11.425\n")) {
    INFO(form << ":\n" << bytes);
    const Model model = plate(rectangle(0.4, 0.2), "'" + scratch.write("map.csv", bytes).string() + "'",
                              "'free'", isotropic(1e10, 0.3, 400));
    const Plate read = plate_of(model);
    std::vector<double> millimetres;
    for (const ThicknessReading& reading : read.thickness.readings())
      millimetres.insert(millimetres.end(),
                         {1e3 * reading.at.x, 1e3 * reading.at.y, 1e3 * reading.thickness_m});
    CHECK_THAT(millimetres, Catch::Approx(std::vector<double>{20, 20.5, 2.5, 380, 20, 2.8, 380.5, 180, 3.125,
                                                              20, 180, 3}));
    CHECK(model.warnings.size() == (form.find("total") != form.npos ? 1 : 0));
  }
}

}  // namespace
}  // namespace chladni::test
