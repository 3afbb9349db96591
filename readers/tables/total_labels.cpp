#include "readers/tables/total_labels.hpp"

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "model/text.hpp"

namespace chladni {
namespace {

constexpr std::string_view kCertainWords =
    "total totals subtotal subtotals sum sums average averages avg mean means stdev stddev σ ∑ "
    "summe summen gesamt gesamtsumme zwischensumme insgesamt ergebnis gesamtergebnis mittelwert durchschnitt "
    "somme totaux moyenne totale totali totales totais somma suma soma promedio "
    "totaal eindtotaal subtotaal gemiddelde summa totalt medelvärde gennemsnit gjennomsnitt yhteensä "
    "keskiarvo razem ogółem średnia celkem součet průměr összesen összeg átlag toplam ortalama σύνολο "
    "итог итого всего сумма среднее разом 合計 合计 总计 總計 小計 小计 総計 平均 平均值 平均値 합계 평균";
constexpr std::string_view kPossibleWords =
    "min max minimum maximum median count std sd deviation range tot ave all overall ø ⌀ mittel anzahl "
    "standardabweichung moy media média medio som gemiddeld medel snitt minimo massimo mínimo máximo";
constexpr std::string_view kFillerWords = "grand sub sous general général generale geral value values общий";

std::set<std::string_view> word_set(std::string_view words) {
  const std::vector<std::string_view> all = split(words, ' ');
  return {all.begin(), all.end()};
}

// Lowers the capitals that the words above can have: those of Latin, Greek and Cyrillic, which take two
// bytes.
std::string fold_case(std::string_view text) {
  std::string folded = lower_case(text);
  for (std::size_t i = 0; i + 1 < folded.size(); ++i) {
    const unsigned first = static_cast<unsigned char>(folded[i]);
    if ((first & 0xE0U) != 0xC0) continue;
    unsigned letter = (first & 0x1FU) << 6U | (static_cast<unsigned char>(folded[i + 1]) & 0x3FU);
    if ((letter >= U'À' && letter <= U'Þ') || (letter >= U'Α' && letter <= U'Ω') ||
        (letter >= U'А' && letter <= U'Я'))
      letter += 0x20;
    if (std::u32string_view(U"ČĚŁŚŮ").find(letter) != std::u32string_view::npos) ++letter;
    folded[i] = static_cast<char>(0xC0U | letter >> 6U);
    folded[i + 1] = static_cast<char>(0x80U | (letter & 0x3FU));
  }
  return folded;
}

}  // namespace

bool is_label_filler(std::string_view word) {
  static const std::set<std::string_view> fillers = word_set(kFillerWords);
  return fillers.contains(fold_case(word));
}

TotalLabel total_label(std::string_view text) {
  static const std::set<std::string_view> certain = word_set(kCertainWords);
  static const std::set<std::string_view> possible = word_set(kPossibleWords);
  std::string plain = fold_case(text.substr(0, text.find_first_of("([", 1)));
  if (plain.ends_with("：")) plain.resize(plain.rfind("："));
  std::ranges::replace_if(
      plain,
      [](char letter) { return std::string_view(":.,;=*-_/()[]").find(letter) != std::string_view::npos; },
      ' ');
  bool sure = false;
  bool maybe = false;
  bool other = false;
  for (const std::string_view part : split(plain, ' ')) {
    const std::string_view word = trim(part);
    if (word.empty() || is_label_filler(word)) continue;
    (certain.contains(word) ? sure : possible.contains(word) ? maybe : other) = true;
  }
  if (sure && !other) return TotalLabel::kCertain;
  return sure || maybe ? TotalLabel::kPossible : TotalLabel::kNone;
}

}  // namespace chladni
