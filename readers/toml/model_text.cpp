#include "readers/toml/model_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chladni/error.hpp"
#include "model/text.hpp"
#include "readers/text_file.hpp"
#include "readers/toml/materials.hpp"
#include "readers/toml/read_model.hpp"

namespace chladni {
namespace {

bool is_index(std::string_view step) {
  return !step.empty() && step.size() < 9 && step.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string toml_key(const std::string& key) {
  const bool bare = !key.empty() && std::ranges::all_of(key, [](unsigned char c) {
    return (c < 128 && std::isalnum(c) != 0) || c == '_' || c == '-';
  });
  return bare ? key : toml_string(key);
}

// `rib[2].height` is `rib.2.height`, and quotes protect a dot.
KeyPath split_key(std::string_view key) {
  KeyPath steps(1);
  bool quoted = false;
  for (const char c : trim(key)) {
    if (c == '"') {
      quoted = !quoted;
    } else if (!quoted && (c == '.' || c == '[')) {
      steps.emplace_back();
    } else if (quoted || c != ']') {
      steps.back() += c;
    }
  }
  return steps;
}

const Entry* child(const Entry& parent, const std::string& step) {
  if (parent.is_table()) return parent.find(step);
  if (!parent.is_list() || !is_index(step)) return nullptr;
  const std::size_t place = std::stoul(step);
  return place >= 1 && place <= parent.items().size() ? &parent.items()[place - 1] : nullptr;
}

void expand(const Entry& at, KeyPath walked, std::span<const std::string> rest, std::vector<KeyPath>& found) {
  if (rest.empty()) return found.push_back(walked);
  const std::string& step = rest.front();
  if (at.is_list() && !is_index(step)) {
    const auto is_named = [&step](const Entry& item) {
      return item.is_table() && item.find("name") != nullptr && item.at("name").is_text() &&
             item.at("name").text() == step;
    };
    const bool by_name = std::ranges::any_of(at.items(), is_named);
    walked.emplace_back();
    for (std::size_t i = 0; i < at.items().size(); ++i) {
      walked.back() = std::to_string(i + 1);
      if (!by_name || is_named(at.items()[i]))
        expand(at.items()[i], walked, rest.subspan(by_name || step == "*" ? 1 : 0), found);
    }
    return;
  }
  walked.push_back(step);
  if (const Entry* next = child(at, step)) return expand(*next, walked, rest.subspan(1), found);
  // A key may be new to its table, and so may these tables to the file.
  const bool new_table = walked.size() == 1 && rest.size() == 2 && (step == "air" || step == "modes");
  if (at.is_table() && (new_table || (rest.size() == 1 && walked.size() > 1))) {
    if (new_table) walked.push_back(rest.back());
    return found.push_back(walked);
  }
  std::vector<std::string> known;
  for (std::size_t i = 0; at.is_table() && i < at.members().size(); ++i)
    known.push_back(at.members()[i].key());
  at.fail("has no \"{}\"; {}", step,
          at.is_list()    ? fmt::format("count from 1 to {}", at.items().size())
          : at.is_table() ? suggest(step, known)
                          : "it is one value");
}

bool names_material(const Entry& at, const std::string& name) {
  if (at.is_text()) return lower_case(at.key()) == "material" && plain_name(at.text()) == plain_name(name);
  if (!at.is_table() && !at.is_list()) return false;
  return std::ranges::any_of(at.is_table() ? at.members() : at.items(),
                             [&name](const Entry& inner) { return names_material(inner, name); });
}

bool names_file(const Entry& at, const std::filesystem::path& folder, const std::filesystem::path& file) {
  std::error_code ignored;
  if (at.is_text()) return std::filesystem::equivalent(folder / at.text(), file, ignored);
  if (!at.is_table() && !at.is_list()) return false;
  return std::ranges::any_of(at.is_table() ? at.members() : at.items(),
                             [&](const Entry& inner) { return names_file(inner, folder, file); });
}

void collect_file_keys(const Entry& at, KeyPath& walked, std::vector<KeyPath>& found) {
  if (at.is_text() && at.names_a_file()) found.push_back(walked);
  if (!at.is_table() && !at.is_list()) return;
  const std::vector<Entry>& children = at.is_table() ? at.members() : at.items();
  for (std::size_t i = 0; i < children.size(); ++i) {
    walked.push_back(at.is_table() ? children[i].key() : std::to_string(i + 1));
    collect_file_keys(children[i], walked, found);
    walked.pop_back();
  }
}

}  // namespace

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    const bool control = static_cast<unsigned char>(c) < 0x20 || c == 0x7F;
    quoted += control                 ? fmt::format("\\u{:04X}", static_cast<int>(c))
              : c == '"' || c == '\\' ? std::string{'\\', c}
                                      : std::string{c};
  }
  return quoted + "\"";
}

std::string toml_number(double value) { return fmt::format("{:.9g}", value); }

ModelText::ModelText(const std::filesystem::path& file)
    : file_(file), text_(read_text(file)), document_(Entry::parse(text_, file)) {}

Model ModelText::model() const { return parse_model(text_, file_); }

std::vector<PlanView> ModelText::views() const {
  const Entry document = Entry::parse(text_, file_);
  try {
    static_cast<void>(read_model(document));
  } catch (const InputError&) {
    // The views up to a fault are those that explain it.
  }
  std::vector<PlanView> views;
  for (const PlanView& view : document.views()) {
    const auto is_same = [&view](const PlanView& known) {
      return known.origin == view.origin && known.file == view.file && known.direction == view.direction;
    };
    if (std::ranges::none_of(views, is_same)) views.push_back(view);
  }
  return views;
}

bool ModelText::mentions(const std::filesystem::path& file) const {
  return names_file(document_, file_.parent_path(), file);
}

const Entry* ModelText::find(const KeyPath& path) const {
  const Entry* at = &document_;
  for (std::size_t i = 0; i < path.size() && at != nullptr; ++i) at = child(*at, path[i]);
  return at;
}

std::vector<KeyPath> ModelText::resolve(std::string_view key) {
  const KeyPath steps = split_key(key);
  if (steps.size() > 2 && steps[0] == "materials" && find({steps[0], steps[1]}) == nullptr &&
      names_material(document_, steps[1])) {
    const std::string_view library = material_library_text();
    const std::size_t start = library.find("[materials." + steps[1] + "]");
    if (start != std::string_view::npos)
      append(std::string(trim(library.substr(start, library.find("\n\n", start) - start))) + "\n");
  }
  if (steps.size() > 2 && steps[0] == "materials" && find({steps[0], steps[1]}) != nullptr &&
      !names_material(document_, steps[1]))
    find({steps[0], steps[1]})->fail("is not used by the model, so changing it would change nothing");
  std::vector<KeyPath> found;
  expand(document_, {}, steps, found);
  if (found.empty()) document_.fail("has nothing at \"{}\"", key);
  return found;
}

void ModelText::replace(std::size_t begin, std::size_t end, const std::string& with) {
  std::string edited = text_.substr(0, begin) + with + text_.substr(end);
  document_ = Entry::parse(edited, file_);
  text_ = std::move(edited);
}

void ModelText::append(const std::string& tables) { replace(text_.size(), text_.size(), "\n" + tables); }

void ModelText::set(const KeyPath& path, const std::string& value) {
  if (const Entry* entry = find(path)) {
    const auto [begin, end] = entry->span_in(text_);
    if (entry->is_table() && text_[begin] != '{') entry->fail("is a table; name one of its keys");
    return replace(begin, end, value);
  }
  const std::string line = toml_key(path.back()) + " = " + value;
  const Entry* table = find({path.begin(), path.end() - 1});
  if (table == nullptr) return append(fmt::format("[{}]\n{}\n", toml_key(path.front()), line));
  const std::size_t begin = table->span_in(text_).first;
  if (text_[begin] == '{')
    return replace(begin + 1, begin + 1, " " + line + (table->members().empty() ? "" : ","));
  const std::size_t line_end = std::min(text_.size(), text_.find('\n', begin));
  replace(line_end, line_end, "\n" + line);
  if (find(path) == nullptr)
    document_.fail("cannot take \"{}\"; write that key into it first", fmt::join(path, "."));
}

std::vector<KeyPath> ModelText::file_keys() const {
  // Reading the model marks the values that name files.
  static_cast<void>(read_model(document_));
  std::vector<KeyPath> found;
  KeyPath walked;
  collect_file_keys(document_, walked, found);
  return found;
}

std::vector<std::filesystem::path> ModelText::named_files() const {
  std::vector<std::filesystem::path> files;
  for (const KeyPath& path : file_keys()) files.push_back(find(path)->path());
  return files;
}

void ModelText::move_to(const std::filesystem::path& file) {
  namespace fs = std::filesystem;
  for (const KeyPath& path : file_keys()) {
    const fs::path named = find(path)->text();
    if (named.is_absolute()) continue;
    const fs::path moved =
        fs::proximate(fs::absolute(file_).parent_path() / named, fs::absolute(file).parent_path());
    if (moved != named) set(path, toml_string(moved.generic_string()));
  }
  file_ = file;
  document_ = Entry::parse(text_, file_);
}

}  // namespace chladni
