#include "readers/solids/abaqus_cards.hpp"

#include <algorithm>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/solids/word_reader.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

std::string bare_word(std::string_view text) {
  std::string word = lower_case(trim(text));
  std::erase(word, ' ');
  return word;
}

std::vector<std::string> abaqus_fields(std::string_view text) {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (const char letter : text) {
    if (letter == '"') {
      is_quoted = !is_quoted;
    } else if (letter == ',' && !is_quoted) {
      fields.emplace_back();
    } else {
      fields.back() += letter;
    }
  }
  for (std::string& field : fields) field = std::string(trim(field));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

void add_parameters(std::span<const std::string> fields, AbaqusCard& card) {
  for (const std::string_view field : fields) {
    const std::size_t equals = std::min(field.find('='), field.size());
    card.parameters[bare_word(field.substr(0, equals))] =
        trim(field.substr(std::min(equals + 1, field.size())));
  }
}

// The programs look for it from where they are started, which is taken to be the first file's folder.
std::filesystem::path included_file(const AbaqusCard& card, const std::filesystem::path& folder) {
  std::string name = card.value("input");
  std::ranges::replace(name, '\\', '/');
  for (const std::filesystem::path& from : {folder, card.head.file->parent_path()}) {
    if (std::error_code ignored; std::filesystem::is_regular_file(from / name, ignored)) return from / name;
  }
  card.head.fail(fmt::format("includes \"{}\", which is not there", name));
}

void add_cards(const std::filesystem::path& file, const std::filesystem::path& folder,
               std::vector<AbaqusCard>& cards, std::vector<std::filesystem::path>& included) {
  constexpr std::size_t kMostIncluded = 500;
  constexpr int kMostRepeats = 20;
  const std::string text = read_text(file);
  const std::vector<std::string_view> lines = split(text, '\n');
  const std::shared_ptr<const std::filesystem::path> name =
      std::make_shared<const std::filesystem::path>(file);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string_view line = trim(lines[i]);
    if (line.starts_with("**")) continue;
    AbaqusLine own{name, i + 1, abaqus_fields(line)};
    if (own.fields.empty()) continue;
    if (!line.starts_with('*')) {
      if (!cards.empty()) cards.back().data.push_back(std::move(own));
      continue;
    }
    AbaqusCard card{own, bare_word(own.fields.front().substr(1))};
    add_parameters(std::span(own.fields).subspan(1), card);
    while (trim(lines[i]).ends_with(',') && i + 1 < lines.size() && !trim(lines[i + 1]).starts_with('*') &&
           lines[i + 1].find('=') != std::string_view::npos)
      add_parameters(abaqus_fields(lines[++i]), card);
    if (card.keyword != "include") cards.push_back(card);
    if (card.keyword != "include" &&
        !((card.keyword == "node" || card.keyword == "element") && card.parameters.contains("input")))
      continue;
    const std::filesystem::path inner = included_file(card, folder);
    if (included.size() == kMostIncluded || std::ranges::count(included, inner) == kMostRepeats)
      own.fail("includes too many files; does one include itself?");
    included.push_back(inner);
    add_cards(inner, folder, cards, included);
  }
}

}  // namespace

void AbaqusLine::fail(std::string_view complaint) const {
  reject("{}:{}: {}", file->string(), line, complaint);
}

double AbaqusLine::number(std::size_t field) const {
  if (field >= fields.size() || fields[field].empty()) return 0;
  const std::optional<double> value = mesh_number(fields[field]);
  if (!value || !is_coordinate(*value))
    fail(fmt::format("has \"{}\" in place of a number", printable(fields[field])));
  return *value;
}

long AbaqusLine::whole_number(std::size_t field) const {
  const double value = number(field);
  if (value != std::round(value)) fail(fmt::format("{} is not a whole number", value));
  return static_cast<long>(value);
}

std::string AbaqusCard::value(const std::string& parameter) const {
  return parameters.contains(parameter) ? parameters.at(parameter) : "";
}

std::vector<AbaqusCard> read_abaqus_cards(const std::filesystem::path& file,
                                          std::vector<std::filesystem::path>& included) {
  std::vector<AbaqusCard> cards;
  add_cards(file, file.parent_path(), cards, included);
  return cards;
}

}  // namespace chladni
