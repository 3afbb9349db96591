// One description of the database's layout serves both ways: it hands each value to an Archive, which either
// writes it to a file or fills it from one.
#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

namespace chladni {

/// As the first extent of a shape: as many rows as there are.
inline constexpr std::size_t kAny = std::numeric_limits<std::size_t>::max();

using Extents = std::vector<std::size_t>;

struct Dataset {
  std::string path;
  Extents shape;
  std::string units;
  std::string description;
};

class Archive {
 public:
  using Values =
      std::variant<std::vector<double>*, std::vector<float>*, std::vector<int>*,
                   std::vector<std::complex<float>>*, std::vector<std::string>*, std::vector<std::int16_t>*>;
  using Scalar = std::variant<double*, int*, std::size_t*, bool*, std::string*>;

  virtual ~Archive() = default;

  /// A writer changes nothing that it is handed.
  [[nodiscard]] virtual bool reads() const = 0;
  /// Whether an optional part is to be transferred: a reader looks in the file, and a writer takes `held`.
  [[nodiscard]] virtual bool has(const std::string& /*path*/, bool held) const { return held; }
  /// A reader sets `size` to that of a dataset along one of its axes.
  virtual void extent(const std::string& /*path*/, std::size_t /*axis*/, std::size_t& /*size*/) const {}
  /// A reader refuses a file in which this does not hold.
  virtual void require(bool /*holds*/, const std::string& /*complaint*/) const {}

  virtual void transfer(const Dataset& dataset, Values values) = 0;
  /// A reader leaves an `optional` one as it is if the file lacks it.
  virtual void attribute(const std::string& path, const char* name, Scalar value, bool optional = false) = 0;

  void array(const std::string& path, const Extents& shape, const char* units, const std::string& description,
             Values values) {
    transfer({path, shape, units, description}, values);
  }

  /// One that a user may have deleted. A reader then leaves the values empty.
  template <typename Value>
  void optional_array(const std::string& path, const Extents& shape, const char* units,
                      const std::string& description, std::vector<Value>* values) {
    if (has(path, !values->empty() || std::ranges::count(shape, 0U) > 0))
      array(path, shape, units, description, values);
  }

  /// A dataset of one value.
  template <typename Value>
  void single(const std::string& path, const Extents& shape, const char* units,
              const std::string& description, Value& value) {
    std::vector<Value> values{value};
    array(path, shape, units, description, &values);
    if (reads()) value = values.front();
  }

  /// A dataset whose rows are structs of nothing but `Part`s.
  template <typename Part = double, typename Row>
  void rows(const std::string& path, const Extents& shape, const char* units, const std::string& description,
            std::vector<Row>& values) {
    static_assert(std::is_trivially_copyable_v<Row> && sizeof(Row) % sizeof(Part) == 0);
    std::vector<Part> parts(values.size() * sizeof(Row) / sizeof(Part));
    if (!parts.empty()) std::memcpy(parts.data(), values.data(), parts.size() * sizeof(Part));
    array(path, shape, units, description, &parts);
    if (!reads()) return;
    values.resize(parts.size() * sizeof(Part) / sizeof(Row));
    if (!parts.empty())
      std::memcpy(static_cast<void*>(values.data()), parts.data(), parts.size() * sizeof(Part));
  }
};

/// A list of structs, kept as a group with a dataset for each field. The first field sets the length.
template <typename Item>
class Columns {
 public:
  Columns(Archive& archive, std::string group, std::vector<Item>& items, std::string description)
      : archive_(archive), group_(std::move(group)), items_(items), description_(std::move(description)) {}

  /// A number, a text or three coordinates.
  template <typename Value>
  void add(const char* name, const char* units, Value Item::*field, const char* description = nullptr) {
    std::vector<Value> values;
    for (const Item& item : items_) values.push_back(item.*field);
    const std::size_t count = is_sized_ ? items_.size() : kAny;
    const std::string meaning = description != nullptr ? description : description_;
    if constexpr (std::is_convertible_v<std::vector<Value>*, Archive::Values>) {
      archive_.array(group_ + "/" + name, {count}, units, meaning, &values);
    } else {
      archive_.rows(group_ + "/" + name, {count, std::tuple_size_v<Value>}, units, meaning, values);
    }
    is_sized_ = true;
    if (!archive_.reads()) return;
    items_.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) items_[i].*field = values[i];
  }

  /// The same for a field that older files lack.
  template <typename Value>
  void add_optional(const char* name, const char* units, Value Item::*field, const char* description) {
    if (archive_.has(group_ + "/" + name, true)) add(name, units, field, description);
  }

 private:
  Archive& archive_;
  std::string group_;
  std::vector<Item>& items_;
  std::string description_;
  bool is_sized_ = false;
};

}  // namespace chladni
