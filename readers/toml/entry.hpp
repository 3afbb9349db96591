#pragma once

#include <fmt/format.h>

#include <array>
#include <deque>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "model/geometry.hpp"
#include "model/plan_view.hpp"
#include "model/units.hpp"

namespace chladni {

/// Ends a message about something that has a picture.
inline constexpr std::string_view kSeePicture = "; \"chladni check\" draws it";

/// A value of a TOML file that knows its place, so that every complaint about it names file and line.
/// Each accessor throws InputError if the value is not what it asks for.
class Entry {
 public:
  /// The root table of a document. `file` names it in messages and anchors relative paths.
  static Entry parse(std::string_view text, const std::filesystem::path& file);

  /// "board.toml:14: rib 3: height".
  [[nodiscard]] std::string origin() const;
  /// Throws "board.toml:14: rib 3: height " followed by the complaint.
  [[noreturn]] void fail(std::string_view complaint) const;
  template <typename First, typename... Rest>
  [[noreturn]] void fail(fmt::format_string<First, Rest...> complaint, First&& first, Rest&&... rest) const {
    fail(fmt::format(complaint, std::forward<First>(first), std::forward<Rest>(rest)...));
  }

  /// Adds a remark, worded like a complaint, to the document's warnings.
  void warn(std::string_view remark) const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return notes_->warnings; }
  /// Adds a picture to the document's, and returns it to be filled in further.
  PlanView& show(PlanView view) const;
  [[nodiscard]] const std::deque<PlanView>& views() const { return notes_->views; }
  /// Fails, and leaves a picture of these lines with a mark at the fault. All is in metres.
  [[noreturn]] void fail_at(Vec2 place, std::vector<Polyline> lines, std::string_view complaint) const;
  /// The bytes of the document's text that it covers. A table with a header starts at that.
  [[nodiscard]] std::pair<std::size_t, std::size_t> span_in(std::string_view text) const;
  /// Whether `path` has been called on it.
  [[nodiscard]] bool names_a_file() const { return names_a_file_; }

  [[nodiscard]] bool is_table() const { return type_ == Type::kTable; }
  [[nodiscard]] bool is_list() const { return type_ == Type::kList; }
  [[nodiscard]] bool is_text() const { return type_ == Type::kText; }
  [[nodiscard]] bool is_number() const { return type_ == Type::kNumber; }
  [[nodiscard]] const std::string& key() const { return key_; }

  /// Refuses a table that holds any other key.
  void allow_only(const std::vector<std::string>& keys) const;
  /// In any letter case; null if the table lacks the key.
  [[nodiscard]] const Entry* find(std::string_view key) const;
  [[nodiscard]] const Entry& at(std::string_view key) const;
  [[nodiscard]] const std::vector<Entry>& members() const;
  /// The tables of `[[key]]`; none if the key is absent.
  [[nodiscard]] std::vector<const Entry*> tables(std::string_view key) const;

  [[nodiscard]] const std::vector<Entry>& items() const;
  /// A list of exactly `count` items; `form` shows it in the message, as in "[x, y]".
  [[nodiscard]] const std::vector<Entry>& items(std::size_t count, std::string_view form) const;

  [[nodiscard]] const std::string& text() const;
  /// The index of the text among `words`, in any letter case.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& words) const;
  /// A file name, relative to the document.
  [[nodiscard]] std::filesystem::path path() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] int integer(int lowest, int highest) const;
  [[nodiscard]] double quantity(Dimension dimension) const;
  [[nodiscard]] double quantity(Dimension dimension, double lowest, double highest) const;
  /// Of a table: sets `value` to the quantity under a key, or leaves it if there is none.
  template <typename Value>
  void take(std::string_view key, Dimension dimension, double lowest, double highest, Value& value) const {
    if (const Entry* entry = find(key)) value = entry->quantity(dimension, lowest, highest);
  }
  /// Of a table: the angle under a key, or 0.
  [[nodiscard]] double radians_or_zero(std::string_view key) const {
    return find(key) != nullptr ? at(key).radians() : 0;
  }
  [[nodiscard]] double positive(Dimension dimension) const;
  [[nodiscard]] double radians() const { return to_radians(quantity(Dimension::kAngle, -1e6, 1e6)); }
  [[nodiscard]] Vec2 point() const;

 private:
  enum class Type { kTable, kList, kText, kNumber, kBoolean, kDate };
  friend struct EntryBuilder;
  struct Notes {
    std::vector<std::string> warnings;
    std::deque<PlanView> views;
  };

  Type type_ = Type::kTable;
  std::string file_;
  std::shared_ptr<Notes> notes_;
  std::size_t line_ = 1;
  std::array<std::size_t, 3> extent_{};  // The first column, the last line and the column after it.
  mutable bool names_a_file_ = false;
  std::string key_;
  std::string name_;
  std::string text_;
  double number_ = 0;
  std::vector<Entry> children_;
};

/// The likely fix for a line that is not valid TOML, starting with a semicolon; empty if none is known.
std::string toml_hint(std::string_view line);

/// The number of the first line with a key of very many dotted parts, which would overflow the parser's
/// stack; or 0.
std::size_t line_of_deep_key(std::string_view text);

}  // namespace chladni
