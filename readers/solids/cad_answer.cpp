#include "readers/solids/cad_answer.hpp"

#include <cstring>
#include <type_traits>

namespace chladni {
namespace {

struct AnswerWriter {
  std::string bytes;

  void copy(void* values, std::size_t size) { bytes.append(static_cast<const char*>(values), size); }
  [[nodiscard]] static bool has(std::size_t /*size*/) { return true; }
};

struct AnswerReader {
  std::string_view rest;
  bool is_whole = true;

  void copy(void* values, std::size_t size) {
    if (size == 0 || !has(size)) return;
    std::memcpy(values, rest.data(), size);
    rest.remove_prefix(size);
  }
  bool has(std::size_t size) { return is_whole = is_whole && size <= rest.size(); }
};

// A string or a vector.
template <typename Stream, typename List>
void transfer_list(Stream& stream, List& list) {
  using Item = typename List::value_type;
  std::size_t count = list.size();
  stream.copy(&count, sizeof count);
  if (!stream.has(count)) return;
  list.resize(count);
  if constexpr (std::is_trivially_copyable_v<Item>) {
    stream.copy(list.data(), count * sizeof(Item));
  } else {
    for (Item& item : list) transfer_list(stream, item);
  }
}

template <typename Stream>
void transfer_names(Stream& stream, SolidShape::Names& names) {
  std::vector<std::string> keys;
  for (const auto& [name, members] : names) keys.push_back(name);
  transfer_list(stream, keys);
  for (const std::string& key : keys) {
    std::vector<int> members(names[key].begin(), names[key].end());
    transfer_list(stream, members);
    names[key].insert(members.begin(), members.end());
  }
}

template <typename Stream>
void transfer_answer(Stream& stream, CadAnswer& answer) {
  SolidFile& solid = answer.solid;
  transfer_list(stream, answer.complaint);
  transfer_list(stream, answer.marks);
  transfer_list(stream, solid.surface.vertices);
  transfer_list(stream, solid.surface.facets);
  transfer_list(stream, solid.surface.bulges);
  transfer_list(stream, solid.remarks);
  transfer_names(stream, solid.named_volumes);
  transfer_names(stream, solid.named_faces);
  double unit_m = solid.unit_m.value_or(0);
  stream.copy(&unit_m, sizeof unit_m);
  if (unit_m > 0) solid.unit_m = unit_m;
}

}  // namespace

std::string encode_answer(CadAnswer answer) {
  AnswerWriter writer;
  transfer_answer(writer, answer);
  return std::move(writer.bytes);
}

std::optional<CadAnswer> decode_answer(std::string_view bytes) {
  AnswerReader reader{bytes};
  CadAnswer answer;
  transfer_answer(reader, answer);
  if (!reader.is_whole) return std::nullopt;
  return answer;
}

}  // namespace chladni
