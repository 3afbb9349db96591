#include "readers/toml/entry.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "model/reject.hpp"
#include "model/text.hpp"

namespace chladni {

struct EntryBuilder {
  static constexpr int kDeepest = 16;

  std::string file;
  std::shared_ptr<Entry::Notes> notes = std::make_shared<Entry::Notes>();

  [[nodiscard]] Entry build(const toml::node& node, const std::string& name, int depth) const {
    Entry entry;
    entry.notes_ = notes;
    entry.extent_ = {node.source().begin.column, node.source().end.line, node.source().end.column};
    entry.file_ = file;
    entry.line_ = std::max<std::size_t>(1, node.source().begin.line);
    entry.name_ = name;
    if (depth > kDeepest) entry.fail("is nested too deeply");
    if (const toml::table* table = node.as_table()) {
      for (const auto& [key, value] : *table) {
        const std::string member(key.str());
        entry.children_.push_back(build(value, name.empty() ? member : name + ": " + member, depth + 1));
        entry.children_.back().key_ = member;
      }
      std::ranges::stable_sort(entry.children_, {}, &Entry::line_);
    } else if (const toml::array* list = node.as_array()) {
      entry.type_ = Entry::Type::kList;
      for (const toml::node& item : *list) {
        const bool numbered = item.is_table() || item.is_array();
        const std::string item_name =
            numbered ? fmt::format("{} {}", name, entry.children_.size() + 1) : name;
        entry.children_.push_back(build(item, item_name, depth + 1));
      }
    } else if (node.is_string()) {
      entry.type_ = Entry::Type::kText;
      entry.text_ = node.as_string()->get();
    } else if (node.is_number()) {
      entry.type_ = Entry::Type::kNumber;
      entry.number_ = node.is_integer() ? static_cast<double>(node.as_integer()->get()) : node.value_or(0.0);
    } else {
      entry.type_ = node.is_boolean() ? Entry::Type::kBoolean : Entry::Type::kDate;
      entry.number_ = node.value_or(false) ? 1 : 0;
    }
    return entry;
  }
};

Entry Entry::parse(std::string_view text, const std::filesystem::path& file) {
  if (const std::size_t line = line_of_deep_key(text))
    reject("{}:{}: a key is nested too deeply", file.string(), line);
  try {
    return EntryBuilder{file.string()}.build(toml::parse(text), "", 0);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t line = error.source().begin.line;
    reject("{}:{}: not valid TOML: {}{}", file.string(), line, error.description(),
           line >= 1 && line <= lines.size() ? toml_hint(lines[line - 1]) : "");
  }
}

std::string Entry::origin() const {
  return fmt::format("{}:{}: {}", file_, line_, name_.empty() ? "the file" : name_);
}

void Entry::fail(std::string_view complaint) const { reject("{} {}", origin(), complaint); }

void Entry::warn(std::string_view remark) const {
  const std::string warning = fmt::format("{} {}", origin(), remark);
  if (std::ranges::count(notes_->warnings, warning) == 0) notes_->warnings.push_back(warning);
}

PlanView& Entry::show(PlanView view) const { return notes_->views.emplace_back(std::move(view)); }

void Entry::fail_at(Vec2 place, std::vector<Polyline> lines, std::string_view complaint) const {
  show({.origin = origin(), .lines = std::move(lines), .marks = {place}, .unit_m = 1});
  fail("{}{}", complaint, kSeePicture);
}

std::pair<std::size_t, std::size_t> Entry::span_in(std::string_view text) const {
  // Columns count characters, and not their bytes.
  const auto offset = [text](std::size_t line, std::size_t column) {
    std::size_t at = 0;
    for (; line > 1 && at < text.size(); ++at) line -= text[at] == '\n' ? 1 : 0;
    for (; column > 1 && at < text.size(); --column) {
      for (++at; at < text.size() && (static_cast<unsigned char>(text[at]) & 0xC0U) == 0x80U;) ++at;
    }
    return at;
  };
  return {offset(line_, extent_[0]), offset(extent_[1], extent_[2])};
}

const std::vector<Entry>& Entry::members() const {
  if (!is_table()) fail("must be a table of keys and values");
  return children_;
}

void Entry::allow_only(const std::vector<std::string>& keys) const {
  for (const Entry& member : members()) {
    const std::vector<std::string>::const_iterator key =
        std::ranges::find(keys, lower_case(member.key_), lower_case);
    if (key == keys.end()) member.fail("is an unknown key; " + suggest(member.key_, keys));
    if (find(*key) != &member)
      member.fail("is given twice, in different letter case; write both as {}", *key);
  }
}

const Entry* Entry::find(std::string_view key) const {
  const Entry* alike = nullptr;
  for (const Entry& member : members()) {
    if (member.key_ == key) return &member;
    if (alike == nullptr && member.key_.size() == key.size() && lower_case(member.key_) == lower_case(key))
      alike = &member;
  }
  return alike;
}

const Entry& Entry::at(std::string_view key) const {
  const Entry* member = find(key);
  if (member == nullptr) fail("lacks \"{}\"", key);
  return *member;
}

std::vector<const Entry*> Entry::tables(std::string_view key) const {
  const Entry* member = find(key);
  if (member == nullptr) return {};
  if (member->is_table()) return {member};
  std::vector<const Entry*> found;
  for (const Entry& item : member->items()) found.push_back(&item);
  return found;
}

const std::vector<Entry>& Entry::items() const {
  if (!is_list()) fail("must be a list in square brackets");
  return children_;
}

const std::vector<Entry>& Entry::items(std::size_t count, std::string_view form) const {
  if (!is_list() || children_.size() != count) fail("must have the form {}", form);
  return children_;
}

const std::string& Entry::text() const {
  if (!is_text()) fail("must be text in quotes");
  return text_;
}

std::size_t Entry::choice(const std::vector<std::string>& words) const {
  const std::size_t index = std::ranges::find(words, lower_case(trim(text()))) - words.begin();
  if (index == words.size()) fail("\"{}\" is unknown; {}", text_, suggest(text_, words));
  return index;
}

std::filesystem::path Entry::path() const {
  std::filesystem::path file = std::filesystem::path(file_).parent_path() / text();
  names_a_file_ = true;
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) fail("names a file that is not there: {}", file.string());
  return file;
}

bool Entry::boolean() const {
  if (type_ != Type::kBoolean) fail("must be true or false, without quotes");
  return number_ != 0;
}

int Entry::integer(int lowest, int highest) const {
  const double value = quantity(Dimension::kNumber, lowest, highest);
  if (value != std::round(value)) fail("{} must be a whole number", value);
  return static_cast<int>(value);
}

double Entry::quantity(Dimension dimension) const {
  if (is_number()) {
    if (!std::isfinite(number_)) fail("must be a finite number");
    return number_;
  }
  if (!is_text()) fail("must be " + describe_units(dimension));
  if (could_be_thousands(text_, ','))
    fail("\"{}\" could be thousands or a decimal comma; write it without the comma", text_);
  const std::optional<double> value = parse_quantity(with_decimal_point(text_), dimension);
  if (!value) fail("\"{}\" must be {}", text_, describe_units(dimension));
  return *value;
}

double Entry::quantity(Dimension dimension, double lowest, double highest) const {
  const double value = quantity(dimension);
  if (value < lowest || value > highest) fail("{:g} must be from {:g} to {:g}", value, lowest, highest);
  return value;
}

double Entry::positive(Dimension dimension) const {
  const double value = quantity(dimension);
  if (value <= 0) fail("{:g} must be greater than zero", value);
  return value;
}

Vec2 Entry::point() const {
  const std::vector<Entry>& pair = items(2, "[x, y]");
  return {pair[0].quantity(Dimension::kLength, -1e5, 1e5), pair[1].quantity(Dimension::kLength, -1e5, 1e5)};
}

}  // namespace chladni
