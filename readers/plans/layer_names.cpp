#include "readers/plans/layer_names.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "model/text.hpp"

namespace chladni {
namespace {

// The first row that holds a word of the name decides, so that "bridge pin holes" are holes. A word with a
// star stands for all that start so.
constexpr std::array<std::pair<Purpose, std::string_view>, 6> kLayerWords{
    {{Purpose::kHole,
      "hole holes soundhole* fhole* cutout* drill* loch* löcher schallloch* ouie* ouïe* boca agujero* foro "
      "fori"},
     {Purpose::kAxis,
      "center centre centerline* centreline* cl axis axes mirror* symmetr* achse* mittellinie* axe eje asse"},
     {Purpose::kFrame, "border frame sheet title* page paper stock rahmen cadre cartouche marco"},
     {Purpose::kNote,
      "dim dims dimension* measure* text* note notes annot* label* hatch* construction* guide* grid "
      "defpoints "
      "bemassung* bemaßung* hilfslinie* cote cotes cota cotas"},
     {Purpose::kPart,
      "brace* bracing* rib ribs bar bars bassbar strut* bridge* purfling* binding* lining* kerf* "
      "block* "
      "pickguard* fingerboard* fretboard* inlay* cavity cavities pocket* steg* rippe* balken barrage "
      "chevalet puente"},
     {Purpose::kBody,
      "body outline* top soundboard* plate profile contour* perimeter korpus decke umriss kontur* contorno "
      "tapa"}}};

// "soundHole_2" has "sound" and "hole".
std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words(1);
  unsigned char before = 0;
  for (const unsigned char letter : name) {
    const bool is_letter = letter >= 128 || std::isalpha(letter) != 0;
    if (!is_letter || (std::isupper(letter) != 0 && std::islower(before) != 0)) words.emplace_back();
    if (is_letter) words.back() += static_cast<char>(letter);
    before = letter;
  }
  std::ranges::transform(words, words.begin(), lower_case);
  return words;
}

Purpose purpose_of_name(const std::string& name) {
  const std::vector<std::string> words = words_of(name);
  for (const auto& [purpose, list] : kLayerWords) {
    for (const std::string_view known : split(list, ' ')) {
      const auto is_known = [known](const std::string& word) {
        return known.ends_with('*') ? word.starts_with(known.substr(0, known.size() - 1)) : word == known;
      };
      if (std::ranges::any_of(words, is_known)) return purpose;
    }
  }
  return Purpose::kUnknown;
}

}  // namespace

Purpose purpose_of(const DrawnLine& line) {
  if (line.is_bar) return Purpose::kPart;
  if (line.stroke == DrawnLine::Stroke::kCentreLine) return Purpose::kAxis;
  Purpose purpose = Purpose::kUnknown;
  for (std::size_t i = line.layers.size(); i-- > 0 && purpose == Purpose::kUnknown;)
    purpose = purpose_of_name(line.layers[i]);
  return line.stroke == DrawnLine::Stroke::kDashed && !is_auxiliary(purpose) ? Purpose::kNote : purpose;
}

}  // namespace chladni
